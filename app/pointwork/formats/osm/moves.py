"""The moves through a node, from the directions of its legs and from its tags."""

from itertools import combinations
from statistics import fmean

from pointwork.errors import InputError
from pointwork.formats.notes import Notes
from pointwork.formats.osm.runs import SHARPEST_KINK_DEG, Network
from pointwork.formats.osm.tags import Tags
from pointwork.formats.survey.parts import Port
from pointwork.interlocking.moves import disjoint

Move = tuple[Port, Port]

_SHARPEST_TURN_DEG = 89.0
_STRAIGHT_DEG = 45.0
# Slips are built at about 1 in 9. The diamond of a scissors crossover has twice that angle.
_STEEPEST_SLIP_DEG = 10.0
_MOST_LEGS = 64


class Meeting:
    """The legs at one node. Notes call it `name`."""

    def __init__(self, network: Network, node: int, tags: Tags, name: str, notes: Notes) -> None:
        self._network, self._tags, self._name, self._notes = network, tags, name, notes
        self._ports = network.ports[node]
        if len(self._ports) > _MOST_LEGS:
            raise InputError(
                f"node {node}: {len(self._ports)} tracks meet here, and a switch may have "
                f"{_MOST_LEGS}. Mend the map, or crop the node away."
            )
        self._bearings = {port: network.bearing(port) for port in self._ports}

    def moves(self) -> list[Move]:
        kind = self._tags.get("railway")
        pairs = sorted(combinations(self._ports, 2), key=self._turn)
        if len(self._ports) == 2:
            is_open = kind != "buffer_stop" and self._turn(pairs[0]) <= 180 - SHARPEST_KINK_DEG
            return pairs if is_open else []
        possible = [pair for pair in pairs if self._turn(pair) < _SHARPEST_TURN_DEG]
        if not possible:
            return []
        if kind == "buffer_stop":
            self._notes.left_out("Buffer stops on a switch are left out", self._name)
        if straight := self._diamond():
            return straight + self._slips(straight)
        if kind == "railway_crossing" or kind == "turntable":
            if kind == "turntable":
                self._notes.assumed("Turntables are run straight across", self._name)
            return disjoint([pair for pair in possible if self._turn(pair) < _STRAIGHT_DEG])
        if kind != "switch":
            self._notes.assumed("Untagged nodes where track forks are switches", self._name)
        return self._between_sides(possible[0])

    def _bend(self, move: Move) -> float:
        """Degrees to the left, for a train from the first leg to the second."""
        return (self._bearings[move[1]] - self._bearings[move[0]]) % 360 - 180

    def _turn(self, move: Move) -> float:
        return abs(self._bend(move))

    def _between_sides(self, axis: Move) -> list[Move]:
        """A train passes from one side of a switch to the other, and never back to its own."""
        near = [
            port
            for port in self._ports
            if self._turn((port, axis[0])) > self._turn((port, axis[1]))
        ]
        pairs = ((a, b) for a in near for b in self._ports if b not in near)
        return [pair for pair in pairs if self._turn(pair) < _SHARPEST_TURN_DEG]

    def _diamond(self) -> list[Move]:
        """The two straight moves, if two tracks cross here."""
        if len(self._ports) != 4:
            return []
        a, b, c, d = self._ports
        pairings = [(a, b), (c, d)], [(a, c), (b, d)], [(a, d), (b, c)]
        best = min(pairings, key=lambda moves: sum(self._turn(move) ** 2 for move in moves))
        return best if max(map(self._turn, best)) < _STRAIGHT_DEG else []

    def _slips(self, straight: list[Move]) -> list[Move]:
        (a, b), (c, d) = straight
        if self._turn((a, d)) > self._turn((a, c)):
            c, d = d, c
        curves = [move for move in ((a, d), (c, b)) if self._turn(move) < _SHARPEST_TURN_DEG]
        kind, form = self._tags.get("railway"), self._tags.get("railway:switch")
        if form == "single_slip" and curves:
            return [self._single_slip(curves)]
        if form == "double_slip":
            return curves
        if kind in ("railway_crossing", "turntable"):
            return []
        if kind == "switch":
            self._notes.assumed("Switches with two legs each way are double slips", self._name)
            return curves
        ways = [self._network.way(port).tags for port in self._ports]
        is_scissors = all(tags.get("service") == "crossover" for tags in ways)
        is_flat = bool(curves) and fmean(map(self._turn, curves)) < _STEEPEST_SLIP_DEG
        if is_flat and not is_scissors:
            text = f"Untagged crossings flatter than {_STEEPEST_SLIP_DEG:g}° are double slips"
            self._notes.assumed(text, self._name)
            return curves
        self._notes.assumed(
            "Untagged crossings that are steep, or of two crossovers, have no slips", self._name
        )
        return []

    def _single_slip(self, curves: list[Move]) -> Move:
        """One node cannot show on which side the curve lies, so this is a reasoned guess."""
        network = self._network
        through = [(a, b) for a, b in curves if network.way(a).id == network.way(b).id]
        along = [
            (a, b) if network.way_arrives(a) else (b, a)
            for a, b in curves
            if network.way_arrives(a) != network.way_arrives(b)
        ]
        side = self._tags.get("railway:turnout_side")
        to_side = [m for m in along if side == ("left" if self._bend(m) > 0 else "right")]
        if len(through) == 1:
            move, reason = through[0], "that a way follows"
        elif len(to_side) == 1:
            move, reason = to_side[0], "to their turnout_side, seen along their ways"
        else:
            move, reason = min(curves, key=self._turn), "that is gentler, as the map gives no side"
        self._notes.assumed(f"Single slips have the curve {reason}", self._name)
        return move
