"""The tools that put something on a track: a signal, a joint or crossing, a platform."""

import math
from itertools import pairwise

from PySide6.QtCore import QPointF

from pointwork.editing.items import Ref
from pointwork.editing.track.lineside import add_platform, add_signal, propose_platform
from pointwork.editing.track.switches import add_joint, join_crossing
from pointwork.errors import InputError
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.layout_painting import PLATFORM_PX, paint_signal
from pointwork.gui.canvas.picking import Snap
from pointwork.gui.canvas.shapes import Marker
from pointwork.gui.canvas.tool import Pointer, Tool, paint_snap
from pointwork.gui.theme import faded
from pointwork.gui.widgets.form_dialog import FormDialog
from pointwork.model.geometry import line_length, nearest_on_line, part_of_line
from pointwork.model.project import Point, Project

_BESIDE_PX = 24.0


class SignalTool(Tool):
    name = "signal"

    def hint(self) -> str:
        return "Click beside a track: the signal is for trains that have it on their right."

    def _place(self, pointer: Pointer) -> tuple[str, Marker, bool] | None:
        """The edge, the signal as it would be drawn, and whether it faces along the edge."""
        picker = self.canvas.picker()
        snap = picker.snap(pointer.at, not pointer.alt, _BESIDE_PX)
        if snap.edge is None:
            return None
        legs = [leg.edge for leg in self.canvas.shapes.network.leaving.get(snap.node or "", ())]
        edge = next((e for e in picker.edges_near(pointer.at, _BESIDE_PX) if e in legs), snap.edge)
        (ax, ay), (bx, by) = min(
            pairwise(self.canvas.shapes.lines[edge]),
            key=lambda s: nearest_on_line(s, pointer.at)[0],
        )
        forward = (bx - ax) * (pointer.at[1] - ay) >= (by - ay) * (pointer.at[0] - ax)
        heading_deg = math.degrees(math.atan2(by - ay, bx - ax)) + (0 if forward else 180)
        return edge, Marker("", snap.point, heading_deg), forward

    def press(self, pointer: Pointer) -> None:
        if (place := self._place(pointer)) is None:
            self.document.refused.emit("there is no track there. Click just beside one.")
            return
        edge, marker, forward = place

        def add(project: Project) -> tuple[Project, list[Ref]]:
            project = add_signal(project, edge, marker.at, forward)
            return project, [Ref("signal", project.signals[-1].id)]

        self.document.apply("Add Signal", add)

    def paint(self, brush: Brush, pointer: Pointer | None) -> None:
        if pointer is not None and (place := self._place(pointer)):
            marker = place[1]
            paint_signal(brush, marker, brush.theme.accent, brush.theme.paper)
            with brush.at(marker) as painter:  # an arrow on the track, the way the trains run
                painter.setPen(brush.pen(brush.theme.accent, 2.5))
                painter.drawPolyline([QPointF(-8, -6), QPointF(0, 0), QPointF(-8, 6)])


class JointTool(Tool):
    name = "joint"

    def hint(self) -> str:
        return "Click a track to divide its circuit, or where two tracks cross to join them."

    def press(self, pointer: Pointer) -> None:
        snap = self.snap(pointer)
        if crossing := self.canvas.picker().crossing_near(pointer.at):

            def join(project: Project) -> tuple[Project, list[Ref]]:
                project, name = join_crossing(project, *crossing)
                return project, [Ref("node", name)]

            self.document.apply("Make Crossing", join)
        elif (edge := snap.edge) is not None:
            self.document.apply("Add Joint", lambda project: add_joint(project, edge, snap.point))
        else:
            self.document.refused.emit("there is no track there. Click on one.")

    def paint(self, brush: Brush, pointer: Pointer | None) -> None:
        if pointer is None:
            return
        if crossing := self.canvas.picker().crossing_near(pointer.at):
            paint_snap(brush, Snap(crossing[2], crossing[0]), "crossing")
        elif (snap := self.snap(pointer)).edge is not None:
            paint_snap(brush, snap, "joint")


class PlatformTool(Tool):
    name = "platform"
    _start: Snap | None = None

    def hint(self) -> str:
        if self._start is None:
            return "Drag along a track, from one end of the platform to the other."
        return "Let go, or click, at the platform's other end. Esc cancels."

    def snap(self, pointer: Pointer) -> Snap:
        return self.canvas.picker().snap(pointer.at, not pointer.alt, _BESIDE_PX)

    def press(self, pointer: Pointer) -> None:
        if self._start is None and (snap := self.snap(pointer)).edge is not None:
            self._start = snap

    def release(self, pointer: Pointer) -> None:
        start, end = self._start, self.snap(pointer)
        if start is None or start.edge is None or end.point == start.point:
            return
        self._start = None
        if end.edge is None:
            self.document.refused.emit("a platform ends on a track. Drag along one.")
            return
        places = (start.edge, start.point), (end.edge, end.point)
        station, name = propose_platform(self.document.project, start.point)
        try:
            add_platform(self.document.project, *places, station, name)
        except InputError as error:  # before the user has typed a name in vain
            self.document.refused.emit(str(error))
            return

        def take(station: str, name: str) -> None:
            project = add_platform(self.document.project, *places, station, name)
            self.document.apply("Add Platform", lambda _: (project, [Ref("platform", name)]))

        FormDialog(
            self.canvas, "Add Platform", {"&Station": station, "&Platform": name}, take
        ).open()

    def cancel(self) -> bool:
        busy, self._start = self._start is not None, None
        return busy

    def paint(self, brush: Brush, pointer: Pointer | None) -> None:
        if pointer is None:
            return
        end, caption = self.snap(pointer), ""
        if self._start is not None:
            line, caption = self._preview(self._start, end)
            brush.polyline(
                line, faded(brush.theme.accent, 0.3), PLATFORM_PX * brush.size, flat=True
            )
        if end.edge is not None:
            paint_snap(brush, end, caption)

    def _preview(self, start: Snap, end: Snap) -> tuple[list[Point], str]:
        shapes = self.canvas.shapes
        for edge in filter(None, (start.edge, end.edge)):
            line = shapes.lines[edge]
            (off_a, a), (off_b, b) = (nearest_on_line(line, snap.point) for snap in (start, end))
            if off_a + off_b < 0.1 and line_length(line):
                length_m = abs(b - a) * shapes.network.edges[edge].length_m
                return part_of_line(line, min(a, b), max(a, b)), f"{length_m:.0f} m"
        return [start.point, end.point], ""
