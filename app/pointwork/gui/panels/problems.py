"""Lists what is wrong or doubtful. A click goes to the item, and a button mends it."""

from functools import partial

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QHeaderView, QPushButton

from pointwork.editing.fixes import Fix
from pointwork.editing.items import KINDS, Ref
from pointwork.editing.review import Remark
from pointwork.editing.rules import RULE_KINDS
from pointwork.editing.text.train_columns import with_labels
from pointwork.errors import sentence
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.tables import Rows, TableView, tooltip

_MOST_BUTTONS = 100


class Problems(TableView):
    chosen = Signal(object)  # a frozenset of Ref
    rule_chosen = Signal(str, int)  # its kind, and its place in that list
    counted = Signal(str)

    def __init__(self, document: Document) -> None:
        self.rows = Rows(("Kind", "Problem", "Fix"))
        super().__init__(self.rows, "No problems.")
        self._document = document
        self._remarks: list[Remark] = []
        header = self.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.setWordWrap(True)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 6)
        self.setColumnWidth(0, 70)
        self.setColumnWidth(2, 125)
        self.clicked.connect(self._go_to)
        self.activated.connect(self._go_to)
        document.derived_changed.connect(self._refresh)

    def _refresh(self) -> None:
        if (derived := self._document.derived) is None:
            return
        self._remarks = remarks = derived.remarks
        findings = [remark.finding for remark in remarks]
        self.rows.show_rows(
            len(remarks),
            lambda i: (
                findings[i].severity.title(),
                sentence(with_labels(findings[i].message)),
                "",
            ),
        )
        for row, remark in enumerate(remarks[:_MOST_BUTTONS]):
            if remark.fix is not None:
                button = QPushButton(remark.fix.name.replace("&", "&&"))
                button.setToolTip(tooltip(remark.fix.name))
                button.clicked.connect(partial(self._mend, remark.fix))
                self.setIndexWidget(self.rows.index(row, 2), button)
        self.counted.emit(str(len(remarks) or ""))

    def _go_to(self, index: QModelIndex) -> None:
        finding = self._remarks[index.row()].finding
        if finding.kind in KINDS and self._document.derived:
            self.chosen.emit(frozenset([Ref(finding.kind, finding.id)]))
        elif finding.kind in RULE_KINDS and self._document.derived:
            self.rule_chosen.emit(finding.kind, int(finding.id) - 1)

    def _mend(self, fix: Fix) -> None:
        if self._document.derived:  # else the list is about an earlier project
            self._document.apply(fix.name, fix.apply)
