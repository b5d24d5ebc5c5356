"""Draws track, click by click."""

from pointwork.editing.track.laying import draw_track
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.picking import Snap
from pointwork.gui.canvas.tool import Pointer, Tool, paint_snap
from pointwork.model.geometry import line_length


class TrackTool(Tool):
    name = "track"
    _clicked: tuple[Snap, ...] = ()

    def hint(self) -> str:
        if not self._clicked:
            return "Click to start a track. A click on a track makes a switch. Alt: no grid."
        return "Click the next point. Enter or a double-click finishes; Esc cancels."

    def first_step(self) -> str:
        text = "Click to draw track, or choose a template from the Insert menu."
        return "" if self._clicked else text

    def press(self, pointer: Pointer) -> None:
        snap = self.snap(pointer)
        if not self._clicked or snap.point != self._clicked[-1].point:
            self._clicked += (snap,)

    def double_click(self, pointer: Pointer) -> None:
        self.press(pointer)
        self.finish()

    def finish(self) -> None:
        if len(points := [snap.point for snap in self._clicked]) > 1:
            self._clicked = ()
            self.document.apply("Draw Track", lambda project: draw_track(project, points))

    def leave(self) -> None:
        """What has been clicked looks like track already, so it is kept."""
        self.finish()

    def step_back(self) -> bool:
        busy, self._clicked = bool(self._clicked), self._clicked[:-1]
        return busy

    def cancel(self) -> bool:
        busy, self._clicked = bool(self._clicked), ()
        return busy

    def paint(self, brush: Brush, pointer: Pointer | None) -> None:
        points = [snap.point for snap in self._clicked]
        brush.polyline(points, brush.theme.accent, 3)
        for snap in self._clicked:
            paint_snap(brush, snap)
        if pointer is not None:
            snap = self.snap(pointer)
            brush.polyline([*points[-1:], snap.point], brush.theme.accent, 2, dashed=True)
            paint_snap(brush, snap, self._caption(snap, line_length([*points, snap.point])))

    def _caption(self, snap: Snap, length: float) -> str:
        length_m = length * self.document.project.settings.metres_per_unit
        at_end = snap.node is not None and len(self.canvas.shapes.network.leaving[snap.node]) == 1
        joins = "" if snap.edge is None else "join" if at_end else "switch"
        return ", ".join(filter(None, [f"{length_m:.0f} m" if length else "", joins]))
