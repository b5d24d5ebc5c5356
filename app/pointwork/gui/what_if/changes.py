"""The panel that lists what a replan changed."""

from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QCheckBox, QLabel, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from pointwork.editing.items import Ref, surviving
from pointwork.gui.state.clock import Clock
from pointwork.gui.state.document import Document
from pointwork.gui.state.story import Story
from pointwork.gui.what_if.wrapping import WrappedRows
from pointwork.model.clock import format_clock
from pointwork.plan.wording import EARLIER

_HINT = "Hold a train or close a track during playback, and press Replan. Its changes appear here."
_KEPT = "Disturbances stay in the project. Undo takes them back."


class Changes(QWidget):
    visited = Signal(object)  # the Line that has set the clock and the selection

    def __init__(self, document: Document, clock: Clock) -> None:
        super().__init__()
        self._document, self._clock = document, clock
        self._story: Story | None = None
        self.summary = QLabel(_HINT, textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.lines = QListWidget()
        self.lines.setWordWrap(True)
        self.lines.setAlternatingRowColors(True)
        self.lines.setItemDelegate(WrappedRows(self.lines))
        self.lines.setAccessibleName("Changes")
        self.lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.lines.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.lines.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.compare = QCheckBox()
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 4, 4, 4)
        column.setSpacing(4)
        for widget in self.summary, self.lines, self.compare:
            column.addWidget(widget)
        self.lines.itemClicked.connect(self._go_to)
        self.lines.itemActivated.connect(self._go_to)
        self.compare.clicked.connect(self._compare)
        document.plan_changed.connect(self._refresh)
        self._refresh()

    def _rival(self) -> str:
        story = self._document.story
        return next(iter(story.rivals)) if story else EARLIER

    def _compare(self, on: bool) -> None:
        self._document.set_view(comparing=self._rival() if on else "")

    def _refresh(self) -> None:
        story, rival = self._document.story, self._rival()
        self.compare.setText(f"Compare with {'the earlier plan' if rival == EARLIER else rival}")
        self.compare.setEnabled(story is not None)
        self.compare.setChecked(story is not None and self._document.comparing == rival)
        if story is self._story:
            return
        self._story = story
        self.summary.setText(_summary(story) if story else _HINT)
        self.lines.clear()
        bold = QFont(self.font())
        bold.setBold(True)
        for line in story.lines if story else ():
            item = QListWidgetItem(f"{format_clock(line.time_s)}  {line.text}", self.lines)
            if line.disturbance:
                item.setFont(bold)

    def _go_to(self, item: QListWidgetItem) -> None:
        if self._story is None:
            return
        line, document = self._story.lines[self.lines.row(item)], self._document
        refs = [Ref("edge", line.edge)] if line.edge else [Ref("train", n) for n in line.trains]
        self._clock.pause()
        self._clock.set_time(line.time_s)
        document.select(surviving(document.project, frozenset(refs)))
        self.visited.emit(line)


def _summary(story: Story) -> str:
    rows = (
        f"<td>{escape(name)}</td>" + "".join(f"<td align='right'>{escape(c)}</td>" for c in cells)
        for name, *cells in story.figures
    )
    table = "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<b>{escape(story.headline)}</b><table width='100%'>{table}</table>{_KEPT}"
