"""The line along which a time-distance diagram measures, and where other tracks fall on it."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from pointwork.errors import InputError, quoted
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc
from pointwork.model.project import Project, Train
from pointwork.plan.motion import Motion
from pointwork.plan.playback.replay import Replay
from pointwork.running.alone import run_alone

# A track counts as alongside up to this share of the corridor's drawn length, or this far.
_ALONGSIDE_SHARE = 0.2
_ALONGSIDE_UNITS = 400.0
_MANY_STATIONS = 10


class Placing(NamedTuple):
    """Where a train's route falls on a corridor, between two positions of the route.

    A detour is stretched to fit between the nodes that it shares with the corridor. Beyond the
    first and the last of those, distances are true.
    """

    from_m: float
    to_m: float
    own_m: list[float]
    corridor_m: list[float]
    signs: tuple[int, int]  # its direction on the corridor, at its start and at its end

    def covers(self, position_m: float) -> bool:
        return self.from_m - 1e-6 <= position_m <= self.to_m + 1e-6

    def place(self, positions_m: Sequence[float]) -> list[float]:
        positions = np.asarray(positions_m, dtype=float).clip(self.from_m, self.to_m)
        beyond_m = positions - positions.clip(self.own_m[0], self.own_m[-1])
        placed = np.interp(positions, self.own_m, self.corridor_m)
        return list((placed + beyond_m * np.where(beyond_m < 0, *self.signs)).tolist())


class Corridor:
    def __init__(self, interlocking: Interlocking, arcs: Sequence[Arc]) -> None:
        self._network = network = interlocking.network
        self.arcs = list(arcs)
        self.nodes = [arcs[0].start, *(arc.end for arc in arcs)]
        node_m = [0.0, *accumulate(network.edges[arc.edge].length_m for arc in arcs)]
        self.at_m = dict(zip(self.nodes, node_m, strict=True))
        self.length_m = node_m[-1]
        self.pieces = interlocking.pieces_along(arcs)
        self.circuits = {piece.circuit for piece in self.pieces}
        self._drawn = shapely.LineString([network.point(node) for node in self.nodes])
        self._drawn_at = [
            0.0,
            *accumulate(math.dist(a, b) for a, b in pairwise(self._drawn.coords)),
        ]
        self._placings: dict[tuple[Arc, ...], Placing | None] = {}

    def placing(self, motion: Motion) -> Placing | None:
        """None for a train that runs nowhere near."""
        if (route := tuple(motion.arcs)) not in self._placings:
            self._placings[route] = self._place(motion)
        return self._placings[route]

    def landmarks(self, project: Project) -> list[tuple[float, str]]:
        """The ends, the stations, the signals and the circuits, in that order of importance."""
        marks = [(self.at_m[node], node) for node in (self.nodes[0], self.nodes[-1])]
        middles_m = {arc.edge: (self.at_m[arc.start] + self.at_m[arc.end]) / 2 for arc in self.arcs}
        stations: dict[str, list[float]] = {}
        for platform in project.platforms:
            found_m = [middles_m[edge] for edge in platform.edges if edge in middles_m]
            stations.setdefault(platform.station, []).extend(found_m)
        marks += [(float(np.mean(at_m)), name) for name, at_m in stations.items() if at_m]
        if len(marks) - 2 >= _MANY_STATIONS:  # a whole line: signals would only hide its stations
            first, *between, last = sorted(marks[2:])
            return [first, last, *between]
        signals: dict[str, list[str]] = {}
        for signal in project.signals:
            if signal.node in self.at_m:
                signals.setdefault(signal.node, []).append(signal.id)
        marks += [(self.at_m[node], ", ".join(names)) for node, names in signals.items()]
        for circuit, group in groupby(self.pieces, key=lambda piece: piece.circuit):
            pieces = list(group)
            marks.append(((pieces[0].from_m + pieces[-1].to_m) / 2, circuit))
        return marks

    def _place(self, motion: Motion) -> Placing | None:
        nodes, node_m = motion.nodes, motion.node_m
        shared = [i for i, node in enumerate(nodes) if node in self.at_m]
        # Only the parts before the first shared node and after the last can stray.
        outer = [i for i in range(len(nodes)) if not shared or not shared[0] <= i <= shared[-1]]
        points = shapely.points(np.reshape([self._network.point(nodes[i]) for i in outer], (-1, 2)))
        away = dict(
            zip(outer, np.atleast_1d(shapely.distance(self._drawn, points)).tolist(), strict=True)
        )
        reach = min(_ALONGSIDE_SHARE * self._drawn.length, _ALONGSIDE_UNITS)
        near = [i for i in range(len(nodes)) if away.get(i, 0.0) <= reach]
        if len(near) < 2:
            return None
        anchors = [(node_m[i], self.at_m[nodes[i]]) for i in shared]
        if not anchors:  # a track of its own: the drawing tells where it lies
            i = min(near[1:-1] or near, key=away.__getitem__)
            anchors = [(node_m[i], self._beside(nodes[i]))]
        if len(anchors) > 1:
            onward = anchors[1][1] > anchors[0][1], anchors[-1][1] > anchors[-2][1]
        else:
            onward = (self._beside(nodes[near[-1]]) >= self._beside(nodes[near[0]]),) * 2
        return Placing(
            node_m[near[0]],
            node_m[near[-1]],
            [a for a, _ in anchors],
            [b for _, b in anchors],
            (1 if onward[0] else -1, 1 if onward[1] else -1),
        )

    def _beside(self, node: str) -> float:
        along = self._drawn.project(shapely.Point(self._network.point(node)))
        return float(np.interp(along, self._drawn_at, list(self.at_m.values())))


def corridor_between(interlocking: Interlocking, origin: str, destination: str) -> Corridor:
    """Along the fastest route between two borders."""
    probe = Train(id="", from_=origin, to=destination, entry=0, max_speed_kmh=2000, length_m=1)
    borders = interlocking.network.borders
    if origin not in borders or destination not in borders or not interlocking.routes(probe).steps:
        raise InputError(
            f'no route joins "{origin}" and "{destination}". The borders are {quoted(borders)}.'
        )
    return Corridor(
        interlocking, [step.arc for step, _, _ in run_alone(interlocking, probe, 0).steps]
    )


def busiest_corridor(replay: Replay) -> Corridor:
    """The planned route that carries the most train-kilometres, from left to right."""
    network = replay.interlocking.network
    motions = replay.motions or list(replay.timetabled.values())
    uses = Counter(arc.edge for motion in motions for arc in motion.arcs)

    def traffic(arcs: list[Arc]) -> float:
        return sum(uses[arc.edge] * network.edges[arc.edge].length_m for arc in arcs)

    # A corridor passes no node twice, so a train that reverses offers each of its runs.
    runs = [
        m.arcs[a:b] for m in motions for a, b in pairwise(sorted({0, *m.reversals, len(m.arcs)}))
    ]
    arcs = max(runs, key=traffic, default=list(replay.interlocking.onward)[:1])
    for _ in range(2):  # trains that end at a platform should not cut off the line beyond it
        arcs = [arc.reverse() for arc in reversed(_continued(replay.interlocking, arcs, uses))]
    if network.point(arcs[0].start) > network.point(arcs[-1].end):
        arcs = [arc.reverse() for arc in reversed(arcs)]
    return Corridor(replay.interlocking, arcs)


def _continued(interlocking: Interlocking, arcs: list[Arc], uses: Counter[str]) -> list[Arc]:
    """On along the track that most trains use, as far as any does."""
    arcs, seen = list(arcs), {arc.start for arc in arcs}
    while used := [a for a in interlocking.onward[arcs[-1]] if uses[a.edge] and a.end not in seen]:
        arcs.append(max(used, key=lambda arc: uses[arc.edge]))
        seen.add(arcs[-1].start)
    return arcs
