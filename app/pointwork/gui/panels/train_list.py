"""The list of trains, with each one's result once there is a plan."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from pointwork.gui.document import Document
from pointwork.gui.theme import Theme
from pointwork.model.clock import format_clock
from pointwork.plan.wording import describe_wait

_COLUMNS = ("Train", "From", "To", "Entry", "Delay (s)", "Waits")


class TrainList(QTreeWidget):
    def __init__(self, document: Document, theme: Theme) -> None:
        super().__init__()
        self._document, self._theme = document, theme
        self.setHeaderLabels(_COLUMNS)
        self.setRootIsDecorated(False)
        self.setAlternatingRowColors(True)
        document.plan_changed.connect(self._refresh)

    def current_row(self) -> int | None:
        selected = self.selectedItems()
        return self.indexOfTopLevelItem(selected[0]) if selected else None

    def _refresh(self) -> None:
        self.clear()
        replay = self._document.replay
        for i, train in enumerate(self._document.project.trains):
            cells = [train.id, train.from_, train.to, format_clock(train.entry)]
            if replay is not None:
                planned = replay.motions[i].planned
                cells += [f"{planned.delay_s:.1f}", "; ".join(map(describe_wait, planned.waits))]
            item = QTreeWidgetItem(self, cells)
            swatch = QPixmap(10, 10)
            swatch.fill(self._theme.colour_of(i))
            item.setIcon(0, QIcon(swatch))
            item.setTextAlignment(4, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        for column in range(len(_COLUMNS)):
            self.resizeColumnToContents(column)
