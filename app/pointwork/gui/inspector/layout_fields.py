"""What the inspector shows for a selection, as data."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from itertools import combinations
from typing import Any

from pointwork.editing.items import KINDS, Ref, ids_of, items_of
from pointwork.editing.naming import assign_station, rename
from pointwork.editing.text.columns import Column, number_column
from pointwork.editing.track import switches
from pointwork.editing.track.lineside import flip_signals
from pointwork.editing.values import set_direction, set_fields, set_gradient, typed_number
from pointwork.gui.inspector.field import Field, Section, column_field, common
from pointwork.gui.inspector.project_fields import project_sections
from pointwork.gui.inspector.train_fields import train_fields, train_sections
from pointwork.interlocking.moves import heading_deg, turn_deg
from pointwork.interlocking.network import Network
from pointwork.model.edges import turned
from pointwork.model.project import Edge, Node, Platform, Project

_SIGNAL = (
    number_column("Overlap", "overlap_m", "m", 0.0,
                  tip="How far beyond it track is reserved for a train that approaches"),
    number_column("Formation time", "formation_s", "s", empty="as project",
                  tip="For the block section that begins here"),
    number_column("Release time", "release_s", "s", empty="as project",
                  tip="For the block section that begins here"),
)  # fmt: skip
_TIME_FACTOR = number_column("Time factor", "time_factor", "", 1.0, tip="Multiplies running times")
_GRADIENT = number_column("Gradient", "gradient_permille", "‰", 0.0, tip="Rising to the right")
_RADIUS = number_column(
    "Curve radius", "radius_m", "m", empty="straight", tip="Adds resistance under the dynamics"
)
_SIDES = ("right", "lower right", "down", "lower left", "left", "upper left", "up", "upper right")
_ENDS = {"Border": None, "Buffer stop": "buffer"}


def sections(project: Project, network: Network, selection: frozenset[Ref]) -> list[Section]:
    result = []
    for kind in KINDS:
        names = ids_of(selection, kind)
        if items := [item for item in items_of(project, kind) if item.id in names] if names else []:
            title = (
                f"{len(items)} {_noun(kind)}s"
                if len(items) > 1
                else _title(network, kind, items[0])
            )
            naming = [_name_field(Ref(kind, items[0].id))] if len(items) == 1 else []
            result.append(Section(title, [*naming, *_FIELDS[kind](project, network, items)]))
            result += train_sections(project, items) if kind == "train" else []
    return result or project_sections(project)


def _noun(kind: str) -> str:
    """Tools and forms say track, and files say edge."""
    return "track edge" if kind == "edge" else kind


def _title(network: Network, kind: str, item: Any) -> str:
    if kind != "node":
        return _noun(kind).capitalize()
    return ("Lone node", "Track end", "Joint", "Switch")[min(len(network.leaving[item.id]), 3)]


def _name_field(ref: Ref) -> Field:
    return Field(
        "text", "Name", ref.id, lambda p, name: (rename(p, ref, name), [Ref(ref.kind, name)])
    )


def _number(kind: str, items: Sequence[Any], column: Column, **also: Any) -> Field:
    def put(project: Project, text: str) -> Project:
        value = {column.field: column.read(text, project)}
        return set_fields(project, kind, {item.id for item in items}, **value, **also)

    return column_field(column, items, put)


def _flag(kind: str, items: Sequence[Any], label: str, key: str) -> Field:
    def put(project: Project, value: bool) -> Project:
        return set_fields(project, kind, {item.id for item in items}, **{key: value})

    return Field("check", label, common([getattr(item, key) for item in items]), put)


def _node_fields(project: Project, network: Network, nodes: Sequence[Node]) -> Iterator[Field]:
    ends, joints, fours = (
        [n for n in nodes if len(network.leaving[n.id]) == legs] for legs in (1, 2, 4)
    )
    if ends:
        yield Field(
            "choice",
            "End",
            common(["Buffer stop" if node.kind == "buffer" else "Border" for node in ends]),
            lambda p, text: set_fields(p, "node", {node.id for node in ends}, kind=_ENDS[text]),
            choices=tuple(_ENDS),
        )
    if joints:
        yield _flag("node", joints, "Divides circuits", "joint")
    if fours:
        yield Field(
            "choice",
            "Type",
            common([switches.crossing_type(project, network, node.id) for node in fours]),
            lambda p, text: reduce(
                lambda q, n: switches.set_crossing_type(q, n.id, text), fours, p
            ),
            choices=tuple(switches.CROSSING_TYPES),
        )
    yield _number("node", nodes, number_column("x", "x"))
    yield _number("node", nodes, number_column("y", "y"))
    if len(nodes) == 1 and network.is_switch(nodes[0].id):
        yield from _move_fields(project, network, nodes[0])


def _move_fields(project: Project, network: Network, node: Node) -> Iterator[Field]:
    def put(project: Project, allowed: bool, move: tuple[str, str]) -> Project:
        return switches.set_move(project, node.id, move, allowed)

    allowed = switches.current_moves(project, network, node.id)
    yield Field("label", "Moves", "by their angles" if node.moves is None else "as listed")
    legs = sorted(network.leaving[node.id], key=lambda leg: network.polyline(leg)[1])
    sides = {leg: _SIDES[round((heading_deg(network, leg) or 0) / 45) % 8] for leg in legs}
    if len(set(sides.values())) < len(legs):
        sides = {leg: leg.edge for leg in legs}
    for a, b in combinations(legs, 2):
        label = f"{sides[a]} to {sides[b]}, {turn_deg(network, a, b):.0f}°"
        yield Field(
            "check",
            label,
            frozenset((a.edge, b.edge)) in allowed,
            partial(put, move=(a.edge, b.edge)),
        )
    if node.moves is not None:
        yield Field("button", "Reset Moves", put=lambda p, _: switches.reset_moves(p, node.id))


def _edge_fields(project: Project, network: Network, edges: Sequence[Edge]) -> Iterator[Field]:
    yield _number("edge", edges, number_column("Length", "length_m", "m"), length_as_drawn=False)
    yield _flag("edge", edges, "Length follows the drawing", "length_as_drawn")
    yield _number("edge", edges, number_column("Speed limit", "max_speed_kmh", "km/h"))
    yield _gradient_field(network, edges)
    yield _number("edge", edges, _RADIUS)
    yield _number("edge", edges, _TIME_FACTOR)
    yield _direction_field(network, edges)
    if len(edges) > 1:
        yield Field("label", "Together", f"{sum(edge.length_m for edge in edges):.0f} m")


def _gradient_field(network: Network, edges: Sequence[Edge]) -> Field:
    def put(project: Project, text: str) -> Project:
        permille = typed_number(text or "0", _GRADIENT.unit)
        return set_gradient(project, {edge.id for edge in edges}, permille)

    rightwards = [e if network.point(e.from_) < network.point(e.to) else turned(e) for e in edges]
    return column_field(_GRADIENT, rightwards, put)


def _direction_field(network: Network, edges: Sequence[Edge]) -> Field:
    ends = [(network.point(edge.from_), network.point(edge.to)) for edge in edges]
    on, back = ("Down", "Up") if all(a[0] == b[0] for a, b in ends) else ("Right", "Left")
    titles = {None: "Both ways", True: f"{on}wards only", False: f"{back}wards only"}
    ways = [a < b if edge.one_way else None for edge, (a, b) in zip(edges, ends, strict=True)]

    def put(project: Project, text: str) -> Project:
        way = next(way for way, title in titles.items() if title == text)
        return set_direction(project, {edge.id for edge in edges}, way)

    value = common([titles[way] for way in ways])
    return Field("choice", "Direction", value, put, choices=tuple(titles.values()))


def _signal_fields(project: Project, network: Network, signals: Sequence[Any]) -> Iterator[Field]:
    yield from (_number("signal", signals, column) for column in _SIGNAL)
    yield Field(
        "button", "Flip", put=lambda p, _: flip_signals(p, {signal.id for signal in signals})
    )


def _platform_fields(
    project: Project, network: Network, platforms: Sequence[Platform]
) -> Iterator[Field]:
    names = {platform.id for platform in platforms}
    station = common([platform.station for platform in platforms])
    yield Field("text", "Station", station, lambda p, text: assign_station(p, names, text))
    lengths = [f"{sum(network.edges[e].length_m for e in p.edges):.0f} m" for p in platforms]
    yield Field("label", "Length", common(lengths) or "various")


_FIELDS: dict[str, Callable[[Project, Network, Sequence[Any]], Iterable[Field]]] = {
    "node": _node_fields,
    "edge": _edge_fields,
    "signal": _signal_fields,
    "platform": _platform_fields,
    "train": train_fields,
}
