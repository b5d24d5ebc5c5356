"""The tracks of a railML 2 file as it gives them: with switches along the way."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

from pointwork.errors import InputError
from pointwork.formats.notes import Notes
from pointwork.formats.railml2.elements import flag, label, number, word
from pointwork.formats.unique_ids import UniqueIds
from pointwork.formats.xml_text import Element

DETECTORS = ("trainDetector", "trackCircuitBorder")
PLACED = (
    *("switch", "crossing", "signal", "platformEdge", "crossSection", *DETECTORS),
    *("speedChange", "gradientChange", "radiusChange", "geoMapping"),
)
_LONGEST_M = 1e7


@dataclass(eq=False)
class TrackEnd:
    id: str
    element: Element
    track: "RailTrack" = field(repr=False)
    inward: int  # 1 at the track's begin, -1 at its end
    what: Element | None  # its connection, bufferStop, openEnd or macroscopicNode
    joins: "TrackEnd | Branch | None" = field(default=None, repr=False)

    @property
    def at_m(self) -> float:
        return 0.0 if self.inward > 0 else self.track.length_m

    @property
    def kind(self) -> str:
        return "" if self.what is None else str(self.what.tag)


@dataclass(eq=False)
class Branch:
    """A leg that leaves the track at a switch or crossing."""

    switch: "Switch" = field(repr=False)
    what: Element
    heading: int  # 1 if it leaves towards higher positions, -1 if towards lower
    turns: bool  # whether a train on the switch's own track can turn into it
    joins: "TrackEnd | Branch | None" = field(default=None, repr=False)

    @property
    def track(self) -> "RailTrack":
        return self.switch.track

    @property
    def at_m(self) -> float:
        return self.switch.at_m


Leg = Branch | int  # a number is the switch's own track, by its heading from the switch


@dataclass(eq=False)
class Switch:
    """A switch, a crossing or a slip."""

    id: str
    element: Element
    track: "RailTrack" = field(repr=False)
    at_m: float
    branches: list[Branch] = field(default_factory=list)

    @property
    def crosses(self) -> bool:
        return self.element.tag == "crossing"

    def moves(self) -> Iterator[tuple[Leg, Leg]]:
        """The straight ones come first."""
        yield -1, 1
        if self.crosses:
            pairs = list(combinations(self.branches, 2))
            yield from ((a, b) for a, b in pairs if len(pairs) == 1 or a.heading != b.heading)
        yield from ((-branch.heading, branch) for branch in self.branches if branch.turns)


@dataclass(eq=False)
class RailTrack:
    """Positions are metres from the track's begin."""

    id: str
    element: Element
    length_m: float
    ends: list[TrackEnd] = field(default_factory=list)
    switches: list[Switch] = field(default_factory=list)  # in order along the track
    items: dict[Element, float] = field(default_factory=dict)  # what stands on it, and where

    def placed(self, *tags: str) -> Iterator[tuple[Element, float]]:
        return ((item, at_m) for item, at_m in self.items.items() if item.tag in tags)


def read_tracks(root: Element, notes: Notes) -> list[RailTrack]:
    names = UniqueIds()
    return [_track(e, names.claim(label(e)), notes) for e in root.iterfind(".//tracks/track")]


def _track(element: Element, name: str, notes: Notes) -> RailTrack:
    begin, end = (element.find(f"trackTopology/track{side}") for side in ("Begin", "End"))
    if begin is None or end is None:
        raise InputError(f'track "{name}" lacks its trackBegin or trackEnd. Export it again.')
    track = RailTrack(name, element, number(end, "pos") - number(begin, "pos"))
    if track.length_m < 0:
        raise InputError(f'track "{name}" ends before it begins. Correct its "pos" values.')
    if track.length_m > _LONGEST_M:
        raise InputError(f'track "{name}" is over 10,000 km long. Give "pos" in metres.')
    track.items = _positions(track, begin, notes)
    track.ends = [_end(begin, track, 1, notes), _end(end, track, -1, notes)]
    switches = (_switch(e, track, at_m, notes) for e, at_m in track.placed("switch", "crossing"))
    track.switches = sorted(switches, key=lambda switch: switch.at_m)
    return track


def _positions(track: RailTrack, begin: Element, notes: Notes) -> dict[Element, float]:
    given = {}
    for item in track.element.iter(*PLACED):
        if item.get("pos") is None and item.tag not in ("switch", "crossing"):
            notes.left_out("Items with no position are left out", label(item))
        else:
            given[item] = number(item, "pos")

    def all_on_track(zero_m: float) -> bool:
        return all(-1 <= pos - zero_m <= track.length_m + 1 for pos in given.values())

    zero_m = number(begin, "pos")
    if not all_on_track(zero_m) and begin.get("absPos") and all_on_track(number(begin, "absPos")):
        zero_m = number(begin, "absPos")
        notes.repaired("Positions are read as mileage, since they lie off the track", track.id)
    positions = {}
    for item, pos in given.items():
        positions[item] = min(max(pos - zero_m, 0.0), track.length_m)
        if abs(positions[item] - (pos - zero_m)) > 1:
            notes.repaired("Moved to the end of their track, from beyond it", label(item))
    return positions


def _end(element: Element, track: RailTrack, inward: int, notes: Notes) -> TrackEnd:
    what = next(element.iter("connection", "bufferStop", "openEnd", "macroscopicNode"), None)
    named = element if what is None or what.tag == "connection" else what
    name = named.get("id") or element.get("id") or f"{track.id}.{'begin' if inward > 0 else 'end'}"
    if what is None:
        notes.assumed("Track ends of no stated kind are taken as borders", name)
    return TrackEnd(name, element, track, inward, what)


def _switch(element: Element, track: RailTrack, at_m: float, notes: Notes) -> Switch:
    switch = Switch(label(element), element, track, at_m)
    connections = element.findall("connection")
    kind = word(element, "type")
    if kind == "simpleswitchcrossing" and switch.crosses:
        turning = _curve_of_single_slip(switch, connections, notes)
    elif kind == "doubleswitchcrossing" or not switch.crosses:
        turning = [each for each in connections if flag(each, "passable") is not False]
        if len(turning) < len(connections):
            notes.read("No move turns into the legs that are not passable at", switch.id)
    else:
        turning = [each for each in connections if not kind and flag(each, "passable")]
    for each in connections:
        heading = {"outgoing": 1, "incoming": -1}.get(word(each, "orientation"), 0)
        switch.branches.append(Branch(switch, each, heading, each in turning))
    return switch


def _curve_of_single_slip(slip: Switch, connections: list[Element], notes: Notes) -> list[Element]:
    """The connection that the slip's own track turns into."""
    passable = [each for each in connections if flag(each, "passable")]
    open_ = [each for each in connections if flag(each, "passable") is not False]
    for named in passable, open_:
        if len(named) == 1:
            return named
    curved = [each for each in open_ if each.get("radius") and number(each, "radius")]
    if len(curved) == 1:
        notes.assumed("Single slips turn into the one leg that has a radius", slip.id)
        return curved
    notes.assumed("Single slips, whose curve the file does not name, are crossings", slip.id)
    return []
