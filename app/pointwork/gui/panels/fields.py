"""What the inspector shows for a selection, as data: each field's value and how it is set."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from itertools import combinations
from typing import Any, NamedTuple

from msgspec.structs import replace

from pointwork.editing import switches
from pointwork.editing.items import KINDS, Ref, ids_of, items_of
from pointwork.editing.lineside import flip_signals
from pointwork.editing.naming import assign_station, rename
from pointwork.editing.timetable import COLUMNS, Column, set_cells, time_text
from pointwork.editing.trains import with_train
from pointwork.editing.values import (
    changed,
    number_text,
    set_fields,
    set_settings,
    typed_number,
    typed_time,
)
from pointwork.interlocking.moves import heading_deg, turn_deg
from pointwork.interlocking.network import Network
from pointwork.model.project import Edge, Node, Platform, Project, Train


class Field(NamedTuple):
    """`form` is text, check, choice, button or label. `value` is None where the items differ."""

    form: str
    label: str
    value: Any = None
    put: Callable[[Project, Any], Any] | None = None
    unit: str = ""
    choices: tuple[str, ...] = ()
    tip: str = ""


class Section(NamedTuple):
    title: str
    fields: list[Field]


_SETTINGS = (
    (
        "Formation time",
        "formation_s",
        "s",
        "How long before a train enters a block section it is reserved",
    ),
    (
        "Release time",
        "release_s",
        "s",
        "How long a circuit stays reserved after the tail has left it",
    ),
    ("Signal aspects", "aspects", "", "With more than two, a train reserves further ahead"),
    (
        "Cost of holding",
        "entry_wait_weight",
        "",
        "The extra weight of a second spent outside the border",
    ),
    ("Sharpest move", "max_turn_deg", "°", "A move at a switch turns by less than this"),
    ("Switch circuit", "switch_reach_m", "m", "How far a switch's circuit reaches along each leg"),
    (
        "Drawing scale",
        "metres_per_unit",
        "m/unit",
        "For lengths that follow the drawing; the grid is 20 units",
    ),
)
_SIDES = ("right", "lower right", "down", "lower left", "left", "upper left", "up", "upper right")
_ENTRY = {"may be held": "wait", "is fixed": "fixed"}
_ENDS = {"Border": None, "Buffer stop": "buffer"}


def sections(project: Project, network: Network, selection: frozenset[Ref]) -> list[Section]:
    result = []
    for kind in KINDS:
        names = ids_of(selection, kind)
        if items := [item for item in items_of(project, kind) if item.id in names] if names else []:
            title = f"{len(items)} {kind}s" if len(items) > 1 else _title(network, kind, items[0])
            naming = [_name_field(Ref(kind, items[0].id))] if len(items) == 1 else []
            result.append(Section(title, [*naming, *_FIELDS[kind](project, network, items)]))
    return result or [Section("Project", list(_project_fields(project)))]


def _title(network: Network, kind: str, item: Any) -> str:
    if kind != "node":
        return kind.title()
    return ("Lone node", "Track end", "Joint", "Switch")[min(len(network.leaving[item.id]), 3)]


def _common(values: Sequence[Any]) -> Any:
    return values[0] if all(value == values[0] for value in values) else None


def _name_field(ref: Ref) -> Field:
    return Field(
        "text", "Name", ref.id, lambda p, name: (rename(p, ref, name), [Ref(ref.kind, name)])
    )


def _number(kind: str, items: Sequence[Any], label: str, key: str, unit: str, **also: Any) -> Field:
    def put(project: Project, text: str) -> Project:
        return set_fields(
            project, kind, {i.id for i in items}, **{key: typed_number(text, unit)}, **also
        )

    return Field(
        "text", label, _common([number_text(getattr(item, key)) for item in items]), put, unit
    )


def _flag(kind: str, items: Sequence[Any], label: str, key: str) -> Field:
    def put(project: Project, value: bool) -> Project:
        return set_fields(project, kind, {item.id for item in items}, **{key: value})

    return Field("check", label, _common([getattr(item, key) for item in items]), put)


def _project_fields(project: Project) -> Iterator[Field]:
    def put(project: Project, text: str, key: str, unit: str) -> Project:
        value = typed_number(text, unit)
        return set_settings(project, **{key: int(value) if value.is_integer() else value})

    yield Field("text", "Name", project.name, lambda p, name: replace(p, name=name))
    for label, key, unit, tip in _SETTINGS:
        value = number_text(getattr(project.settings, key))
        yield Field("text", label, value, partial(put, key=key, unit=unit), unit, tip=tip)
        if key == "aspects":
            entry = next(text for text, own in _ENTRY.items() if own == project.settings.entry)
            yield Field(
                "choice",
                "Entry",
                entry,
                lambda p, text: set_settings(p, entry=_ENTRY[text]),
                choices=tuple(_ENTRY),
            )


def _node_fields(project: Project, network: Network, nodes: Sequence[Node]) -> Iterator[Field]:
    ends, joints, fours = (
        [n for n in nodes if len(network.leaving[n.id]) == legs] for legs in (1, 2, 4)
    )
    if ends:
        yield Field(
            "choice",
            "End",
            _common(["Buffer stop" if node.kind == "buffer" else "Border" for node in ends]),
            lambda p, text: set_fields(p, "node", {node.id for node in ends}, kind=_ENDS[text]),
            choices=tuple(_ENDS),
        )
    if joints:
        yield _flag("node", joints, "Divides circuits", "joint")
    if fours:
        yield Field(
            "choice",
            "Type",
            _common([switches.crossing_type(project, network, node.id) for node in fours]),
            lambda p, text: reduce(
                lambda q, n: switches.set_crossing_type(q, n.id, text), fours, p
            ),
            choices=tuple(switches.CROSSING_TYPES),
        )
    yield _number("node", nodes, "x", "x", "")
    yield _number("node", nodes, "y", "y", "")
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
    yield _number("edge", edges, "Length", "length_m", "m", length_as_drawn=False)
    yield _flag("edge", edges, "Length follows the drawing", "length_as_drawn")
    yield _number("edge", edges, "Speed limit", "max_speed_kmh", "km/h")
    if len(edges) > 1:
        yield Field("label", "Together", f"{sum(edge.length_m for edge in edges):.0f} m")


def _signal_fields(project: Project, network: Network, signals: Sequence[Any]) -> Iterator[Field]:
    yield Field(
        "button", "Flip", put=lambda p, _: flip_signals(p, {signal.id for signal in signals})
    )


def _platform_fields(
    project: Project, network: Network, platforms: Sequence[Platform]
) -> Iterator[Field]:
    names = {platform.id for platform in platforms}
    station = _common([platform.station for platform in platforms])
    yield Field("text", "Station", station, lambda p, text: assign_station(p, names, text))
    lengths = [f"{sum(network.edges[e].length_m for e in p.edges):.0f} m" for p in platforms]
    yield Field("label", "Length", _common(lengths) or "various")


def _train_fields(project: Project, network: Network, trains: Sequence[Train]) -> Iterator[Field]:
    names = {train.id for train in trains}

    def put(project: Project, text: str, column: Column) -> Project:
        return set_cells(
            project, [(i, column, text) for i, t in enumerate(project.trains) if t.id in names]
        )

    for column in COLUMNS[1:]:
        value = _common([column.text(train) for train in trains])
        if column.field in ("from_", "to"):
            yield Field(
                "choice",
                column.title,
                value,
                partial(put, column=column),
                choices=tuple(network.borders),
            )
        else:
            yield Field("text", column.title, value, partial(put, column=column), column.unit)
    if len(trains) == 1:
        yield from _stop_fields(trains[0])


def _stop_fields(train: Train) -> Iterator[Field]:
    def put(project: Project, text: str, i: int, key: str) -> Project:
        value = typed_number(text, "s") if key == "dwell_s" else typed_time(text) if text else None
        stops = (*train.stops[:i], changed(train.stops[i], **{key: value}), *train.stops[i + 1 :])
        return with_train(project, replace(train, stops=stops))

    for i, stop in enumerate(train.stops):
        yield Field("label", f"Stop {i + 1}", stop.station)
        yield Field(
            "text", "Dwell", number_text(stop.dwell_s), partial(put, i=i, key="dwell_s"), "s"
        )
        yield Field(
            "text", "Departure", time_text(stop.departure), partial(put, i=i, key="departure")
        )


_FIELDS: dict[str, Callable[[Project, Network, Sequence[Any]], Iterator[Field]]] = {
    "node": _node_fields,
    "edge": _edge_fields,
    "signal": _signal_fields,
    "platform": _platform_fields,
    "train": _train_fields,
}
