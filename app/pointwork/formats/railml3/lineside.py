"""Detectors, speeds, gradients and curves."""

from collections import Counter

from pointwork.formats.notes import Notes
from pointwork.formats.railml3.elements import identity, is_true, number, text
from pointwork.formats.railml3.locations import Locations, Run
from pointwork.formats.railml3.topology import Topology
from pointwork.formats.survey.parts import Detector, Junction, Port, Span, Track
from pointwork.formats.xml_text import Element
from pointwork.model.project import STEEPEST_PERMILLE

_SPEEDS_KMH = (0.1, 2000.0)


def add_detectors(root: Element, topology: Topology, locations: Locations, notes: Notes) -> None:
    for item in root.iter("trainDetectionElement"):
        name = identity(item)
        if text(item, "type").lower().endswith("clearancepoint"):
            notes.left_out("Clearance points detect nothing, and are left out", name)
        elif runs := locations.runs(item):
            notes.read(
                "Track circuits that are given as stretches have a detector at each end", name
            )
            for i, (track, at_m) in enumerate(_outer_ends(runs, topology), 1):
                track.detectors.append(Detector(f"{name}_{i}", at_m))
        elif place := locations.place(item):
            place[0].detectors.append(Detector(name, place[1]))
        else:
            notes.left_out("Detectors with no position on a track are left out", name)


def _outer_ends(runs: list[Run], topology: Topology) -> list[tuple[Track, float]]:
    """Where a circuit ends, other than at the end of the track."""
    ends: list[tuple[Track, float, Junction | None]] = []
    for track, from_m, to_m, _ in runs:
        for at_m in from_m, to_m:
            if 0 < at_m < track.length_m:
                ends.append((track, at_m, None))
            elif junction := topology.junctions.get(Port(track, at_m > 0)):
                ends.append((track, at_m, junction))
    meeting = Counter(junction for _, _, junction in ends)
    return [(track, at_m) for track, at_m, own in ends if own is None or meeting[own] == 1]


def add_speeds(root: Element, locations: Locations, notes: Notes) -> None:
    for item in root.iter("speedSection"):
        name, speed_kmh, runs = identity(item), number(item, "maxSpeed"), locations.runs(item)
        if is_true(item, "isTemporary"):
            notes.left_out("Temporary speed sections are left out", name)
        elif speed_kmh is None or not _SPEEDS_KMH[0] <= speed_kmh <= _SPEEDS_KMH[1] or not runs:
            notes.left_out("Speed sections with no usable speed or extent are left out", name)
        else:
            notes.assumed("A track has its lowest speed, over both directions and all profiles")
            for track, from_m, to_m, _ in runs:
                track.speeds_kmh.append(Span(from_m, to_m, speed_kmh))


def add_curves(root: Element, locations: Locations, notes: Notes) -> None:
    for item in root.iter("horizontalCurve"):
        if text(item, "curveType") == "straight":
            continue
        name, radius_m, runs = identity(item), number(item, "radius"), locations.runs(item)
        if radius_m is None or not runs:
            notes.left_out("Horizontal curves with no usable radius or extent are left out", name)
            continue
        for track, from_m, to_m, _ in runs:
            track.radii_m.append(Span(from_m, to_m, radius_m))


def add_gradients(root: Element, locations: Locations, notes: Notes) -> None:
    for item in root.iter("gradientCurve"):
        name, permille = identity(item), number(item, "gradient")
        if permille is not None and (change := number(item, "deltaGradient")):
            notes.assumed("Gradients that change along their curve have their mean", name)
            permille += change / 2
        runs = locations.runs(item)
        if permille is None or abs(permille) > STEEPEST_PERMILLE or not runs:
            notes.left_out("Gradient curves with no usable gradient or extent are left out", name)
            continue
        if item.find("linearLocation[@applicationDirection='reverse']") is not None:
            permille = -permille
        for track, from_m, to_m, heading in runs:
            track.gradients_permille.append(Span(from_m, to_m, permille * heading))
