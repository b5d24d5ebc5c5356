"""The line along which a time-distance diagram measures, and where other tracks fall on it."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from shapely import LineString, Point

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc
from pointwork.plan.motion import Motion
from pointwork.plan.replay import Replay


class Landmark(NamedTuple):
    at_m: float
    name: str
    kind: str  # "end", "station" or "signal"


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
        self._drawn = LineString([network.point(node) for node in self.nodes])
        self._drawn_at = [self._drawn.project(Point(network.point(node))) for node in self.nodes]

    def place(self, motion: Motion, positions_m: Sequence[float]) -> list[float]:
        """Where positions on a train's route fall on the corridor.

        A detour is stretched to fit between the nodes that it shares with the corridor. Beyond the
        first and the last of those, distances are true.
        """
        anchors = [
            (own_m, self.at_m[node])
            for node, own_m in zip(motion.nodes, motion.node_m, strict=True)
            if node in self.at_m
        ] or [self._nearest(motion)]
        if len(anchors) > 1:
            onward = anchors[-1][1] > anchors[0][1]
        else:
            onward = self._beside(motion.nodes[-1]) >= self._beside(motion.nodes[0])
        own_m, corridor_m = np.array(anchors).T
        positions = np.asarray(positions_m)
        beyond_m = positions - positions.clip(own_m[0], own_m[-1])
        placed = np.interp(positions, own_m, corridor_m) + (beyond_m if onward else -beyond_m)
        return [float(at_m) for at_m in placed]

    def landmarks(self, replay: Replay) -> list[Landmark]:
        """The most important first."""
        marks = [Landmark(self.at_m[node], node, "end") for node in (self.nodes[0], self.nodes[-1])]
        middles_m = {arc.edge: (self.at_m[arc.start] + self.at_m[arc.end]) / 2 for arc in self.arcs}
        stations: dict[str, list[float]] = {}
        for platform in replay.project.platforms:
            found_m = [middles_m[edge] for edge in platform.edges if edge in middles_m]
            stations.setdefault(platform.station, []).extend(found_m)
        marks += [
            Landmark(float(np.mean(at)), name, "station") for name, at in stations.items() if at
        ]
        signals: dict[str, list[str]] = {}
        for signal in replay.project.signals:
            if signal.node in self.at_m:
                signals.setdefault(signal.node, []).append(signal.id)
        return marks + [
            Landmark(self.at_m[n], ", ".join(ids), "signal") for n, ids in signals.items()
        ]

    def _beside(self, node: str) -> float:
        along = self._drawn.project(Point(self._network.point(node)))
        return float(np.interp(along, self._drawn_at, list(self.at_m.values())))

    def _nearest(self, motion: Motion) -> tuple[float, float]:
        """An anchor for a train on a track of its own, from the drawing."""
        inner = range(1, len(motion.nodes) - 1) or range(len(motion.nodes))
        i = min(
            inner, key=lambda i: self._drawn.distance(Point(self._network.point(motion.nodes[i])))
        )
        return motion.node_m[i], self._beside(motion.nodes[i])


def busiest_corridor(replay: Replay) -> Corridor:
    """The planned route that carries the most train-kilometres, from left to right."""
    network = replay.interlocking.network
    uses = Counter(arc.edge for motion in replay.motions for arc in motion.arcs)

    def traffic(motion: Motion) -> float:
        return sum(uses[arc.edge] * network.edges[arc.edge].length_m for arc in motion.arcs)

    arcs = max(replay.motions, key=traffic).arcs
    if network.point(arcs[0].start) > network.point(arcs[-1].end):
        arcs = [arc.reverse() for arc in reversed(arcs)]
    return Corridor(replay.interlocking, arcs)
