"""Names the junctions after their switches, joins crossings, and ends the tracks."""

from pointwork.formats.notes import Notes
from pointwork.formats.railml3.elements import identity, is_true, text
from pointwork.formats.railml3.locations import Locations
from pointwork.formats.railml3.topology import Topology
from pointwork.formats.survey.cutting import Cutter
from pointwork.formats.survey.parts import Junction, Port, Survey, Track
from pointwork.formats.xml_text import Element

_Place = tuple[Track, float]


def finish_junctions(
    root: Element, topology: Topology, locations: Locations, survey: Survey, notes: Notes
) -> None:
    # Cuts shorten the tracks that locations are measured on, so all is located first.
    crossings = {identity(e): _places(e, topology, locations) for e in root.iter("crossing")}
    borders = [item for item in root.iter("border") if is_true(item, "isOpenEnd")]
    ends = [(e, _end(e, topology, locations)) for e in (*root.iter("bufferStop"), *borders)]
    named = _name_switches(root, topology, locations, notes)
    for junction in survey.junctions:
        junction.id = named.get(junction, junction.id)
    cutter = Cutter(survey, notes)
    for name, places in crossings.items():
        found = (cutter.junction_at(name, *place) for place in places)
        joints = [junction for junction in dict.fromkeys(found) if junction]
        if sum(len(junction.ports) for junction in joints) > 2:
            cutter.merge(name, joints)
        else:
            notes.left_out("Crossings that lie on fewer than two tracks are left out", name)
    for junction in dict.fromkeys(cutter.junctions.values()):
        if len(junction.ports) > 2 and junction not in named and junction.id not in crossings:
            note = "Tracks meet with no switchIS or crossing. They make one, named by a netRelation"
            notes.assumed(note, junction.id)
    for item, place in ends:
        if place and item.tag == "bufferStop":
            cutter.buffer_stop(identity(item), *place)
        elif place and (port := cutter.free_end(*place)):
            cutter.end(identity(item), port, buffer=False)
        else:
            note = "Buffer stops and open ends that are at no end of a track are left out"
            notes.left_out(note, identity(item))
    if inner := [identity(item) for item in root.iter("border") if not is_true(item, "isOpenEnd")]:
        notes.left_out("Borders that are not open ends are left out", *inner)
    cutter.finish()


def _name_switches(
    root: Element, topology: Topology, locations: Locations, notes: Notes
) -> dict[Junction, str]:
    named: dict[Junction, str] = {}
    # A slip comes before its parts, so that it gives the name.
    for switch in sorted(root.iter("switchIS"), key=lambda e: bool(text(e, "belongsToParent"))):
        name = identity(switch)
        ports = (
            Port(track, at_m > track.length_m / 2)
            for track, at_m in _places(switch, topology, locations)
        )
        found = (topology.junctions.get(port) for port in ports)
        junction = next((own for own in found if own and len(own.ports) > 2), None)
        if junction is None:
            notes.left_out("Switches where no netRelations branch are left out", name)
        elif named.setdefault(junction, name) != name:
            notes.read("These switchIS are parts of a slip, which is one switch here", name)
    return named


def _places(item: Element, topology: Topology, locations: Locations) -> list[_Place]:
    """Those of its branches, or else its own."""
    relations = (topology.relations.get(text(branch, "netRelationRef")) for branch in item)
    places = [(ends[0].track, ends[0].at_m) for ends in relations if ends]
    if len(places) > 1:
        return places
    for track, at_m, _, _ in locations.spots(item):
        if at_m is not None:
            places.append((track, at_m))
        elif item.tag == "switchIS":
            places += [(track, 0.0), (track, track.length_m)]
    return places


def _end(item: Element, topology: Topology, locations: Locations) -> _Place | None:
    for track, at_m, heading, _ in locations.spots(item):
        if at_m is not None:
            return track, at_m
        ports = [Port(track, at_end) for at_end in (heading > 0, heading <= 0)]
        if free := [port for port in ports if port not in topology.junctions]:
            return track, free[0].at_m
    return None
