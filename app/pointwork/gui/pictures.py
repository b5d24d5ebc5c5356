"""Pictures as PNG, SVG and PDF. They are always drawn for white paper."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRect, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QFontInfo, QFontMetricsF, QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.heat_map import HeatMap
from pointwork.gui.canvas.layout_painting import legible_width, paint_layout
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.traffic_painting import TrafficPainter, traffic_legend
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.charts.figure import Figure, Key, Style
from pointwork.gui.charts.legend import LEGEND_PX, paint_legend
from pointwork.gui.theme import LIGHT
from pointwork.model.clock import format_clock
from pointwork.model.project import Project
from pointwork.model.titles import title_of
from pointwork.plan.playback.replay import Replay
from pointwork.plan.wording import describe_plan

_WIDTH = 1200
_CHART_HEIGHT = 680
_HEADING_PX = 56
_FOOT_PX = LEGEND_PX + 12
_CREDIT_PX = 18
_ROW_PX = 16
_DOTS_PER_INCH = 96
_PNG_SCALE = 2


class Picture(NamedTuple):
    title: str
    subtitle: str
    legend: Sequence[Key]
    body: QSize
    paint_body: Callable[[QPainter], None]
    credit: str = ""

    @property
    def size(self) -> QSize:
        return self.body + QSize(0, _HEADING_PX + _FOOT_PX + _CREDIT_PX * bool(self.credit))

    def paint(self, painter: QPainter) -> None:
        width, height = self.size.width(), self.size.height()
        painter.setFont(font := QApplication.font())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(0, 0, width, height, QColor(LIGHT.paper))
        painter.save()
        painter.translate(0, _HEADING_PX)
        self.paint_body(painter)
        painter.restore()
        paint_legend(
            painter,
            self.legend,
            QRectF(0, _HEADING_PX + self.body.height(), width, _FOOT_PX),
            LIGHT.ink,
        )
        for text, size_px, y, colour in (
            (self.title, 17, 26, LIGHT.ink),
            (self.subtitle, 13, 46, LIGHT.faint_ink),
            *[(self.credit, 11, height - 8, LIGHT.faint_ink)] * bool(self.credit),
        ):
            font.setPixelSize(size_px)
            font.setBold(text is self.title)
            painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.drawText(
                QPointF(16, y),
                QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideRight, width - 32),
            )


def chart_picture(replay: Replay, figure: Figure, swapped: bool = False) -> Picture:
    summary = describe_plan(replay.project, replay.plan)
    picture = figure_picture(title_of(replay.project), summary, figure, swapped)
    return picture._replace(credit=replay.project.attribution)


def figure_picture(title: str, summary: str, figure: Figure, swapped: bool = False) -> Picture:
    from pointwork.gui.charts.chart import Chart

    in_rows = figure.v.kind == "names" and figure.u.kind != "km"
    rows = len(figure.v.names) if in_rows else None
    size = QSize(
        _WIDTH,
        _CHART_HEIGHT
        if rows is None
        else min(max(rows * _ROW_PX + 60, min(max(rows, 2) * 44 + 60, _CHART_HEIGHT)), 2400),
    )

    def paint(painter: QPainter) -> None:
        chart = Chart(LIGHT)
        chart.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        chart.resize(size)
        chart.show_figure(figure, swapped)
        chart.show()
        chart.marks.hide()  # they are slow to paint, and do not move the axes
        for _ in range(2):  # axes learn the width of their labels by painting them
            chart.grab()
            chart.getPlotItem().layout.activate()
        chart.marks.show()
        page = QRectF(QPointF(), QSizeF(size))
        chart.scene().render(painter, page, page)
        chart.close()

    return Picture(title, f"{figure.title}. {summary}.", figure.legend, size, paint)


def heat_picture(title: str, summary: str, heat_map: HeatMap) -> Picture:
    view = _whole_view(heat_map.shapes)
    return Picture(
        title,
        f"{heat_map.title}. {summary}.",
        heat_map.keys(LIGHT),
        QSize(view.width, view.height),
        lambda painter: heat_map.paint(painter, view, LIGHT),
        heat_map.shapes.project.attribution,
    )


def _whole_view(shapes: Shapes, width: int | None = None) -> Viewport:
    width = width or legible_width(shapes, _WIDTH)
    _, top, _, bottom = shapes.bounds
    wide = Viewport(width, width).fitted(shapes.bounds)
    height = min(round((bottom - top) * wide.scale) + 130, width)
    return Viewport(width, height, wide.centre, wide.scale)


class LayoutPictures:
    """The layout, bare or at any moment of a plan."""

    def __init__(
        self,
        project: Project,
        replay: Replay | None,
        profile: str = "stop",
        width: int | None = None,
    ) -> None:
        self._shapes = shapes = Shapes(project)
        self._profile = profile
        self._traffic = None if replay is None else TrafficPainter(shapes, replay)
        self._view = _whole_view(shapes, width)

    def at(self, time_s: float) -> Picture:
        shapes, traffic, view = self._shapes, self._traffic, self._view

        def paint(painter: QPainter) -> None:
            brush = Brush(painter, view, LIGHT, shapes.grain)
            paint_layout(brush, shapes, lit=traffic is not None)
            if traffic is not None:
                traffic.paint(brush, time_s, self._profile)

        legend = [Key("platform", Style(LIGHT.platform, fill=1.0), "box")] * bool(
            shapes.project.platforms
        )
        if traffic is None:
            subtitle, legend = (
                "Track layout, not to scale.",
                [Key("track", Style(LIGHT.track, 3), "line"), *legend],
            )
        else:
            summary = describe_plan(traffic.replay.project, traffic.replay.plan)
            subtitle = f"The layout at {format_clock(time_s)}. {summary}."
            legend = traffic_legend(LIGHT, traffic.replay) + legend
        return Picture(
            title_of(shapes.project),
            subtitle,
            legend,
            QSize(view.width, view.height),
            paint,
            shapes.project.attribution,
        )


def to_image(picture: Picture, scale: int = 1) -> QImage:
    image = QImage(picture.size * scale, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(scale)
    with QPainter(image) as painter:
        picture.paint(painter)
    return image


def encode(picture: Picture, kind: str) -> bytes:
    """`kind` is png, svg or pdf."""
    size = picture.size
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if kind == "png":
        to_image(picture, _PNG_SCALE).save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())
    device: QSvgGenerator | QPdfWriter
    if kind == "svg":
        device = QSvgGenerator()
        device.setOutputDevice(buffer)
        device.setSize(size)
        device.setViewBox(QRect(0, 0, size.width(), size.height()))
        device.setDescription(picture.subtitle)
    else:
        device = QPdfWriter(buffer)
        device.setPageSize(
            QPageSize(
                QSizeF(size) / _DOTS_PER_INCH,
                QPageSize.Unit.Inch,
                "",
                QPageSize.SizeMatchPolicy.ExactMatch,
            )
        )
        device.setPageMargins(QMarginsF())
        device.setCreator("Pointwork")
    device.setResolution(_DOTS_PER_INCH)
    device.setTitle(picture.title)
    with QPainter(device) as painter:
        picture.paint(painter)
    data = bytes(buffer.data().data())
    if kind != "svg":
        return data
    # Qt names its own alias for the font, which a browser does not know and draws with serifs.
    family = f'font-family="{QFontInfo(QApplication.font()).family()}, sans-serif"'.encode()
    return re.sub(rb'font-family="[^"]*"', lambda _: family, data)
