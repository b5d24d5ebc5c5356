"""The results of the plan on show, and the conflicts of the undispatched timetable."""

from PySide6.QtCore import QModelIndex, Signal

from pointwork.editing.items import Ref
from pointwork.gui.clock import Clock
from pointwork.gui.document import Document
from pointwork.gui.panels.tables import Rows, Table
from pointwork.plan import results


class _PlanTable(Table):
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
    """The comparison while two plans are on show, else each train's times."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Each train's times and delay appear here after Solve.")
        self.clicked.connect(self._select)
        document.plan_changed.connect(self._refresh)

    def _refresh(self) -> None:
        replay, other = self.document.replay, self.document.compared
        if replay is not None and other is not None:
            self.show_table(results.comparison_table(replay.project, replay.plan, other.plan))
        else:
            self.show_table(results.result_table(replay.project, replay.plan) if replay else None)

    def _select(self, index: QModelIndex) -> None:
        trains = self.document.project.trains
        row = index.row() - (self.rows.count - len(trains))  # the totals come first
        trains = trains[row : row + 1] if row >= 0 else ()
        self.document.select(Ref("train", train.id) for train in trains)


class Conflicts(_PlanTable):
    counted = Signal(str)

    def __init__(self, document: Document, clock: Clock) -> None:
        super().__init__(
            document, "The conflicts that dispatching must resolve appear here after Solve."
        )
        self._clock = clock
        self.clicked.connect(self._go_to)
        self.activated.connect(self._go_to)
        document.plan_changed.connect(self._refresh)

    def _refresh(self) -> None:
        timetable = self.document.plans.get("timetable")
        self.show_table(results.conflict_table(timetable.plan) if timetable else None)
        self.counted.emit(str(len(timetable.plan.conflicts)) if timetable else "")

    def _go_to(self, index: QModelIndex) -> None:
        conflict = self.document.plans["timetable"].plan.conflicts[index.row()]
        if self.document.comparing != "timetable":
            self.document.set_view(showing="timetable")
        self.document.select(Ref("train", name) for name in conflict.trains)
        self._clock.set_time((conflict.from_s + conflict.until_s) / 2)
