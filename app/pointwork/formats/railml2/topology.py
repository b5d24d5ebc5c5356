"""Cuts railML tracks at their switches, into the tracks and junctions of a survey."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import get_args

from networkx.utils import UnionFind

from pointwork.formats.notes import Notes
from pointwork.formats.railml2 import extension
from pointwork.formats.railml2.elements import word
from pointwork.formats.railml2.tracks import Branch, Leg, RailTrack, Switch, TrackEnd
from pointwork.formats.survey.parts import Junction, Port, Track
from pointwork.schematic import Hand

_HANDS: dict[str, Hand] = {hand: hand for hand in get_args(Hand)}


class Topology:
    def __init__(self, tracks: list[RailTrack], notes: Notes) -> None:
        self.pieces = {track: _cut(track) for track in tracks}
        self.junctions: list[Junction] = []
        # Where a train goes on from a port if it keeps straight, or runs through to a toe.
        self.onward: dict[Port, Port] = {}
        self._notes = notes
        self._number = {s: i for track in tracks for i, s in enumerate(track.switches)}
        self._links: dict[Branch, Port] = {}
        self._add_ends([end for track in tracks for end in track.ends])
        merged: set[Switch] = set()
        for switch in self._number:
            if (twin := _twin(switch)) is None:
                self._add_switch(switch)
            elif switch not in merged:
                merged.add(twin)
                self._add_halves(switch, twin)

    @property
    def tracks(self) -> list[Track]:
        cut = [piece for own in self.pieces.values() for piece in own]
        return cut + [port.track for port in self._links.values() if port.at_end]

    def links(self) -> Iterator[tuple[Track, Branch]]:
        """The tracks of no length that stand for a connection from one switch to another."""
        return ((port.track, branch) for branch, port in self._links.items() if port.at_end)

    def locate(self, track: RailTrack, at_m: float, heading: int = 1) -> tuple[Track, float]:
        """What stands right at a switch belongs to the piece that leads up to it."""
        bisect = bisect_left if heading > 0 else bisect_right
        piece = self.pieces[track][bisect(track.switches, at_m, key=lambda switch: switch.at_m)]
        return piece, at_m - piece.origin_m

    def port(self, switch: Switch, leg: Leg) -> Port:
        if not isinstance(leg, Branch):
            piece = self.pieces[switch.track][self._number[switch] + (leg > 0)]
            return Port(piece, leg < 0)
        if isinstance(leg.joins, TrackEnd):
            return self._end_port(leg.joins)
        if leg not in self._links:
            assert leg.joins is not None
            link = Track(f"{switch.id}+{leg.joins.switch.id}", 0.0)
            self._links |= {leg: Port(link, False), leg.joins: Port(link, True)}
            self._notes.assumed("Switches that name each other directly lie 1 cm apart", link.id)
        return self._links[leg]

    def _end_port(self, end: TrackEnd) -> Port:
        return Port(self.pieces[end.track][0 if end.inward > 0 else -1], end.inward < 0)

    def _add(self, name: str, ports: list[Port], moves: list[tuple[Port, Port]]) -> None:
        self.junctions.append(Junction(name, ports, moves))
        for a, b in moves:
            self.onward.setdefault(a, b)
            self.onward.setdefault(b, a)

    def _add_ends(self, ends: list[TrackEnd]) -> None:
        joined = self._add_macroscopic_nodes(ends)
        for end in ends:
            port = self._end_port(end)
            if isinstance(end.joins, TrackEnd) and port not in self.onward:
                other = self._end_port(end.joins)
                self._add(end.id, [port, other], [(port, other)])
            elif end.joins is None and end not in joined:
                self.junctions.append(Junction(end.id, [port], buffer=end.kind == "bufferStop"))

    def _add_switch(self, switch: Switch) -> None:
        legs: list[Leg] = [-1, 1, *switch.branches]
        moves = [(self.port(switch, a), self.port(switch, b)) for a, b in switch.moves()]
        self._add(switch.id, [self.port(switch, leg) for leg in legs], moves)
        self.junctions[-1].hands = {self.port(switch, leg): hand for leg, hand in _hands(switch)}

    def _add_halves(self, first: Switch, second: Switch) -> None:
        """One crossing that is written once on each of its two tracks."""
        moves = [(self.port(each, -1), self.port(each, 1)) for each in (first, second)]
        ports = [port for move in moves for port in move]
        for branch in first.branches + second.branches:
            other = branch.joins
            assert isinstance(other, Branch)
            double = branch.switch.element.get("type") == "doubleSwitchCrossing"
            for way in (-1, 1)[: (1 + double) * branch.turns]:
                a = self.port(branch.switch, way * branch.heading)
                b = self.port(other.switch, way * other.heading)
                if (a, b) not in moves and (b, a) not in moves:
                    moves.append((a, b))
        self._add(first.id, ports, moves)
        self._notes.assumed("Crossings that name each other are one", f"{first.id}+{second.id}")

    def _add_macroscopic_nodes(self, ends: list[TrackEnd]) -> set[TrackEnd]:
        """Joins the lines that meet at each. Returns the ends that are no borders."""
        line: UnionFind[RailTrack] = UnionFind()
        meeting: dict[str, list[TrackEnd]] = {}
        for end in ends:
            if end.joins is not None:
                line.union(end.track, end.joins.track)
            elif end.what is not None and end.kind == "macroscopicNode":
                meeting.setdefault(end.what.get("ocpRef") or end.id, []).append(end)
        serves: dict[RailTrack, set[str]] = {}
        for name, own in meeting.items():
            for end in own:
                serves.setdefault(line[end.track], set()).add(name)

        def parallel(a: TrackEnd, b: TrackEnd) -> bool:
            one, other = line[a.track], line[b.track]
            return one is other or (len(serves[one]) > 1 and serves[one] == serves[other])

        joined: set[TrackEnd] = set()
        for name, own in meeting.items():
            pairs = [(a, b) for a, b in combinations(own, 2) if not parallel(a, b)]
            if pairs:
                joined.update(own)
                moves = [(self._end_port(a), self._end_port(b)) for a, b in pairs]
                self._add(name, [self._end_port(end) for end in own], moves)
                self._notes.assumed("Trains pass between all lines at macroscopic nodes", name)
            else:
                text = "Macroscopic nodes where no other line goes on are borders"
                self._notes.assumed(text, *(end.id for end in own))
        return joined


def _cut(track: RailTrack) -> list[Track]:
    cuts_m = [0.0, *(switch.at_m for switch in track.switches), track.length_m]
    one_way = int(track.element.get(extension.ONE_WAY) == "true")
    return [Track(track.id, b - a, origin_m=a, one_way=one_way) for a, b in pairwise(cuts_m)]


def _hands(switch: Switch) -> Iterator[tuple[Leg, Hand]]:
    """A course is seen from the toe. Where the branch is the straight leg, the track turns off."""
    own = _HANDS.get(word(switch.element, "trackContinueCourse"))
    for branch in switch.branches:
        if hand := _HANDS.get(word(branch.what, "course")):
            yield branch, hand
        if own and own != hand and not switch.crosses:
            yield branch.heading, own


def _twin(switch: Switch) -> Switch | None:
    """The crossing on another track, if the two name only each other."""

    def named(own: Switch) -> set[Switch | None]:
        return {b.joins.switch if isinstance(b.joins, Branch) else None for b in own.branches}

    other, *more = named(switch)
    if more or other is None or other is switch or not (switch.crosses and other.crosses):
        return None
    return other if named(other) == {switch} else None
