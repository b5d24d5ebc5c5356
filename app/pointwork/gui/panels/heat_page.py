"""A heat map with its legend."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from pointwork.gui.canvas.heat_map import HeatMap, HeatMapView
from pointwork.gui.look import Look
from pointwork.gui.pictures import Picture, heat_picture
from pointwork.gui.widgets.legend import Legend


class HeatPage(QWidget):
    def __init__(self, look: Look, heat_map: HeatMap) -> None:
        super().__init__()
        self._look = look
        self.view, self.legend = HeatMapView(look, heat_map), Legend(look)
        page = QVBoxLayout(self)
        page.setContentsMargins(0, 0, 0, 0)
        page.setSpacing(0)
        page.addWidget(self.view, 1)
        page.addWidget(self.legend)
        look.changed.connect(self._show_keys)
        self._show_keys()

    def show_map(self, heat_map: HeatMap) -> None:
        self.view.show_map(heat_map)
        self._show_keys()

    def picture(self, title: str, summary: str) -> Picture:
        return heat_picture(title, summary, self.view.heat_map)

    def _show_keys(self) -> None:
        self.legend.show_keys(self.view.heat_map.keys(self._look.theme))
