"""Pans the layout to the place of a change, if that is out of view."""

from pointwork.editing.track.arranging import bounds
from pointwork.gui.canvas.canvas import Canvas
from pointwork.gui.canvas.traffic_painting import train_body
from pointwork.gui.state.story import Line
from pointwork.model.project import Point


def reveal(canvas: Canvas, line: Line) -> None:
    if (point := _place(canvas, line)) is None:
        return
    view = canvas.view
    if not view.rect().contains(pixel := view.to_screen(point)):
        canvas.show_view(view.panned(view.rect().center() - pixel))


def _place(canvas: Canvas, line: Line) -> Point | None:
    document, replay = canvas.document, canvas.document.replay
    if line.edge and (box := bounds(document.project, document.selection)):
        return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
    if replay is None or not line.trains or (i := replay.number.get(line.trains[0])) is None:
        return None
    head_m = replay.trajectories[document.profile][i].head_m(line.time_s)
    # Outside the area, it is shown by the border where it enters.
    body = train_body(canvas.shapes, replay.motions[i], head_m or 1.0)
    return body[-1] if body else None
