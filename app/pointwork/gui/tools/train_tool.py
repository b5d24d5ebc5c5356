"""Defines a train by pointing at its start, its end and its stops."""

import math

from PySide6.QtCore import Qt

from pointwork.editing.items import Ref
from pointwork.editing.trains import new_train, reachable_ends, toggle_stop, with_stop, with_train
from pointwork.errors import InputError
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.highlight import Highlight
from pointwork.gui.canvas.tool import Pointer, Tool
from pointwork.gui.theme import faded
from pointwork.model.project import Project, Train

_REACH_PX = 22.0


class TrainTool(Tool):
    name = "train"
    cursor = Qt.CursorShape.PointingHandCursor
    origin: str | None = None
    lit_ends: frozenset[str] = frozenset()
    lit_platforms: frozenset[str] = frozenset()
    _train: Train | None = None

    def hint(self) -> str:
        if self._train is not None:
            stops = "Click a lit platform to stop there, or a" if self.lit_platforms else "Click a"
            return f"{self._train.id} is added. {stops} border to start the next train. Esc ends."
        if self.origin is not None:
            return "Click the lit border or platform where the train ends. Esc cancels."
        if not (self.canvas.shapes.network.borders or self.document.project.platforms):
            return "A train needs a track with open ends. Press T to draw one."
        return "Click the border or the platform where the train starts."

    def _border(self, pointer: Pointer) -> str | None:
        network, scale = self.canvas.shapes.network, self.canvas.view.scale
        distance, node = min(
            ((math.dist(network.point(b), pointer.at), b) for b in network.borders),
            default=(math.inf, ""),
        )
        return node if distance * scale <= _REACH_PX else None

    def press(self, pointer: Pointer) -> None:
        border = self._border(pointer)
        platforms = self.canvas.shapes.platform_of
        near = (
            platforms[e] for e in self.canvas.picker().edges_near(pointer.at, 14) if e in platforms
        )
        platform = None if border else next(near, None)
        place = border or (platform and self.canvas.shapes.network.platforms[platform].station)
        if not place:
            return
        if self._train is not None and platform:
            self._toggle(self._train, place)
        elif self.origin is None:
            self._start(place)
        elif border in self.lit_ends or platform in self.lit_platforms:
            self._commit("Add Train", new_train(self.document.project, self.origin, place))
        else:
            text = (
                f'no route leads from "{self.origin}" to "{place}". Click a lit border or platform.'
            )
            self.document.refused.emit(text)

    def double_click(self, pointer: Pointer) -> None:
        """One train's end is often the next one's start, clicked in quick succession."""
        if self.origin is None and self._border(pointer):
            self.press(pointer)

    def _start(self, place: str) -> None:
        train = new_train(self.document.project, place)
        ends = reachable_ends(self.document.interlocking(), train)
        self.cancel()
        self.lit_ends = frozenset(end.arc.end for end in ends if end.platform is None)
        self.lit_platforms = frozenset(end.platform for end in ends if end.platform)
        if ends:
            self.origin = place
        else:
            text = f'no route for a train of {train.length_m:g} m leads from "{place}"'
            self.document.refused.emit(f"{text} to a border or a platform.")

    def _toggle(self, train: Train, station: str) -> None:
        try:
            changed = toggle_stop(self.document.interlocking(), train, station)
        except InputError as error:
            self.document.refused.emit(str(error))
        else:
            self._commit(
                "Add Stop" if len(changed.stops) > len(train.stops) else "Remove Stop", changed
            )

    def _commit(self, name: str, train: Train) -> None:
        interlocking = self.document.interlocking()

        def add(project: Project) -> tuple[Project, list[Ref]]:
            return with_train(project, train), [Ref("train", train.id)]

        self.document.apply(name, add)  # which cancels this gesture, as any change does
        platforms = self.document.project.platforms
        passed = {step.arc.edge for step in interlocking.routes(train).steps}
        near = {p.station for p in platforms if passed & set(p.edges)} - {train.to}
        served = {stop.station for stop in train.stops}
        # On tangled track each try takes long, and a click that fails says so anyway.
        tangled = not interlocking.routes(train).complete
        stations = served | {
            n for n in near - served if tangled or with_stop(interlocking, train, n)
        }
        self._train = train
        self.lit_platforms = frozenset(
            p.id for p in platforms if p.station in stations and passed & set(p.edges)
        )

    def finish(self) -> None:
        self.cancel()

    def cancel(self) -> bool:
        busy = self.origin is not None or self._train is not None
        self.origin = self._train = None
        self.lit_ends = self.lit_platforms = frozenset()
        return busy

    def paint(self, brush: Brush, pointer: Pointer | None) -> None:
        shapes, theme = self.canvas.shapes, brush.theme
        hovered = self._border(pointer) if pointer else None
        ring_px = 13 * min(brush.size, 1)  # on a whole station they would cover each other
        for node in self.lit_ends if self.origin else shapes.network.borders:
            strength = 0.55 if node == hovered else 0.25 if self.origin else 0.08
            brush.dot(
                shapes.network.point(node), ring_px, faded(theme.accent, strength), theme.accent
            )
        if self.origin is not None and self.origin in shapes.network.nodes:
            brush.dot(shapes.network.point(self.origin), 9, theme.train, theme.train_edge)
        Highlight(shapes, [Ref("platform", name) for name in self.lit_platforms]).paint(brush)
        served = {stop.station for stop in self._train.stops} if self._train else ()
        for platform, (x, y) in zip(shapes.project.platforms, shapes.platform_points, strict=True):
            if platform.station == self.origin:
                brush.dot((x, y), 9, theme.train, theme.train_edge)
            elif platform.station in served and platform.id in self.lit_platforms:
                anchor = brush.view.to_screen((x, y))
                brush.label("stop", anchor, [(0, 0)], theme.accent, bold=True, backed=True)
