"""The first view: the samples, and a way to open a file."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from pointwork.bundled import samples
from pointwork.errors import counted
from pointwork.formats.reading import read_project
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.theme import Theme
from pointwork.model.project import Project

_THUMBNAIL = QSize(230, 86)
_IN_A_ROW = 4


class Welcome(QWidget):
    chosen = Signal(Path)

    def __init__(self, theme: Theme, actions: list[QAction]) -> None:
        super().__init__()
        column = QVBoxLayout(self)
        column.setSpacing(14)
        column.addStretch(2)
        centred = Qt.AlignmentFlag.AlignHCenter
        column.addWidget(QLabel("<h1>Pointwork</h1>"), alignment=centred)
        tagline = (
            "Open a track layout, dispatch its trains with the least delay, and watch them run."
        )
        column.addWidget(QLabel(tagline), alignment=centred)
        row = QHBoxLayout()
        row.addStretch()
        for action in actions:
            button = QPushButton(action.icon(), action.text().replace("&", ""))
            button.setMinimumSize(150, 36)
            button.clicked.connect(action.trigger)
            row.addWidget(button)
        row.addStretch()
        column.addLayout(row)
        column.addSpacing(14)
        column.addWidget(QLabel("<b>Samples</b>"), alignment=centred)
        grid = QGridLayout()
        grid.setAlignment(centred)
        projects = sorted(
            ((read_project(p).project, p) for p in samples()),
            key=lambda s: (len(s[0].edges), len(s[0].signals)),
        )
        self.sample_buttons = [self._card(project, path, theme) for project, path in projects]
        for i, card in enumerate(self.sample_buttons):
            grid.addWidget(card, *divmod(i, _IN_A_ROW))
        column.addLayout(grid)
        column.addStretch(3)

    def _card(self, project: Project, path: Path, theme: Theme) -> QToolButton:
        card = QToolButton(
            toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextUnderIcon, autoRaise=True
        )
        card.setText(f"{project.name}\n{counted(len(project.trains), 'train')}")
        card.setIcon(QIcon(_thumbnail(project, theme)))
        card.setIconSize(_THUMBNAIL)
        card.clicked.connect(lambda: self.chosen.emit(path))
        return card


def _thumbnail(project: Project, theme: Theme) -> QPixmap:
    shapes = Shapes(project)
    pixmap = QPixmap(_THUMBNAIL * 3)
    pixmap.fill(QColor(theme.paper))
    view = Viewport(pixmap.width(), pixmap.height()).fitted(shapes.bounds)
    with QPainter(pixmap) as painter:
        brush = Brush(painter, view, theme, shapes.grain)
        brush.lines(shapes.lines_in(view.box()), theme.track, 4)
        for x, y in shapes.signal_points:
            brush.dot((x, y), 5, theme.accent)
    return pixmap
