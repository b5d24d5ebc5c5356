"""The results of the plan on show, and the conflicts of the undispatched timetable."""

from PySide6.QtCore import QModelIndex, Signal

from pointwork.analysis.energy.tables import energy_table, with_energy
from pointwork.editing.items import Ref
from pointwork.gui.state.clock import Clock
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.tables import Rows, TableView
from pointwork.plan import tables as results
from pointwork.plan.wording import describe_losses

_UNSOLVED = "The conflicts that dispatching must resolve appear here after Solve."


class _PlanTable(TableView):
    def __init__(self, document: Document, hint: str) -> None:
        self.rows = Rows(())
        super().__init__(self.rows, hint)
        self.document = document

    def show_table(self, table: results.Table | None) -> None:
        header, rows = table or ((), [])
        self.rows.show_rows(len(rows), rows.__getitem__, header)
        self.horizontalHeader().setStretchLastSection(bool(rows) and isinstance(rows[0][-1], str))
        self.fit_columns()


class Results(_PlanTable):
    """The comparison while two plans are on show, else each train's times. Then what is lost."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Each train's times and delay appear here after Solve.")
        self._trains = range(0)  # their rows
        self._names: list[str] = []
        self.clicked.connect(self._select)
        document.plan_changed.connect(self._refresh)

    def _refresh(self) -> None:
        replay, other = self.document.replay, self.document.compared
        self.clearSpans()
        if replay is None:
            self.show_table(None)
            return
        project, plan = replay.project, replay.plan
        if other is None:
            header, rows = results.result_table(project, plan)
        else:
            header, rows = results.comparison_table(project, plan, other.plan)
        if project.settings.dynamics:
            energy = energy_table(replay, self.document.saving, other)
            leading = "energy" in (self.document.showing, other and self.document.comparing)
            header, rows = with_energy(results.Table(header, rows), energy, leading)
        self._trains = range(len(rows) - len(project.trains), len(rows))  # the totals come first
        self._names = [str(row[0]) for row in rows]
        lines = describe_losses(project, plan)
        notes = [(line, *[""] * (len(header) - 1)) for line in lines]
        self.show_table(results.Table(header, [*rows, *notes]))
        for row in range(len(rows), self.rows.count):
            self.setSpan(row, 0, 1, len(header))

    def sizeHintForColumn(self, column: int) -> int:
        """The lines below the trains span the table, and must not widen its first column."""
        if column:
            return super().sizeHintForColumn(column)
        return self.fontMetrics().horizontalAdvance(max(self._names, key=len, default="")) + 16

    def _select(self, index: QModelIndex) -> None:
        chosen = [self._names[index.row()]] if index.row() in self._trains else []
        self.document.select(Ref("train", name) for name in chosen)


class Conflicts(_PlanTable):
    counted = Signal(str)

    def __init__(self, document: Document, clock: Clock) -> None:
        super().__init__(document, _UNSOLVED)
        self._clock = clock
        self.clicked.connect(self._go_to)
        self.activated.connect(self._go_to)
        document.plan_changed.connect(self._refresh)

    def _refresh(self) -> None:
        timetable = self.document.plans.get("timetable")
        self.hint = "The timetable has no conflicts." if timetable else _UNSOLVED
        table = results.conflict_table(timetable.plan) if timetable else None
        # Beside an optimal plan, it must be clear whose conflicts these are.
        self.show_table(
            table and table._replace(header=("Train, as timetabled", *table.header[1:]))
        )
        self.counted.emit(str(len(timetable.plan.conflicts)) if timetable else "")

    def _go_to(self, index: QModelIndex) -> None:
        timetable = self.document.plans["timetable"]
        conflict = timetable.plan.conflicts[index.row()]
        if self.document.comparing != "timetable":
            self.document.set_view(showing="timetable")
        self.document.select(
            Ref("train", name) for name in conflict.trains if name in timetable.row
        )
        self._clock.set_time((conflict.from_s + conflict.until_s) / 2)
