"""The tracks of a railML 2 file and what stands on them, with references resolved."""

import math
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from pointwork.errors import InputError
from pointwork.formats.railml2.notes import Notes
from pointwork.formats.xml_text import Element

_MAIN_FUNCTIONS = ("home", "exit", "blocking", "intermediate")
_DETECTORS = ("trainDetector", "trackCircuitBorder")
_PLACED = ("switch", "crossing", "signal", "platformEdge", "speedChange", "geoMapping", *_DETECTORS)
_LEFT = {"left": 1, "right": -1}


@dataclass(eq=False)
class TrackEnd:
    id: str
    track: "Track" = field(repr=False)
    at_m: float
    inward: int  # 1 at the track's begin, -1 at its end
    buffer: bool
    joins: "TrackEnd | Branch | None" = field(default=None, repr=False)


@dataclass(eq=False)
class Branch:
    """A leg that leaves the track at a switch or crossing."""

    junction: "Junction" = field(repr=False)
    heading: int  # 1 if it leaves towards higher positions, -1 if towards lower
    left: int  # 1 or -1 as seen from the toe; 0 if the file does not say
    joins: TrackEnd | None = field(default=None, repr=False)


@dataclass(eq=False)
class Junction:
    id: str
    track: "Track" = field(repr=False)
    at_m: float
    kind: str  # "switch", "crossing" or "slip"
    branches: list[Branch] = field(default_factory=list)


class MainSignal(NamedTuple):
    id: str
    at_m: float
    heading: int


class PlatformEdge(NamedTuple):
    id: str
    station: str | None
    from_m: float
    to_m: float


class SpeedChange(NamedTuple):
    at_m: float
    heading: int
    profile: str
    speed_kmh: float  # infinite where a restriction ends


@dataclass(eq=False)
class Track:
    """Positions are metres from the track's begin."""

    id: str
    length_m: float
    ends: list[TrackEnd] = field(default_factory=list)
    junctions: list[Junction] = field(default_factory=list)
    signals: list[MainSignal] = field(default_factory=list)
    detectors: list[tuple[str, float]] = field(default_factory=list)
    platforms: list[PlatformEdge] = field(default_factory=list)
    speeds: list[SpeedChange] = field(default_factory=list)
    drawn: list[tuple[float, float, float]] = field(default_factory=list)  # position, x, y


class Names:
    """Hands out ids, numbering those that are taken."""

    def __init__(self, spoken_for: Collection[str] = ()) -> None:
        self._spoken_for = spoken_for
        self._taken: set[str] = set()
        self._repeats: Counter[str] = Counter()

    def claim(self, wanted: str) -> str:
        name = wanted
        while name in self._taken or (name != wanted and name in self._spoken_for):
            self._repeats[wanted] += 1
            name = f"{wanted}_{self._repeats[wanted] + 1}"
        self._taken.add(name)
        return name


def read_tracks(root: Element, notes: Notes) -> list[Track]:
    reader = _Reader(root, notes)
    tracks = [reader.track(element) for element in root.iterfind(".//tracks/track")]
    reader.connect()
    for track in tracks:
        track.junctions = sorted((j for j in track.junctions if j.branches), key=lambda j: j.at_m)
    return tracks


def _number(element: Element, key: str) -> float:
    text = element.get(key)
    try:
        if math.isfinite(value := float(text or "")):
            return value
    except ValueError:
        pass
    found = "is missing" if text is None else f'is "{text}"'
    name = f' "{element.get("id")}"' if element.get("id") else ""
    raise InputError(
        f'line {element.sourceline}, {element.tag!s}{name}: "{key}" {found}. Give a number.'
    )


def _headings(element: Element) -> tuple[int, ...]:
    return {"up": (1,), "down": (-1,), "both": (1, -1)}.get(element.get("dir", ""), ())


def _label(element: Element) -> str:
    return element.get("id") or element.get("name") or f"{element.tag!s}{element.sourceline}"


