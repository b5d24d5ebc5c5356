"""The micro level: a track for each netElement, and junctions from the netRelations."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import networkx as nx

from pointwork.errors import InputError
from pointwork.formats.notes import Notes
from pointwork.formats.railml3.elements import identity, number, refs, text, where
from pointwork.formats.survey.parts import Junction, Port, Track
from pointwork.formats.xml_text import Element

# Whether a train may pass from A to B, and from B to A.
_NAVIGABLE = {
    "both": (True, True),
    "ab": (True, False),
    "ba": (False, True),
    "none": (False, False),
}


@dataclass
class Topology:
    tracks: dict[str, Track] = field(default_factory=dict)  # their lengths are found later
    elements: dict[Track, Element] = field(default_factory=dict)
    coarse: dict[str, list[str]] = field(default_factory=dict)  # other levels, with their parts
    junctions: dict[Port, Junction] = field(default_factory=dict)
    relations: dict[str, tuple[Port, Port]] = field(default_factory=dict)

    def tracks_in(self, name: str) -> Iterator[Track]:
        """The tracks that a netElement of any level stands for."""
        seen, left = {name}, [name]
        while left:
            if (name := left.pop()) in self.tracks:
                yield self.tracks[name]
            parts = [part for part in self.coarse.get(name, ()) if part not in seen]
            seen.update(parts)
            left += parts


def read_topology(root: Element, notes: Notes) -> Topology:
    topology = _micro_level(root, notes)
    graph: nx.Graph[Port] = nx.Graph()
    passable: dict[tuple[Port, Port], str] = {}
    relations = {e: ends for e in root.iter("netRelation") if (ends := _ends(e, topology, notes))}
    topology.relations = {identity(relation): ends for relation, ends in relations.items()}
    branches = {text(b, "netRelationRef") for e in root.iter("switchIS", "crossing") for b in e}
    legs = {port for name in branches for port in topology.relations.get(name, ())}
    for relation, (a, b) in relations.items():
        graph.add_edge(a, b, name=(name := identity(relation)))
        ways = _navigable(relation, name not in branches and {a, b} <= legs, notes)
        for move, allowed in zip(((a, b), (b, a)), ways, strict=True):
            if allowed:
                passable[move] = name
    order = {port: i for i, port in enumerate(graph)}
    for component in nx.connected_components(graph):
        ports = sorted(component, key=order.__getitem__)
        pairs = [(a, b) for a in ports for b in graph[a] if order[a] < order[b]]
        if moves := [(a, b) for a, b in pairs if (a, b) in passable or (b, a) in passable]:
            junction = Junction(graph.edges[moves[0]]["name"], ports, moves)
            topology.junctions |= dict.fromkeys(ports, junction)
    _mark_one_way(passable, notes)
    return topology


def _micro_level(root: Element, notes: Notes) -> Topology:
    micro: set[str] = set()
    other: set[str] = set()
    levels = {level: text(level, "descriptionLevel").lower() for level in root.iter("level")}
    unnamed = [level for level, kind in levels.items() if not kind]
    if unnamed and "micro" not in levels.values():
        levels[finest := max(unnamed, key=len)] = "micro"
        notes.assumed("The largest level with no descriptionLevel is micro", identity(finest))
    for level, kind in levels.items():
        (micro if kind == "micro" else other).update(refs(level, "networkResource"))
    topology = Topology()
    for element in root.iter("netElement"):
        name, parts = identity(element), refs(element, "*/elementPart")
        if name in topology.tracks or name in topology.coarse:
            raise InputError(f"{where(element)}: this id is used twice. Give each its own.")
        if name in micro or not (parts or name in other):
            track = topology.tracks[name] = Track(name, 0.0)
            topology.elements[track] = element
        else:
            topology.coarse[name] = parts
            notes.left_out("netElements of the meso and macro levels are left out", name)
    if topology.coarse and not topology.tracks:
        raise InputError(
            "this railML 3 file has only meso or macro netElements, which do not show tracks. "
            "Export it with its micro level."
        )
    if not topology.tracks:
        raise InputError("this railML 3 file has no netElements. Export it with its topology.")
    for connector in root.iter("netConnector"):
        topology.coarse[identity(connector)] = []
    return topology


def _ends(relation: Element, topology: Topology, notes: Notes) -> tuple[Port, Port] | None:
    names = [next(iter(refs(relation, f"element{side}")), "") for side in "AB"]
    for name in names:
        if name not in topology.tracks and name not in topology.coarse:
            lack = f'There is no netElement "{name}"' if name else "An elementA or B is missing"
            notes.left_out(f"{lack}, so these netRelations are left out", identity(relation))
    if not all(name in topology.tracks for name in names):
        return None
    ports = []
    for side, name in zip("AB", names, strict=True):
        if (position := number(relation, f"positionOn{side}")) not in (0, 1):
            raise InputError(
                f'{where(relation)}: positionOn{side} names no end of "{name}". Make it 0 or 1.'
            )
        ports.append(Port(topology.tracks[name], position == 1))
    if ports[0] == ports[1]:
        notes.left_out("netRelations from an end to itself are left out", identity(relation))
        return None
    return ports[0], ports[1]


def _navigable(relation: Element, between_legs: bool, notes: Notes) -> tuple[bool, bool]:
    if not (given := text(relation, "navigability")):
        if between_legs:
            closed = "netRelations with no navigability that are no branch of their switch"
            notes.assumed(f"{closed} are closed", identity(relation))
            return _NAVIGABLE["none"]
        notes.assumed("netRelations with no navigability are open both ways", identity(relation))
        return _NAVIGABLE["both"]
    if given.lower() not in _NAVIGABLE:
        raise InputError(
            f'{where(relation)}: navigability="{given[:40]}" is not allowed. '
            'Use "Both", "AB", "BA" or "None".'
        )
    return _NAVIGABLE[given.lower()]


def _mark_one_way(passable: dict[tuple[Port, Port], str], notes: Notes) -> None:
    """Moves work both ways here. A one-way move needs a track that is run only in that way."""
    left, entered = {a for a, _ in passable}, {b for _, b in passable}
    for (a, b), name in passable.items():
        if (b, a) in passable:
            continue
        out_of = (a.track, 1 if a.at_end else -1, a not in entered)
        into = (b.track, -1 if b.at_end else 1, b not in left)
        for track, heading, only in out_of, into:
            if only and track.one_way in (0, heading):
                track.one_way = heading
                notes.assumed("One-way netRelations make these tracks one-way", track.id)
                break
        else:
            note = "One-way netRelations between two-way tracks are open both ways"
            notes.assumed(note, name)
