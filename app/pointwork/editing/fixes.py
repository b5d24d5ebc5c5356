"""One-click fixes for what is wrong with a train, or with a rule."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.editing.rolling_stock import stock_types, type_of
from pointwork.editing.rules import RULE_KINDS, splice_rules
from pointwork.editing.trains import with_train
from pointwork.editing.values import set_settings
from pointwork.errors import nearest
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.finding import Finding
from pointwork.interlocking.findings.stock import is_supplied
from pointwork.interlocking.network import Network
from pointwork.interlocking.places import station_of
from pointwork.model.built_in_stock import DEFAULT_STOCK
from pointwork.model.clock import DAY_S
from pointwork.model.platform_pins import any_platform
from pointwork.model.project import Closure, Project, SpeedLimit, Train
from pointwork.running.alone import stall_of


class Fix(NamedTuple):
    name: str
    apply: Callable[[Project], Project]


def rule_fix(project: Project, interlocking: Interlocking, finding: Finding) -> Fix:
    kind, at = RULE_KINDS[finding.kind], int(finding.id) - 1
    rule = kind.of(project)[at]
    on_track = isinstance(rule, Closure | SpeedLimit) and rule.edge in interlocking.network.edges
    if on_track and rule.until < rule.from_ < rule.until + DAY_S:
        later = replace(rule, until=rule.until + DAY_S)
        return Fix("Add 24 Hours", partial(splice_rules, kind=kind, at=at, rules=[later]))
    return Fix("Delete Rule", partial(splice_rules, kind=kind, at=at, rules=[]))


def train_fix(project: Project, interlocking: Interlocking, finding: Finding) -> Fix | None:
    train = next(train for train in project.trains if train.id == finding.id)
    if finding.code == "unknown-stock":
        return _type_fix(project, type_of(train))
    if finding.code == "stalls":
        return _stall_fix(project, interlocking, train)
    options: dict[str, Train] = {}
    if finding.code == "exit-before-entry" and train.exit is not None:
        options = {"Add 24 Hours": replace(train, exit=train.exit + DAY_S)}
    elif finding.code == "default-stock":
        options = {"Use freight": replace(train, rolling_stock="freight")}
    elif finding.code == "no-stock":
        options = _stock_options(project, interlocking, train)
    elif finding.code == "no-route":
        options = _route_options(project, interlocking, train)
    elif finding.code == "unknown-edge":
        options = {"Unpin Route": _without_unknown_edges(interlocking.network, train)}
    elif finding.code == "unknown-platform":
        options = {"Unpin Platform": _without_unknown_platforms(interlocking.network, train)}
    mended = ((name, other) for name, other in options.items() if other != train)
    return next((Fix(name, partial(with_train, train=other)) for name, other in mended), None)


def _type_fix(project: Project, unknown: str) -> Fix:
    """For every train that names it: the type with the nearest name, or else the default."""
    name = nearest(unknown, stock_types(project)) or DEFAULT_STOCK

    def apply(project: Project) -> Project:
        trains = (
            replace(t, rolling_stock=name) if t.rolling_stock == unknown else t
            for t in project.trains
        )
        return replace(project, trains=tuple(trains))

    return Fix(f"Use {name}", apply)


def _stall_fix(project: Project, interlocking: Interlocking, train: Train) -> Fix:
    """Another route, or else the type of the nearest mass that gets through."""
    types = stock_types(project)
    mass_t = types[type_of(train)].mass_t
    options = {"Unpin Route": replace(train, via=())}
    for stock in sorted(types.values(), key=lambda stock: abs(stock.mass_t - mass_t)):
        options[f"Use {stock.id}"] = replace(train, rolling_stock=stock.id)
    for name, other in options.items():
        if other != train and stall_of(interlocking, other) is None:
            return Fix(name, partial(with_train, train=other))
    return Fix("Dynamics Off", partial(set_settings, dynamics=False))


def _stock_options(project: Project, interlocking: Interlocking, train: Train) -> dict[str, Train]:
    """The mildest first."""
    names = {other.id for other in project.trains}
    freed = replace(train, from_platforms=())
    pin_at_fault = (
        freed != train
        and not is_supplied(project, interlocking, train)
        and is_supplied(project, interlocking, freed)
    )
    return {
        "Remove Link": replace(
            train, formed_from=tuple(n for n in train.formed_from if n in names)
        ),
        "Unpin Platform": freed if pin_at_fault else train,
        "Leave the Pool": replace(train, takes_stock=None),
        "Use Own Stock": replace(train, formed_from=()),
    }


def _without_unknown_edges(network: Network, train: Train) -> Train:
    from_edge = train.from_edge if train.from_edge in network.edges else None
    via = train.via if set(train.via) <= network.edges.keys() else ()
    return replace(train, via=via, from_edge=from_edge)


def _without_unknown_platforms(network: Network, train: Train) -> Train:
    def known(station: str | None, names: tuple[str, ...]) -> tuple[str, ...]:
        own = {p.id for p in network.platforms.values() if p.station == station}
        return tuple(name for name in names if name in own)

    return replace(
        train,
        from_platforms=known(station_of(network, train.from_), train.from_platforms),
        stops=tuple(replace(s, platforms=known(s.station, s.platforms)) for s in train.stops),
        to_platforms=known(station_of(network, train.to), train.to_platforms),
    )


def _route_options(project: Project, interlocking: Interlocking, train: Train) -> dict[str, Train]:
    """A misspelt stop is mended, and one that is gone is taken out.

    Pins are taken out only if the train can then run.
    """
    stations = {platform.station for platform in project.platforms}
    stops = tuple(stop for stop in train.stops if stop.station in stations)
    if stops != train.stops:
        gone = next(stop.station for stop in train.stops if stop.station not in stations)
        if name := nearest(gone, sorted(stations - {stop.station for stop in stops}), strict=True):
            meant = (replace(s, station=name) if s.station == gone else s for s in train.stops)
            return {f"Use {name}": replace(train, stops=tuple(meant))}
        return {"Remove Stop": replace(train, stops=stops)}
    options = {
        "Unpin Route": replace(train, via=()),
        "Unpin Platforms": any_platform(train),
        "Unpin": any_platform(replace(train, via=())),
    }
    return {n: t for n, t in options.items() if t != train and interlocking.routes(t).starts}
