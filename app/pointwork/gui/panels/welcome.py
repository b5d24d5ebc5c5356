"""The first view: New, Open and the tutorial, the samples, and recent files."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import (
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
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
from pointwork.gui.look import Look
from pointwork.gui.theme import Theme
from pointwork.gui.widgets.tables import tooltip
from pointwork.model.project import Project

_THUMBNAIL = QSize(230, 86)
_IN_A_ROW = 3
_TAGLINE = (
    "Draw a track layout, or open one from OpenStreetMap, railML or GTFS. "
    "Dispatch its trains with the least delay, and watch them run."
)


class Welcome(QScrollArea):
    chosen = Signal(Path)

    def __init__(self, look: Look, actions: list[QAction]) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setWidget(page := QWidget())
        self._look = look
        self.recent_buttons: list[QPushButton] = []
        self._buttons = {action: QPushButton(action.iconText()) for action in actions}
        projects = [(read_project(path).project, path) for path in samples()]
        projects.sort(key=lambda sample: (len(sample[0].edges), len(sample[0].signals)))
        self._cards = [(self._card(project, path), project) for project, path in projects]
        self.sample_buttons = [card for card, _ in self._cards]

        centred = Qt.AlignmentFlag.AlignHCenter
        row, grid, self._recent = QHBoxLayout(), QGridLayout(), QGridLayout()
        self.back = QPushButton()
        self.back.setMinimumSize(150, 36)
        row.addWidget(self.back)
        for action, button in self._buttons.items():
            button.setMinimumSize(150, 36)
            button.clicked.connect(action.trigger)
            row.addWidget(button)
        for i, card in enumerate(self.sample_buttons):
            grid.addWidget(card, *divmod(i, _IN_A_ROW), alignment=centred)
        self._recent_heading = QLabel("<b>Recent</b>")
        column = QVBoxLayout(page)
        column.setSpacing(12)
        column.addStretch(2)
        column.addWidget(QLabel("<h1>Pointwork</h1>"), alignment=centred)
        column.addWidget(QLabel(_TAGLINE), alignment=centred)
        for heading, layout in (
            (None, row),
            (QLabel("<b>Samples</b>"), grid),
            (self._recent_heading, self._recent),
        ):
            if heading is not None:
                column.addSpacing(10)
                column.addWidget(heading, alignment=centred)
            layout.setAlignment(centred)
            column.addLayout(layout)
        column.addStretch(3)
        look.changed.connect(self._paint_icons)
        self._paint_icons()

    def refresh(self, recent: list[Path]) -> None:
        for button in self.recent_buttons:
            self._recent.removeWidget(button)
            button.deleteLater()
        self.recent_buttons = []
        for i, path in enumerate(recent):
            name = self.fontMetrics().elidedText(path.name, Qt.TextElideMode.ElideMiddle, 200)
            button = QPushButton(name.replace("&", "&&"))
            button.setToolTip(tooltip(str(path)))
            button.setMinimumWidth(_THUMBNAIL.width())
            button.clicked.connect(lambda _=False, path=path: self.chosen.emit(path))
            self._recent.addWidget(button, *divmod(i, _IN_A_ROW))
            self.recent_buttons.append(button)
        self._recent_heading.setVisible(bool(recent))

    def offer_way_back(self, title: str | None) -> None:
        """To the open project, if there is one."""
        name = self.fontMetrics().elidedText(title or "", Qt.TextElideMode.ElideRight, 240)
        self.back.setText(f"Back to {name.replace('&', '&&')}")
        self.back.setVisible(title is not None)

    def _card(self, project: Project, path: Path) -> QToolButton:
        card = QToolButton(
            toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextUnderIcon, autoRaise=True
        )
        card.setText(f"{project.name}\n{counted(len(project.trains), 'train')}")
        card.setIconSize(_THUMBNAIL)
        card.clicked.connect(lambda: self.chosen.emit(path))
        return card

    def _paint_icons(self) -> None:
        for card, project in self._cards:
            card.setIcon(QIcon(_thumbnail(project, self._look.theme)))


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
