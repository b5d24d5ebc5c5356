"""Imports railML 3 infrastructure."""

from pointwork.errors import counted
from pointwork.formats.notes import Notes
from pointwork.formats.opened import Opened
from pointwork.formats.railml3.branches import add_branches
from pointwork.formats.railml3.coordinates import Coordinates
from pointwork.formats.railml3.courses import set_map
from pointwork.formats.railml3.drawing import set_drawing, visualizations
from pointwork.formats.railml3.elements import identity, text
from pointwork.formats.railml3.junctions import finish_junctions
from pointwork.formats.railml3.lengths import set_lengths
from pointwork.formats.railml3.lineside import add_curves, add_detectors, add_gradients, add_speeds
from pointwork.formats.railml3.locations import Locations
from pointwork.formats.railml3.mileage import Mileage
from pointwork.formats.railml3.platforms import add_platforms
from pointwork.formats.railml3.signals import add_signals
from pointwork.formats.railml3.topology import read_topology
from pointwork.formats.survey.assembly import assemble
from pointwork.formats.survey.parts import Survey
from pointwork.formats.xml_text import Element

_READ = {
    *("borders", "bufferStops", "crossings", "gradientCurves", "operationalPoints"),
    *("platformEdges", "platforms", "signalsIS", "speeds", "switchesIS", "tracks"),
    *("horizontalCurves", "trainDetectionElements"),
}


def read_railml3(root: Element, name: str) -> Opened:
    """`name` serves where the file gives no title."""
    notes = Notes()
    topology = read_topology(root, notes)
    mileage, coordinates = Mileage(root, topology, notes), Coordinates(root, topology, notes)
    views = visualizations(root, topology)
    set_lengths(root, topology, mileage, coordinates, views[0].courses if views else {}, notes)
    locations = Locations(topology, mileage, notes)
    add_signals(root, locations, notes)
    add_detectors(root, topology, locations, notes)
    add_platforms(root, topology, locations, notes)
    add_speeds(root, locations, notes)
    add_branches(root, topology, notes)
    add_gradients(root, locations, notes)
    add_curves(root, locations, notes)
    set_map(root, topology, locations, coordinates, notes)
    set_drawing(root, topology, locations, views, coordinates.on_plane(), notes)
    tracks, junctions = list(topology.elements), list(dict.fromkeys(topology.junctions.values()))
    detectors = sum(len(track.detectors) for track in tracks)
    notes.read(f"{counted(len(tracks), 'netElement')} and {counted(detectors, 'detector')}")
    survey = Survey(
        _title(root, name),
        tracks,
        junctions,
        attribution=" ".join(root.findtext("metadata/rights", "").split()),
        has_all_detectors=detectors >= max(sum(len(own.ports) > 2 for own in junctions), 1),
    )
    finish_junctions(root, topology, locations, survey, notes)
    _note_unread(root, notes)
    return assemble(survey, "railML 3", notes)


def _title(root: Element, name: str) -> str:
    title = " ".join(root.findtext("metadata/title", "").split())
    is_path = "\\" in title or title.lower().endswith((".xml", ".railml"))
    return title if title and not is_path else name[:1].upper() + name[1:]


def _note_unread(root: Element, notes: Notes) -> None:
    groups = (group for own in root.iter("functionalInfrastructure", "geometry") for group in own)
    parts = (*groups, *root.iterfind("timetable"), *root.iterfind("rollingstock"))
    if unread := [str(part.tag) for part in parts if len(part) and part.tag not in _READ]:
        notes.left_out("These parts of the file are not read", *unread)
    if root.find("interlocking/*") is not None:
        notes.left_out(
            "Of the interlocking, only the functions of signals are read: "
            "routes and track circuits follow from the layout"
        )
    for state in root.iter("elementState"):
        if text(state, "value") != "operational" and (owner := state.getparent()) is not None:
            name = text(state, "refersToElement") or identity(owner)
            notes.assumed("Items that are not marked as operational count as if they were", name)
