"""Proposes home, exit and block signals for track that has none."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, pairwise

from pointwork.editing.track.draft import Draft
from pointwork.interlocking.derive import Interlocking, derive
from pointwork.interlocking.network import Arc
from pointwork.model.geometry import line_length
from pointwork.model.project import Project, Signal

BLOCK_M = 1500.0
# A track between two switches needs this much room clear of both, or it is a mere link.
STANDING_ROOM_M = 150.0
_SHORTEST_APPROACH_M = 20.0
_SAME_SPOT_M = 30.0


class _Stretch:
    """Plain track from one switch or end to the next, in one direction."""

    def __init__(
        self, interlocking: Interlocking, arcs: list[Arc], platform_edges: set[str]
    ) -> None:
        network = interlocking.network
        self.arcs = arcs
        self.node_m = [0.0, *accumulate(network.edges[arc.edge].length_m for arc in arcs)]
        self.length_m = self.node_m[-1]
        starts = list(zip(arcs, self.node_m, strict=False))
        self.signals_m = [at_m for arc, at_m in starts if network.signal_into(arc)]
        self.platform_end_m = max(
            (
                at_m
                for arc, at_m in zip(arcs, self.node_m[1:], strict=True)
                if arc.edge in platform_edges
            ),
            default=None,
        )
        self.bends_m = [
            at_m
            + network.edges[arc.edge].length_m * line_length(line[:i]) / (line_length(line) or 1)
            for arc, at_m in starts
            for line in [network.polyline(arc)]
            for i in range(2, len(line))
        ]


def place_signals(project: Project) -> Project:
    interlocking = derive(project)
    draft = Draft(project)
    wanted: list[tuple[str, float, bool, str]] = []  # edge, share of it, forward, name prefix
    for stretch in _stretches(project, interlocking):
        for at_m, prefix in _proposals(project, interlocking, stretch):
            i = bisect_right(stretch.node_m, at_m + 1e-6) - 1
            arc = stretch.arcs[i]
            edge = draft.edges[arc.edge]
            share = (at_m - stretch.node_m[i]) / edge.length_m
            forward = arc.start == edge.from_
            wanted.append((edge.id, share if forward else 1 - share, forward, prefix))

    # From the far end of each edge backwards, since the near part of a split keeps the edge's id.
    placed, left = [], dict.fromkeys(draft.edges, 1.0)
    for name, share, forward, prefix in sorted(wanted, key=lambda w: -w[1]):
        behind = draft.edges[name].from_
        node = draft.node_along(name, min(share / (left[name] or 1), 1.0))
        left[name] = share
        if len(draft.legs[node]) == 2:
            other = next(leg for leg in draft.legs[node] if leg != name)
            governed = name if forward == (node == behind) else other
            signal = Signal(id=draft.fresh("signal", "new"), node=node, edge=governed)
            draft.put_signal(signal)
            placed.append((draft.point(node), prefix, signal.id))
    for _, prefix, provisional in sorted(placed):  # numbered from left to right
        signal = draft.signals[provisional]
        draft.remove_signal(provisional)
        draft.put_signal(
            Signal(id=draft.fresh("signal", prefix), node=signal.node, edge=signal.edge)
        )
    return draft.finish()


def _stretches(project: Project, interlocking: Interlocking) -> Iterator[_Stretch]:
    leaving = interlocking.network.leaving
    platform_edges = {edge for platform in project.platforms for edge in platform.edges}
    for legs in leaving.values():
        for arc in legs if len(legs) != 2 else ():
            arcs = [arc]
            while len(onward := leaving[arcs[-1].end]) == 2:
                arcs.append(next(leg for leg in onward if leg.edge != arcs[-1].edge))
            yield _Stretch(interlocking, arcs, platform_edges)


def _proposals(
    project: Project, interlocking: Interlocking, stretch: _Stretch
) -> Iterator[tuple[float, str]]:
    """Where the stretch needs signals in its direction, and what they are called."""
    network, reach_m = interlocking.network, project.settings.switch_reach_m
    origin, goal = stretch.arcs[0].start, stretch.arcs[-1].end
    signals_m = stretch.signals_m.copy()
    clear_from_m = reach_m if network.is_switch(origin) else 0.0
    guarded = any(at_m > stretch.length_m - BLOCK_M for at_m in signals_m)
    if network.is_switch(goal) and not guarded:
        at_m = _clear_of_switch_m(stretch, reach_m)
        needed_m = STANDING_ROOM_M if network.is_switch(origin) else _SHORTEST_APPROACH_M
        if at_m is not None and (at_m - clear_from_m >= needed_m or stretch.platform_end_m):
            facing = len(interlocking.onward[stretch.arcs[-1]]) > 1
            home = (facing or network.is_border(origin)) and stretch.platform_end_m is None
            signals_m.append(at_m)
            yield at_m, "H" if home else "X"
    # Measured between the switches' circuits, so that the two directions share their joints.
    clear_to_m = stretch.length_m - (reach_m if network.is_switch(goal) else 0.0)
    for from_m, to_m in pairwise(sorted({clear_from_m, *signals_m, clear_to_m})):
        blocks = math.floor((to_m - from_m) / BLOCK_M + 1e-9)
        for k in range(1, blocks):
            yield _on_joint_if_near(stretch, from_m + (to_m - from_m) * k / blocks), "B"


def _clear_of_switch_m(stretch: _Stretch, reach_m: float) -> float | None:
    at_m = stretch.length_m - reach_m
    # Where a loop bends towards its switch, the signal stands on the straight before the bend.
    bends_m = [bend_m for bend_m in stretch.bends_m if at_m - reach_m <= bend_m < at_m]
    joints_m = [
        joint_m for joint_m in stretch.node_m[1:-1] if at_m - _SAME_SPOT_M <= joint_m <= at_m
    ]
    at_m = max(joints_m or bends_m or [at_m])
    at_m = max(at_m, stretch.platform_end_m or 0.0)  # a train at the platform has not passed it
    return at_m if 1 <= at_m <= stretch.length_m - 1 else None


def _on_joint_if_near(stretch: _Stretch, at_m: float) -> float:
    nearest_m = min(stretch.node_m, key=lambda joint_m: abs(joint_m - at_m))
    return nearest_m if abs(nearest_m - at_m) <= _SAME_SPOT_M else at_m
