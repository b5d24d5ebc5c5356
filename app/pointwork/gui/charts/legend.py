"""Rows of keys that say what each style means."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPen

from pointwork.gui.charts.figure import Key, Style
from pointwork.gui.charts.symbols import paint_symbol
from pointwork.gui.theme import faded

LEGEND_PX = 20
_SAMPLE_PX = 20
_ROW_PX = 15


def pen_of(style: Style) -> QPen:
    return QPen(
        faded(style.colour, style.opacity), style.width_px, style.dash, Qt.PenCapStyle.RoundCap
    )


def legend_height(keys: Sequence[Key], font: QFont, width: float) -> int:
    return max(LEGEND_PX, _ROW_PX * len(_rows(keys, _small(font), width)))


def paint_legend(painter: QPainter, keys: Sequence[Key], rect: QRectF, ink: str) -> None:
    """Centred in `rect`. Rows that do not fit are left out."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(_small(painter.font()))
    rows = _rows(keys, painter.font(), rect.width())[: int(rect.height() // _ROW_PX)]
    for i, row in enumerate(rows):
        x = rect.center().x() - sum(width for _, width in row) / 2 + 7
        y = rect.center().y() + _ROW_PX * (i - (len(rows) - 1) / 2)
        for key, width in row:
            _paint_key(painter, key, x, y, ink)
            x += width
    painter.restore()


def _small(font: QFont) -> QFont:
    font = QFont(font)
    font.setPixelSize(11)
    font.setBold(False)
    return font


def _rows(keys: Sequence[Key], font: QFont, room: float) -> list[list[tuple[Key, float]]]:
    metrics = QFontMetricsF(font)
    rows: list[list[tuple[Key, float]]] = []
    for key in keys:
        width = _SAMPLE_PX + 20 + metrics.horizontalAdvance(key.text)
        if not rows or sum(taken for _, taken in rows[-1]) + width > room + 10:
            rows.append([])
        rows[-1].append((key, width))
    return rows


def _paint_key(painter: QPainter, key: Key, x: float, y: float, ink: str) -> None:
    style = key.style
    painter.setPen(pen_of(style))
    painter.setBrush(QBrush(faded(style.colour, style.fill)) if style.fill else QBrush())
    if key.shape == "line":
        painter.drawLine(QLineF(x + style.width_px / 2, y, x + _SAMPLE_PX - style.width_px / 2, y))
    elif key.shape == "box":
        painter.drawRect(QRectF(x, y - 4.5, _SAMPLE_PX, 9))
    else:
        paint_symbol(painter, key.shape, QPointF(x + _SAMPLE_PX - 5, y), style.colour)
    painter.setPen(QColor(ink))
    ascent = QFontMetricsF(painter.font()).ascent()
    painter.drawText(QPointF(x + _SAMPLE_PX + 5, y + ascent / 2 - 1), key.text)
