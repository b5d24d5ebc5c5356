"""Which edge a train may take after which: the turn-angle filter."""

import math
from collections.abc import Iterable
from itertools import combinations
from typing import TypeVar

from pointwork.interlocking.network import Arc, Network

_Leg = TypeVar("_Leg")


def derive_moves(network: Network, max_turn_deg: float) -> dict[Arc, list[Arc]]:
    """For each arc, the arcs that may follow it. Every move is two-way."""
    onward: dict[Arc, list[Arc]] = {arc: [] for legs in network.leaving.values() for arc in legs}
    for node in network.nodes:
        for first, second in allowed_pairs(network, node, max_turn_deg):
            onward[first.reverse()].append(second)
            onward[second.reverse()].append(first)
    return onward


def heading_deg(network: Network, leg: Arc) -> float | None:
    """The direction in which a leg is drawn from its start; None if it is drawn as a point."""
    (x, y), *rest = network.polyline(leg)
    away = next((point for point in rest if point != (x, y)), None)
    return None if away is None else math.degrees(math.atan2(away[1] - y, away[0] - x))


def turn_deg(network: Network, first: Arc, second: Arc) -> float:
    """How far a train turns between two legs of a node. 0 is straight on."""
    a, b = heading_deg(network, first), heading_deg(network, second)
    if a is None or b is None:
        return 180.0
    # Rounded, so that a drawn right angle is never a hair under 90.
    return round(abs((a - b) % 360 - 180), 9)


def allowed_pairs(network: Network, name: str, max_turn_deg: float) -> list[tuple[Arc, Arc]]:
    node = network.nodes[name]
    pairs = list(combinations(network.leaving[name], 2))
    if node.moves is not None:
        listed = {frozenset(move) for move in node.moves}
        return [(a, b) for a, b in pairs if frozenset((a.edge, b.edge)) in listed]
    if not network.is_switch(name):
        return pairs
    turns = {pair: turn_deg(network, *pair) for pair in pairs}
    pairs = [pair for pair in pairs if turns[pair] < max_turn_deg]
    if node.kind != "crossing":
        return pairs
    return disjoint(sorted(pairs, key=turns.__getitem__))


def disjoint(pairs: Iterable[tuple[_Leg, _Leg]]) -> list[tuple[_Leg, _Leg]]:
    """Each pair that shares no leg with one kept before it."""
    kept: list[tuple[_Leg, _Leg]] = []
    for pair in pairs:
        if not any(leg in taken for taken in kept for leg in pair):
            kept.append(pair)
    return kept
