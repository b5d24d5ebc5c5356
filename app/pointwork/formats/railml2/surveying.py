"""Turns the infrastructure of a railML 2 file into a survey."""

from collections import Counter
from collections.abc import Iterator

from pointwork.formats.notes import Notes
from pointwork.formats.railml2.changes import add_curves, add_gradients, add_speeds
from pointwork.formats.railml2.drawing import drawing
from pointwork.formats.railml2.elements import flag, headings, label, word
from pointwork.formats.railml2.places import places
from pointwork.formats.railml2.platforms import add_platforms
from pointwork.formats.railml2.topology import Topology
from pointwork.formats.railml2.tracks import DETECTORS, PLACED, RailTrack
from pointwork.formats.survey.cutting import course_between
from pointwork.formats.survey.parts import Detector, Knot, SignalPost, Survey, Track
from pointwork.formats.survey.stretches import point_at
from pointwork.formats.xml_text import Element

_MAIN_FUNCTIONS = ("home", "exit", "blocking", "intermediate")
_BOARDS = ("speed", "milepost", "levelCrossing", "catenary", "line", "braking", "trainRadio")


def survey_of(root: Element, tracks: list[RailTrack], name: str, notes: Notes) -> Survey:
    topology = Topology(tracks, notes)
    _add_signals_and_detectors(topology, notes)
    add_platforms(root, topology, name or "Station", notes)
    add_speeds(root, topology, notes)
    add_gradients(topology, notes)
    add_curves(topology, notes)
    for track, knots in _shared_out(topology, drawing(root, tracks, notes)):
        track.drawn = knots
    for track, knots in _shared_out(topology, places(root, tracks, notes)):
        track.geo = knots
    _report_the_rest(root, tracks, notes)
    return Survey(
        name,
        topology.tracks,
        topology.junctions,
        attribution(root),
        has_all_detectors=any(track.detectors for track in topology.tracks),
        keeps_twin_signals=True,
    )


def attribution(root: Element) -> str:
    return "; ".join(e.text for e in root.iterfind("metadata/rights") if e.text and e.text.strip())


def _add_signals_and_detectors(topology: Topology, notes: Notes) -> None:
    names = Counter(e.get("name") for source in topology.pieces for e, _ in source.placed("signal"))
    marks_main = any(_is_main(e) for source in topology.pieces for e, _ in source.placed("signal"))
    for source in topology.pieces:
        for item, on_source_m in source.placed(*DETECTORS):
            track, at_m = topology.locate(source, on_source_m)
            track.detectors.append(Detector(label(item), at_m))
        for item, on_source_m in source.placed("signal"):
            name = item.get("name", "")
            name = name if name and names[name] == 1 else label(item)
            if (is_main := _is_main(item)) is None and not marks_main:
                notes.assumed("Signals of no stated type count as main signals", name)
            elif not is_main:
                which = "of no stated type" if is_main is None else "other than main signals"
                notes.left_out(f"Signals {which} are left out", name)
                continue
            if not headings(item):
                notes.left_out("Main signals without a direction are left out", name)
            for heading in headings(item):
                track, at_m = topology.locate(source, on_source_m, heading)
                track.signals.append(SignalPost(name, at_m, heading))


def _is_main(signal: Element) -> bool | None:
    """None where the file does not say."""
    if kind := word(signal, "type"):
        return kind in ("main", "combined")
    if function := word(signal, "function"):
        return function in _MAIN_FUNCTIONS
    is_board = flag(signal, "switchable") is False or any(c.tag in _BOARDS for c in signal)
    return False if is_board else None


def _shared_out(
    topology: Topology, lines: dict[RailTrack, list[Knot]]
) -> Iterator[tuple[Track, list[Knot]]]:
    """Each piece's part of the line of its source."""
    for source, line in lines.items():
        for track in topology.pieces[source]:
            yield track, course_between(line, track.origin_m, track.origin_m + track.length_m)
    for track, branch in topology.links() if lines else ():
        yield track, [(0.0, *point_at(lines[branch.track], branch.at_m))] * 2


def _report_the_rest(root: Element, tracks: list[RailTrack], notes: Notes) -> None:
    read = {*PLACED, "trackBegin", "trackEnd"}
    others = Counter(
        str(item.tag)
        for track in tracks
        for item in track.element.iterfind(".//*[@pos]")
        if item.tag not in read
    )
    others.update(str(route.tag) for route in root.iterfind(".//routes/route"))
    if others:
        kinds = ", ".join(f"{count} {tag}" for tag, count in others.most_common())
        notes.left_out(f"Elements that a project has no place for are left out: {kinds}")
    for part in "timetable", "rollingstock":
        if root.find(part) is not None:
            notes.left_out(f"The file's {part} is left out")
    idle = (
        label(owner)
        for track in tracks
        for state in track.element.iterfind(".//states/state[@disabled='true']")
        for owner in state.xpath("../..")
        if owner.tag in read or owner is track.element
    )
    if names := list(idle):
        notes.assumed("What the file marks as disabled is taken to be in use", *names)
