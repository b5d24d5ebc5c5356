"""Renames items, and everything that refers to them."""

from collections.abc import Mapping

from msgspec.structs import replace

from pointwork.editing.items import Ref, items_of
from pointwork.errors import InputError
from pointwork.model.platform_pins import with_platform_pins
from pointwork.model.project import Project


def rename(project: Project, ref: Ref, name: str) -> Project:
    if not name:
        raise InputError(f'{ref.kind} "{ref.id}" needs a name.')
    if name != ref.id and any(item.id == name for item in items_of(project, ref.kind)):
        raise InputError(f'there is already a {ref.kind} "{name}". Choose another name.')
    if ref.kind == "node":
        if name != ref.id and any(p.station == name for p in project.platforms):
            _refuse_ambiguous(project, name, name)
        return rename_nodes(project, {ref.id: name})
    items = (replace(i, id=name) if i.id == ref.id else i for i in items_of(project, ref.kind))
    project = replace(project, **{ref.kind + "s": tuple(items)})
    if ref.kind == "train":
        return follow_trains(project, {ref.id: name})
    if ref.kind == "platform":
        trains = (
            with_platform_pins(t, lambda own: tuple(name if p == ref.id else p for p in own))
            for t in project.trains
        )
        return replace(project, trains=tuple(trains))
    return _follow_edge(project, ref.id, name) if ref.kind == "edge" else project


def _refuse_ambiguous(project: Project, station: str, name: str) -> None:
    """Where a node and a station share a name, a train's `from` or `to` means the node."""
    for train in project.trains:
        if station in (train.from_, train.to):
            raise InputError(
                f'"{name}" would be both a node and the station where train "{train.id}" starts '
                "or ends. Choose another name."
            )


def follow_trains(project: Project, names: Mapping[str, str]) -> Project:
    """After trains got new names: makes links, connections and orders use them."""

    def new(name: str) -> str:
        return names.get(name, name)

    return replace(
        project,
        trains=tuple(
            replace(t, formed_from=tuple(map(new, t.formed_from))) if t.formed_from else t
            for t in project.trains
        ),
        connections=tuple(
            replace(c, from_=new(c.from_), to=new(c.to)) for c in project.connections
        ),
        orders=tuple(replace(o, first=new(o.first), second=new(o.second)) for o in project.orders),
    )


def rename_nodes(project: Project, names: Mapping[str, str], follow_trains: bool = True) -> Project:
    def new(name: str) -> str:
        return names.get(name, name)

    trains = project.trains
    if follow_trains:
        trains = tuple(replace(t, from_=new(t.from_), to=new(t.to)) for t in trains)
    return replace(
        project,
        nodes=tuple(replace(n, id=names[n.id]) if n.id in names else n for n in project.nodes),
        edges=tuple(
            replace(e, from_=new(e.from_), to=new(e.to)) if e.from_ in names or e.to in names else e
            for e in project.edges
        ),
        signals=tuple(
            replace(s, node=names[s.node]) if s.node in names else s for s in project.signals
        ),
        trains=trains,
    )


def _follow_edge(project: Project, old: str, name: str) -> Project:
    def new(edge: str) -> str:
        return name if edge == old else edge

    return replace(
        project,
        nodes=tuple(
            replace(n, moves=tuple((new(a), new(b)) for a, b in n.moves)) if n.moves else n
            for n in project.nodes
        ),
        signals=tuple(replace(s, edge=new(s.edge)) for s in project.signals),
        platforms=tuple(replace(p, edges=tuple(map(new, p.edges))) for p in project.platforms),
        trains=tuple(
            replace(t, via=tuple(map(new, t.via)), from_edge=t.from_edge and new(t.from_edge))
            for t in project.trains
        ),
        orders=tuple(replace(o, edge=o.edge and new(o.edge)) for o in project.orders),
        closures=tuple(replace(c, edge=new(c.edge)) for c in project.closures),
        speed_limits=tuple(replace(s, edge=new(s.edge)) for s in project.speed_limits),
    )


def assign_station(project: Project, platforms: set[str], station: str) -> Project:
    """Where a whole station is given a new name, its trains and connections follow."""
    if not station:
        raise InputError("a platform needs a station. Give its name.")
    changed = tuple(
        replace(p, station=station) if p.id in platforms else p for p in project.platforms
    )
    gone = {p.station for p in project.platforms} - {p.station for p in changed}
    nodes = {node.id for node in project.nodes}
    for old in sorted(gone - nodes) if station in nodes else ():
        _refuse_ambiguous(project, old, station)

    def new(name: str) -> str:
        return station if name in gone else name

    trains = tuple(
        replace(
            t,
            from_=t.from_ if t.from_ in nodes else new(t.from_),
            to=t.to if t.to in nodes else new(t.to),
            stops=tuple(replace(stop, station=new(stop.station)) for stop in t.stops),
        )
        for t in project.trains
    )
    connections = tuple(replace(c, station=new(c.station)) for c in project.connections)
    return replace(project, platforms=changed, trains=trains, connections=connections)
