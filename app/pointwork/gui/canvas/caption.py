"""The line across the top of a playback: which plan it is, and what its colours mean."""

from PySide6.QtCore import QPointF, QRectF

from pointwork.errors import sentence
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.traffic_painting import traffic_legend
from pointwork.gui.charts.legend import LEGEND_PX, legend_height, paint_legend
from pointwork.gui.theme import faded
from pointwork.plan.playback.replay import Replay
from pointwork.plan.wording import plan_name

_KEY_PX = 90
_NAME_PX = 90


def paint_caption(brush: Brush, replay: Replay) -> None:
    theme, width = brush.theme, brush.view.width
    name = sentence(plan_name(replay.plan))
    brush.label(name, QPointF(6, 4), [(1, 1)], theme.ink, 12, True, backed=True)
    if replay.cancelled:
        text = f"Cancelled: {', '.join(replay.cancelled)}"
        brush.label(
            text, QPointF(6, LEGEND_PX + 2), [(1, 1)], theme.warning, bold=True, backed=True
        )
    keys = traffic_legend(theme, replay)
    room = max(min(_KEY_PX * len(keys), width - _NAME_PX), 0)
    corner = QRectF(width - room, 2, room, legend_height(keys, brush.painter.font(), room))
    brush.painter.fillRect(corner, faded(theme.paper, 0.85))
    paint_legend(brush.painter, keys, corner, theme.faint_ink)
