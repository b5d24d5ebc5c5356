"""Where an item lies: by `pos`, else by its intrinsic coordinate, else by its mileage."""

from typing import NamedTuple

from pointwork.formats.notes import Notes
from pointwork.formats.railml3.elements import identity, number, text
from pointwork.formats.railml3.mileage import Mileage
from pointwork.formats.railml3.topology import Topology
from pointwork.formats.survey.parts import Track
from pointwork.formats.xml_text import Element

_ROUNDING_M = 0.5
_HEADINGS = {"normal": 1, "reverse": -1}


class Spot(NamedTuple):
    track: Track
    at_m: float | None  # None where the location names only its netElement
    heading: int  # 0 for both
    location: Element


class Run(NamedTuple):
    """The part of a linear location on one track."""

    track: Track
    from_m: float
    to_m: float  # never less than `from_m`
    heading: int  # the way in which the location runs


class Locations:
    def __init__(self, topology: Topology, mileage: Mileage, notes: Notes) -> None:
        self._topology, self._mileage, self._notes = topology, mileage, notes

    def spots(self, item: Element) -> list[Spot]:
        """Those on the micro level."""
        spots = []
        for location in item.iterfind("spotLocation"):
            if track := self._track(item, location):
                heading = _HEADINGS.get(text(location, "applicationDirection").lower(), 0)
                spots.append(
                    Spot(track, self._position_m(item, track, location), heading, location)
                )
        return spots

    def place(self, item: Element) -> tuple[Track, float, int] | None:
        """The first spot that has a position, with its heading."""
        placed = ((s.track, s.at_m, s.heading) for s in self.spots(item) if s.at_m is not None)
        return next(placed, None)

    def runs(self, item: Element) -> list[Run]:
        for tag in "linearLocation", "areaLocation":
            if runs := [run for own in item.iterfind(tag) for run in self.runs_of(item, own)]:
                return runs
        return []

    def runs_of(self, item: Element, location: Element) -> list[Run]:
        runs = []
        parts = location.findall("associatedNetElement")
        for part in sorted(parts, key=lambda part: number(part, "sequence") or 0):
            if not (track := self._track(item, part)):
                continue
            heading = -1 if text(part, "keepsOrientation").lower() in ("false", "0") else 1
            begin_m, end_m = (self._position_m(item, track, part, end) for end in ("Begin", "End"))
            first_m, last_m = (0.0, track.length_m)[::heading]
            begin_m = first_m if begin_m is None else begin_m
            end_m = last_m if end_m is None else end_m
            # Against the netElement, producers write the two ends in either order.
            runs.append(
                Run(track, end_m, begin_m, -1)
                if begin_m > end_m
                else Run(track, begin_m, end_m, heading)
            )
        return runs

    def _track(self, item: Element, location: Element) -> Track | None:
        name = text(location, "netElementRef")
        if name not in self._topology.tracks and name not in self._topology.coarse:
            lack = f'There is no netElement "{name}", so locations on it are left out'
            self._notes.left_out(lack, identity(item))
        return self._topology.tracks.get(name)

    def _position_m(
        self, item: Element, track: Track, location: Element, end: str = ""
    ) -> float | None:
        at_m = number(location, f"pos{end}")
        if at_m is None and (share := number(location, f"intrinsicCoord{end}")) is not None:
            at_m = share * track.length_m
        for coordinate in location.iterfind(f"linearCoordinate{end}"):
            if at_m is None:
                at_m = self._mileage.position_m(track, coordinate)
                if at_m is None:
                    lack = "Mileage that its netElement does not share is left out"
                    self._notes.left_out(lack, identity(item))
        if at_m is None:
            return None
        if not -_ROUNDING_M <= at_m <= track.length_m + _ROUNDING_M:
            moved = "Positions beyond the end of their netElement move to that end"
            self._notes.repaired(moved, identity(item))
        return min(max(at_m, 0.0), track.length_m)
