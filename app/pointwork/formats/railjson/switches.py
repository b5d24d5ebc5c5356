"""Switches, crossings and links. Their type alone says which moves they allow."""

from collections.abc import Iterator

from pointwork.errors import InputError, quoted, refuse, suggest
from pointwork.formats.notes import Notes
from pointwork.formats.railjson.schema import Connection, Endpoint, Infrastructure, Switch
from pointwork.formats.railjson.tracks import Tracks
from pointwork.formats.survey.parts import Junction, Port
from pointwork.model.decoding import decode

_Moves = list[tuple[str, str]]

_STRAIGHT = [("A1", "B1"), ("A2", "B2")]
_BUILT_IN: dict[str, _Moves] = {
    "link": [("A", "B")],
    "point_switch": [("A", "B1"), ("A", "B2")],
    "crossing": _STRAIGHT,
    "single_slip_switch": [*_STRAIGHT, ("A1", "B2")],
    "double_slip_switch": [*_STRAIGHT, ("A1", "B2"), ("A2", "B1")],
}


def read_junctions(file: Infrastructure, tracks: Tracks, notes: Notes) -> list[Junction]:
    types = _BUILT_IN | dict(_declared_types(file))
    junctions = [_switch(switch, types, tracks, notes) for switch in file.switches]
    _refuse_shared_ends(junctions)
    taken = {port: junction for junction in junctions for port in junction.ports}
    for link in file.track_section_links:
        ends = {"A": link.src, "B": link.dst}
        joint = _junction(link.id, ends, _BUILT_IN["link"], tracks, notes)
        # Early files also list a link for each move of a switch.
        if any(port in taken for port in joint.ports):
            notes.left_out("Links at the ends of a switch or another link are left out", link.id)
            continue
        if link.navigability != "BOTH":
            notes.assumed("Links for one direction are open in both", link.id)
        taken |= dict.fromkeys(joint.ports, joint)
        junctions.append(joint)
    _refuse_shared_ends(junctions)
    return [junction for junction in junctions if junction.moves]


def _declared_types(file: Infrastructure) -> Iterator[tuple[str, _Moves]]:
    for kind in (*file.switch_types, *file.extended_switch_types):
        moves: dict[frozenset[str], tuple[str, str]] = {}
        for name, group in kind.groups.items():
            where = f'switch type "{kind.id}", group "{name}"'
            for move in decode(group, tuple[Connection, ...], where):
                if move.src == move.dst:
                    raise InputError(f'{where}: port "{move.src}" leads to itself. Name two.')
                moves.setdefault(frozenset((move.src, move.dst)), (move.src, move.dst))
        yield kind.id, list(moves.values())


def _switch(switch: Switch, types: dict[str, _Moves], tracks: Tracks, notes: Notes) -> Junction:
    where, kind = f'switch "{switch.id}"', switch.switch_type
    if kind not in types:
        remedy = suggest(kind, types, 'Declare it in "extended_switch_types".')
        raise InputError(f'{where}: there is no switch type "{kind}". {remedy}')
    known = dict.fromkeys(port for move in types[kind] for port in move)
    ends = {}
    for port, end in switch.ports.items():
        if port not in known:
            raise InputError(
                f'{where}: no move of a "{kind}" uses a port "{port}". '
                + (f"Use {quoted(known)}." if known else "Give the type its groups.")
            )
        ends[port] = decode(end, Endpoint, f'{where}, port "{port}"')
    if len(ends) < len(known):
        notes.repaired("These switches lack a port, and do without that leg", switch.id)
    if switch.group_change_delay:
        text = 'The times that switches take to move are left out. Set "formation_s" to cover them'
        notes.left_out(text)
    return _junction(switch.id, ends, types[kind], tracks, notes)


def _junction(
    name: str, ends: dict[str, Endpoint], moves: _Moves, tracks: Tracks, notes: Notes
) -> Junction:
    ports = {}
    for port, end in ends.items():
        if end.track in tracks.by_id:
            ports[port] = Port(tracks.by_id[end.track], end.endpoint == "END")
        else:
            text = f'There is no track section "{end.track}", so these do without that leg'
            notes.repaired(text, name)
    possible = [(ports[a], ports[b]) for a, b in moves if a in ports and b in ports]
    return Junction(name, list(ports.values()), possible)


def _refuse_shared_ends(junctions: list[Junction]) -> None:
    users: dict[Port, list[str]] = {}
    for junction in junctions:
        for port in junction.ports:
            users.setdefault(port, []).append(junction.id)
    refuse(
        [
            f'track section "{port.track.id}": its {"END" if port.at_end else "BEGIN"} is a port '
            f"of {quoted(names)}. Give each port a track end of its own."
            for port, names in users.items()
            if len(names) > 1
        ]
    )
