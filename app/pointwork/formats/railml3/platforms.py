"""Platforms and platform edges, and the operational points that they belong to."""

import math
from collections.abc import Iterator

from pointwork.formats.notes import Notes
from pointwork.formats.railml3.elements import identity, labels, name_of, number, refs, text
from pointwork.formats.railml3.locations import Locations, Run
from pointwork.formats.railml3.topology import Topology
from pointwork.formats.survey.parts import PlatformSpan, Track
from pointwork.formats.xml_text import Element


def add_platforms(root: Element, topology: Topology, locations: Locations, notes: Notes) -> None:
    # In railML 3.1 an edge is a `platform` too, which another one owns.
    items = {identity(item): item for item in root.iter("platform", "platformEdge")}
    parents = {edge: name for name, e in items.items() for edge in refs(e, "ownsPlatformEdge")}
    for name, item in items.items():
        if parent := text(item, "belongsToPlatform") or text(item, "belongsToParent"):
            parents[name] = parent
    runs = {name: _runs(item, locations) for name, item in items.items()}
    lineage = {name: list(_lineage(name, parents)) for name in items}
    wholes = {whole for name in items if runs[name] for whole in lineage[name][1:]}
    edges = [name for name in items if runs[name] and name not in wholes]
    if unplaced := [name for name in items if not runs[name] and name not in wholes]:
        notes.left_out("Platforms with no extent along a track are left out", *unplaced)
    stations = _Stations(root, topology, locations)
    names = labels((items[name], name_of(items[name])) for name in edges)
    served = set()
    for name in edges:
        label = names[items[name]]
        if not (station := stations.owner(lineage[name])):
            if station := stations.around(runs[name]):
                notes.assumed("Platforms that nothing owns join the operational point there", label)
            else:
                whole = items.get(lineage[name][-1], items[name])
                station = name_of(whole) or identity(whole)
                notes.assumed("Platforms at no operational point are stations of their own", label)
        served.add(station)
        for track, from_m, to_m, _ in runs[name]:
            track.platforms.append(PlatformSpan(label, station, from_m, to_m))
    if idle := [station for station in stations.names if station not in served]:
        notes.left_out("Operational points with no platform are left out", *idle)


def _lineage(name: str, parents: dict[str, str]) -> Iterator[str]:
    """An item, and those that it is a part of."""
    seen = set()
    while name and name not in seen:
        seen.add(name)
        yield name
        name = parents.get(name, "")


def _runs(item: Element, locations: Locations) -> list[Run]:
    if runs := locations.runs(item):
        return runs
    lengths_m = (number(length, "value") for length in item.iterfind("length"))
    if (length_m := next(filter(None, lengths_m), 0.0)) > 0 and (place := locations.place(item)):
        track, middle_m, _ = place
        from_m, to_m = middle_m - length_m / 2, middle_m + length_m / 2
        return [Run(track, max(from_m, 0.0), min(to_m, track.length_m), 1)]
    return []


class _Stations:
    def __init__(self, root: Element, topology: Topology, locations: Locations) -> None:
        points = {identity(point): point for point in root.iter("operationalPoint")}
        tracks = {identity(track): track for track in root.iter("track")}
        self.names: list[str] = []
        self._owners: dict[str, str] = {}
        self._on: dict[Track, list[tuple[str, float | None]]] = {}
        for name, point in points.items():
            parent = points.get(text(point, "belongsToParent"), point)
            self.names.append(station := name_of(point) or name_of(parent) or name)
            owned = refs(point, "opEquipment/*")
            self._owners |= dict.fromkeys(owned, station)
            for track, at_m, _, _ in locations.spots(point):
                self._on.setdefault(track, []).append((station, at_m))
            for item in point, *(tracks[ref] for ref in owned if ref in tracks):
                for part in item.iter("spotLocation", "associatedNetElement"):
                    for track in topology.tracks_in(text(part, "netElementRef")):
                        self._on.setdefault(track, []).append((station, None))

    def owner(self, lineage: list[str]) -> str | None:
        return next((self._owners[name] for name in lineage if name in self._owners), None)

    def around(self, runs: list[Run]) -> str | None:
        """The nearest of those on its tracks."""
        found = [
            (math.inf if at_m is None else abs(at_m - (run.from_m + run.to_m) / 2), station)
            for run in runs
            for station, at_m in self._on.get(run.track, ())
        ]
        return min(found, key=lambda pair: pair[0])[1] if found else None
