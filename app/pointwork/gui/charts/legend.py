"""A row of keys that says what each style means."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen

from pointwork.gui.charts.figure import Key, Style
from pointwork.gui.charts.symbols import paint_symbol
from pointwork.gui.theme import faded

LEGEND_PX = 20
_SAMPLE_PX = 20


def pen_of(style: Style) -> QPen:
    return QPen(
        faded(style.colour, style.opacity), style.width_px, style.dash, Qt.PenCapStyle.RoundCap
    )


def paint_legend(painter: QPainter, keys: Sequence[Key], rect: QRectF, ink: str) -> None:
    """Centred in `rect`. Keys that do not fit are left out."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    font = painter.font()
    font.setPixelSize(11)
    font.setBold(False)
    painter.setFont(font)
    metrics = QFontMetricsF(font)
    widths = [_SAMPLE_PX + 20 + metrics.horizontalAdvance(key.text) for key in keys]
    while sum(widths) > rect.width() + 10:
        widths.pop()
    x, y = rect.center().x() - sum(widths) / 2 + 7, rect.center().y()
    for key, width in zip(keys, widths, strict=False):
        style = key.style
        painter.setPen(pen_of(style))
        painter.setBrush(QBrush(faded(style.colour, style.fill)) if style.fill else QBrush())
        if key.shape == "line":
            painter.drawLine(
                QLineF(x + style.width_px / 2, y, x + _SAMPLE_PX - style.width_px / 2, y)
            )
        elif key.shape == "box":
            painter.drawRect(QRectF(x, y - 4.5, _SAMPLE_PX, 9))
        else:
            paint_symbol(painter, key.shape, QPointF(x + _SAMPLE_PX - 5, y), style.colour)
        painter.setPen(QColor(ink))
        painter.drawText(QPointF(x + _SAMPLE_PX + 5, y + metrics.ascent() / 2 - 1), key.text)
        x += width
    painter.restore()
