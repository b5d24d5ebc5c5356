"""Renames items, and everything that refers to them."""

from collections.abc import Mapping

from msgspec.structs import replace

from pointwork.editing.items import Ref, items_of
from pointwork.errors import InputError
from pointwork.model.project import Project


def rename(project: Project, ref: Ref, name: str) -> Project:
    if not name:
        raise InputError(f'{ref.kind} "{ref.id}" needs a name.')
    if name != ref.id and any(item.id == name for item in items_of(project, ref.kind)):
        raise InputError(f'there is already a {ref.kind} "{name}". Choose another name.')
    if ref.kind == "node":
        return rename_nodes(project, {ref.id: name})
    items = (replace(i, id=name) if i.id == ref.id else i for i in items_of(project, ref.kind))
    project = replace(project, **{ref.kind + "s": tuple(items)})
    return _follow_edge(project, ref.id, name) if ref.kind == "edge" else project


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
    )


def assign_station(project: Project, platforms: set[str], station: str) -> Project:
    """Where a whole station is given a new name, its trains' stops follow."""
    if not station:
        raise InputError("a platform needs a station. Give its name.")
    changed = tuple(
        replace(p, station=station) if p.id in platforms else p for p in project.platforms
    )
    gone = {p.station for p in project.platforms} - {p.station for p in changed}
    trains = tuple(
        replace(
            t, stops=tuple(replace(s, station=station) if s.station in gone else s for s in t.stops)
        )
        for t in project.trains
    )
    return replace(project, platforms=changed, trains=trains)
