"""Pictures as PNG, SVG and PDF. They are always drawn for white paper."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from pointwork.formats.files import write_atomically
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.layout_painting import paint_layout
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.picture_kinds import picture_format
from pointwork.gui.theme import LIGHT
from pointwork.model.project import Project
from pointwork.plan.replay import Replay
from pointwork.plan.wording import describe_plan

_PAGE = QSize(1200, 750)
_DOTS_PER_INCH = 96
_PNG_SCALE = 2


def export_time_distance(replay: Replay, path: Path) -> None:
    from pointwork.gui.charts.time_distance import TimeDistance

    chart = TimeDistance(LIGHT)
    chart.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    chart.resize(_PAGE)
    chart.show_replay(replay)
    title = replay.project.name or "Time-distance diagram"
    chart.show_heading(title, describe_plan(replay.plan))
    chart.show()
    for _ in range(2):  # axes learn the width of their labels by painting them
        chart.grab()
        chart.getPlotItem().layout.activate()
    try:
        page = QRectF(QPointF(), QSizeF(_PAGE))
        _write(path, _PAGE, title, lambda painter: chart.scene().render(painter, page, page))
    finally:
        chart.close()


def export_layout(project: Project, path: Path) -> None:
    shapes = Shapes(project)
    left, top, right, bottom = shapes.bounds
    width = _PAGE.width()
    height = min(round((bottom - top) * width / max(right - left, 1.0)) + 220, width)
    view = Viewport(width, height).fitted(shapes.bounds)

    def paint(painter: QPainter) -> None:
        brush = Brush(painter, view, LIGHT, shapes.grain)
        brush.label(project.name, QPointF(16, 12), [(1, 1)], LIGHT.ink, 16, bold=True)
        paint_layout(brush, shapes)

    _write(path, QSize(width, height), project.name, paint)


def _write(path: Path, size: QSize, title: str, paint: Callable[[QPainter], None]) -> None:
    kind = picture_format(path)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    device: QImage | QSvgGenerator | QPdfWriter
    if kind == "png":
        device = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
        device.setDevicePixelRatio(_PNG_SCALE)
    elif kind == "svg":
        device = QSvgGenerator()
        device.setOutputDevice(buffer)
        device.setResolution(_DOTS_PER_INCH)
        device.setSize(size)
        device.setViewBox(QRect(0, 0, size.width(), size.height()))
        device.setTitle(title)
        device.setDescription("Drawn by Pointwork")
    else:
        device = QPdfWriter(buffer)
        device.setResolution(_DOTS_PER_INCH)
        device.setPageSize(QPageSize(QSizeF(size) / _DOTS_PER_INCH, QPageSize.Unit.Inch))
        device.setPageMargins(QMarginsF())
        device.setTitle(title)
        device.setCreator("Pointwork")
    with QPainter(device) as painter:
        painter.setFont(QApplication.font())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(0, 0, size.width(), size.height(), QColor(LIGHT.paper))
        paint(painter)
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]
    write_atomically(path, bytes(buffer.data().data()))
