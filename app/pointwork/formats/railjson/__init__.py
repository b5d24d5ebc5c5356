"""Imports RailJSON, the infrastructure format of OSRD."""

from typing import Any

from pointwork.errors import InputError, counted
from pointwork.formats.notes import Notes
from pointwork.formats.opened import Opened
from pointwork.formats.railjson.lineside import add_detectors, add_signals, add_speeds
from pointwork.formats.railjson.schema import Infrastructure
from pointwork.formats.railjson.stations import add_platforms
from pointwork.formats.railjson.switches import read_junctions
from pointwork.formats.railjson.tracks import Tracks
from pointwork.formats.survey.assembly import assemble
from pointwork.formats.survey.cutting import Cutter
from pointwork.formats.survey.parts import Survey
from pointwork.model.decoding import decode


def read_railjson(document: dict[str, Any], name: str) -> Opened:
    """RailJSON has no title, so the project takes `name`."""
    document = {key: value for key, value in document.items() if value is not None}
    _refuse_others(document)
    file = decode(document, Infrastructure)
    notes = Notes()
    tracks = Tracks(file.track_sections, notes)
    junctions = read_junctions(file, tracks, notes)
    survey = Survey(name[:1].upper() + name[1:], list(tracks.by_id.values()), junctions)
    add_signals(file, tracks, notes)
    add_detectors(file, tracks)
    add_speeds(file, tracks, notes)
    add_platforms(file, tracks, survey, notes)
    switches = sum(len(junction.ports) > 2 for junction in junctions)
    survey.has_all_detectors = len(file.detectors) >= max(switches, 1)
    cutter = Cutter(survey, notes)
    for buffer in file.buffer_stops:
        if place := tracks.place(buffer.id, buffer.track, buffer.position):
            cutter.buffer_stop(buffer.id, *place)
    cutter.finish()
    notes.read(
        f"{counted(len(file.track_sections), 'track section')}, "
        f"{counted(len(file.detectors), 'detector')} and "
        f"{counted(len(file.operational_points), 'operational point')}"
    )
    _note_unread(document, file, notes)
    return assemble(survey, "RailJSON", notes)


def _refuse_others(document: dict[str, Any]) -> None:
    if "track_sections" not in document:
        raise InputError(
            "this is RailJSON with no track sections, not infrastructure. "
            'Name the infrastructure file, which has "track_sections".'
        )
    version = str(document.get("version", "3"))
    if version.partition(".")[0] != "3":
        raise InputError(
            f"this is RailJSON {version[:20]}, and Pointwork reads RailJSON 3. "
            "Export it in that version."
        )


def _note_unread(document: dict[str, Any], file: Infrastructure, notes: Notes) -> None:
    if document.get("routes"):
        notes.left_out("The listed routes are left out: routes follow from switches and signals")
    read = {"version", "routes", *Infrastructure.__struct_fields__}
    unread = [key for key, value in document.items() if value and key not in read]
    for key in "loading_gauge_limits", "sch":
        if any(getattr(section, key) for section in file.track_sections):
            unread.append(key)
    if unread:
        notes.left_out("These keys are not read", *unread)
