"""Resolves the references by which railML 2 joins tracks, and says which are broken."""

from collections import deque

from pointwork.errors import counted
from pointwork.formats.notes import Notes
from pointwork.formats.railml2.elements import label
from pointwork.formats.railml2.tracks import Branch, RailTrack, TrackEnd
from pointwork.formats.xml_text import Element

_Port = TrackEnd | Branch
_MOST_NAMED = 100


def connect(tracks: list[RailTrack], notes: Notes) -> None:
    """Sets every `joins`, and removes the legs, and so the switches, that lead nowhere."""
    ports: dict[_Port, Element] = {}
    for track in tracks:
        ports |= {e: e.what for e in track.ends if e.what is not None and e.kind == "connection"}
        ports |= {branch: branch.what for switch in track.switches for branch in switch.branches}
    by_id: dict[str, list[_Port]] = {}
    for port, element in ports.items():
        by_id.setdefault(element.get("id", ""), []).append(port)
    by_id.pop("", None)
    if repeated := [name for name, own in by_id.items() if len(own) > 1]:
        notes.repaired("Connections with a repeated id are paired in file order", *repeated)
    _report_dangling([e for e in ports.values() if e.get("ref") not in by_id], notes)
    _join_mutual(ports)
    _join_one_way(ports, by_id, "Connections that only one side names are joined", notes)
    text = "Connections that name a track, an end or a switch join its one free connection"
    _join_one_way(ports, _only_free_ports(tracks, ports), text, notes)
    for port, element in ports.items():
        if port.joins is None and isinstance(port, TrackEnd):
            notes.repaired("Track ends whose connection leads nowhere are borders", _link(element))
        elif isinstance(port, TrackEnd):
            continue
        elif port.joins is None:
            text = "Switch legs whose connection leads to no track are left out"
            notes.left_out(text, _link(element))
        elif not port.heading:
            port.heading = port.joins.inward if isinstance(port.joins, TrackEnd) else 1
            if port.turns:
                notes.assumed("Switch legs with no orientation follow their track", _link(element))
    for track in tracks:
        for switch in track.switches:
            switch.branches = [branch for branch in switch.branches if branch.joins]
            if not switch.branches:
                notes.left_out("Switches with no leg that leads anywhere are left out", switch.id)
        track.switches = [switch for switch in track.switches if switch.branches]


def _link(connection: Element) -> str:
    return f"{label(connection)} -> {connection.get('ref', 'nothing')}"


def _report_dangling(connections: list[Element], notes: Notes) -> None:
    """In the text, where a list of items would be cut short: each needs mending in the source."""
    if connections:
        names = [f'"{_link(each)}"' for each in connections[:_MOST_NAMED]]
        if len(connections) > _MOST_NAMED:
            names.append(f"and {len(connections) - _MOST_NAMED} more")
        notes.repaired(
            f"The file has {counted(len(connections), 'dangling reference')}, "
            f"where a connection's ref is the id of no connection: {', '.join(names)}"
        )


def _join_mutual(ports: dict[_Port, Element]) -> None:
    waiting: dict[tuple[str, str], deque[_Port]] = {}
    for port, element in ports.items():
        own, named = element.get("id", ""), element.get("ref", "")
        if own and (answering := waiting.get((named, own))):
            other = answering.popleft()
            port.joins, other.joins = other, port
        elif own and named:
            waiting.setdefault((own, named), deque()).append(port)


def _join_one_way(
    ports: dict[_Port, Element], by_id: dict[str, list[_Port]], text: str, notes: Notes
) -> None:
    for port, element in ports.items():
        if port.joins is None:
            named = by_id.get(element.get("ref", ""), ())
            if other := next((p for p in named if p is not port and p.joins is None), None):
                port.joins, other.joins = other, port
                notes.repaired(text, _link(element))


def _only_free_ports(
    tracks: list[RailTrack], ports: dict[_Port, Element]
) -> dict[str, list[_Port]]:
    """By the id of each track, track end and switch that has just one."""
    owners: list[tuple[Element, list[_Port]]] = []
    for track in tracks:
        owners.append((track.element, [*track.ends]))
        owners += [(end.element, [end]) for end in track.ends]
        owners += [(switch.element, [*switch.branches]) for switch in track.switches]
    free = {e.get("id"): [p for p in own if p in ports and not p.joins] for e, own in owners}
    return {name: own for name, own in free.items() if name and len(own) == 1}