class _Reader:
    def __init__(self, root: Element, notes: Notes) -> None:
        self._notes = notes
        self._track_names = Names()
        self._ports: dict[TrackEnd | Branch, Element] = {}
        self._stations = {e.get("id"): e.get("name") or _label(e) for e in root.iter("ocp")}
        self._name_count = Counter(
            (e.tag, e.get("name")) for e in root.iter("signal", "platformEdge")
        )
        self._drawn: dict[str | None, tuple[float, float]] = {}
        for visualization in root.findall(".//visualization")[:1]:
            for element in visualization.iter("trackElementVis"):
                if (position := element.find("position")) is not None:
                    # railML's y points up, and a drawing's down.
                    self._drawn[element.get("ref")] = (
                        _number(position, "x"),
                        -_number(position, "y"),
                    )
        self._drawn.pop(None, None)
        if root.find("timetable") is not None:
            notes.add("The file's timetable is left out")

    def track(self, element: Element) -> Track:
        name = self._track_names.claim(_label(element))
        begin, end = (element.find(f"trackTopology/track{side}") for side in ("Begin", "End"))
        if begin is None or end is None:
            raise InputError(f'track "{name}" lacks its trackBegin or trackEnd. Export it again.')
        track = Track(name, _number(end, "pos") - _number(begin, "pos"))
        if track.length_m < 0:
            raise InputError(f'track "{name}" ends before it begins. Correct its "pos" values.')
        at_m = self._positions(element, track, begin) | {begin: 0.0, end: track.length_m}
        track.ends = [self._end(begin, track, 1), self._end(end, track, -1)]
        for item, position_m in at_m.items():
            self._place(item, track, position_m)
            if item.get("id") in self._drawn:
                track.drawn.append((position_m, *self._drawn[item.get("id")]))
        return track

    def _positions(self, element: Element, track: Track, begin: Element) -> dict[Element, float]:
        given = {}
        for item in element.iter(*_PLACED):
            if item.get("pos") is None and item.tag not in ("switch", "crossing"):
                self._notes.add("Items with no position are left out", _label(item))
            else:
                given[item] = _number(item, "pos")

        def all_on_track(zero_m: float) -> bool:
            return all(-1 <= pos - zero_m <= track.length_m + 1 for pos in given.values())

        zero_m = _number(begin, "pos")
        if (
            not all_on_track(zero_m)
            and begin.get("absPos")
            and all_on_track(_number(begin, "absPos"))
        ):
            zero_m = _number(begin, "absPos")
            self._notes.add("Positions are read as mileage, since they lie off the track", track.id)
        positions = {}
        for item, pos in given.items():
            positions[item] = min(max(pos - zero_m, 0.0), track.length_m)
            if abs(positions[item] - (pos - zero_m)) > 1:
                self._notes.add("Moved to the end of their track, from beyond it", _label(item))
        return positions

    def _end(self, element: Element, track: Track, inward: int) -> TrackEnd:
        kinds = ("connection", "bufferStop", "openEnd", "macroscopicNode")
        what = next(element.iter(*kinds), None)
        named = element if what is None or what.tag == "connection" else what
        name = (
            named.get("id") or element.get("id") or f"{track.id}.{'begin' if inward > 0 else 'end'}"
        )
        buffer = what is not None and what.tag == "bufferStop"
        end = TrackEnd(name, track, 0.0 if inward > 0 else track.length_m, inward, buffer)
        if what is None:
            self._notes.add("Track ends of no stated kind are taken as borders", name)
        elif what.tag == "connection":
            self._ports[end] = what
        return end

    def _place(self, item: Element, track: Track, at_m: float) -> None:
        name = item.get("name", "")
        telling = name if name and self._name_count[item.tag, name] == 1 else _label(item)
        if item.tag in ("switch", "crossing"):
            track.junctions.append(self._junction(item, track, at_m))
        elif item.tag in _DETECTORS:
            track.detectors.append((_label(item), at_m))
        elif item.tag == "signal":
            kind = item.get("type") or ("main" if item.get("function") in _MAIN_FUNCTIONS else "")
            if kind not in ("main", "combined"):
                self._notes.add("Signals other than main signals are left out", telling)
            elif not _headings(item):
                self._notes.add("Main signals without a direction are left out", telling)
            else:
                track.signals += [MainSignal(telling, at_m, way) for way in _headings(item)]
        elif item.tag == "platformEdge":
            to_m = at_m + (_number(item, "length") if item.get("length") else 0.0)
            if to_m > track.length_m + 1:
                self._notes.add("Platforms are cut at the end of their track", telling)
            station = self._stations.get(item.get("ocpRef", ""))
            track.platforms.append(PlatformEdge(telling, station, at_m, to_m))
        elif item.tag == "speedChange":
            ended = item.get("vMax", "end") in ("end", "999")
            speed_kmh = math.inf if ended else _number(item, "vMax")
            if speed_kmh < 1:
                self._notes.add("Speed limits below 1 km/h are left out", _label(item))
                return
            profile = item.get("profileRef", "")
            track.speeds += [
                SpeedChange(at_m, way, profile, speed_kmh) for way in _headings(item) or (1, -1)
            ]

    def _junction(self, element: Element, track: Track, at_m: float) -> Junction:
        kind = "slip" if element.get("type") == "doubleSwitchCrossing" else str(element.tag)
        junction = Junction(_label(element), track, at_m, kind)
        if element.get("type") == "simpleSwitchCrossing":
            self._notes.add(
                "Single slips, whose curve the file does not name, are crossings", junction.id
            )
        for connection in element.iterfind("connection"):
            heading = {"outgoing": 1, "incoming": -1}.get(connection.get("orientation", ""), 0)
            left = _LEFT.get(connection.get("course", ""), 0)
            branch = Branch(
                junction, heading, left or -_LEFT.get(element.get("trackContinueCourse", ""), 0)
            )
            junction.branches.append(branch)
            self._ports[branch] = connection
        return junction

    def connect(self) -> None:
        """Join the connections that name each other, and then those named one way only."""
        by_id: dict[str | None, list[TrackEnd | Branch]] = {}
        for port, element in self._ports.items():
            by_id.setdefault(element.get("id"), []).append(port)
        by_id.pop(None, None)
        if repeated := [str(name) for name, ports in by_id.items() if len(ports) > 1]:
            self._notes.add("Connections with a repeated id are paired in file order", *repeated)
        for mutual in (True, False):
            for port, element in self._ports.items():
                for other in by_id.get(element.get("ref"), ()):
                    answers = self._ports[other].get("ref") == element.get("id")
                    if other is port or port.joins or other.joins or (mutual and not answers):
                        continue
                    for a, b in (port, other), (other, port):
                        if isinstance(a, TrackEnd):
                            a.joins, b.joins = b, a
        for port, element in self._ports.items():
            link = f"{_label(element)} -> {element.get('ref')}"
            if isinstance(port, TrackEnd):
                if port.joins is None:
                    self._notes.add("Track ends whose connection leads nowhere are borders", link)
            elif port.joins is None:
                port.junction.branches.remove(port)
                self._notes.add("Switch legs whose connection leads to no track are left out", link)
            elif not port.heading:
                port.heading = port.joins.inward
                self._notes.add("Switch legs with no orientation follow their track", link)
