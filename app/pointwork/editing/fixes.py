"""One-click fixes for what is wrong with a train, or with a rule."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.editing.pins import any_platform, with_platform_pins
from pointwork.editing.rules import RULE_KINDS, splice_rules
from pointwork.editing.trains import with_train
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.finding import Finding
from pointwork.model.project import Closure, Project, SpeedLimit, Train

_DAY_S = 86400


class Fix(NamedTuple):
    name: str
    apply: Callable[[Project], Project]


def rule_fix(project: Project, interlocking: Interlocking, finding: Finding) -> Fix:
    kind, at = RULE_KINDS[finding.kind], int(finding.id) - 1
    rule = kind.of(project)[at]
    on_track = isinstance(rule, Closure | SpeedLimit) and rule.edge in interlocking.network.edges
    if on_track and rule.until < rule.from_ < rule.until + _DAY_S:
        later = replace(rule, until=rule.until + _DAY_S)
        return Fix("Add 24 Hours", partial(splice_rules, kind=kind, at=at, rules=[later]))
    return Fix("Delete Rule", partial(splice_rules, kind=kind, at=at, rules=[]))


def train_fix(project: Project, interlocking: Interlocking, finding: Finding) -> Fix | None:
    train = next(train for train in project.trains if train.id == finding.id)
    options: dict[str, Train] = {}
    if finding.code == "exit-before-entry" and train.exit is not None:
        options = {"Add 24 Hours": replace(train, exit=train.exit + _DAY_S)}
    elif finding.code == "no-stock":
        options = _stock_options(project, train)
    elif finding.code == "no-route":
        options = _route_options(project, interlocking, train, finding.message)
    mended = ((name, other) for name, other in options.items() if other != train)
    return next((Fix(name, partial(with_train, train=other)) for name, other in mended), None)


def _stock_options(project: Project, train: Train) -> dict[str, Train]:
    """The mildest first."""
    names = {other.id for other in project.trains}
    return {
        "Remove Link": replace(
            train, formed_from=tuple(n for n in train.formed_from if n in names)
        ),
        "Leave the Pool": replace(train, takes_stock=None),
        "Use Own Stock": replace(train, formed_from=()),
    }


def _route_options(
    project: Project, interlocking: Interlocking, train: Train, message: str
) -> dict[str, Train]:
    """Names that are gone are taken out. Other pins are, only if the train can then run."""
    network = interlocking.network
    if "no station" in message:
        stations = {platform.station for platform in project.platforms}
        stops = tuple(stop for stop in train.stops if stop.station in stations)
        return {"Remove Stop": replace(train, stops=stops)}
    if "no edge" in message:
        from_edge = train.from_edge if train.from_edge in network.edges else None
        via = train.via if set(train.via) <= network.edges.keys() else ()
        return {"Unpin Route": replace(train, via=via, from_edge=from_edge)}
    if "has no platform" in message:
        freed = with_platform_pins(
            train, lambda own: tuple(n for n in own if f'has no platform "{n}".' not in message)
        )
        return {"Unpin Platform": freed}
    options = {
        "Unpin Route": replace(train, via=()),
        "Unpin Platforms": any_platform(train),
        "Unpin": any_platform(replace(train, via=())),
    }
    return {n: t for n, t in options.items() if t != train and interlocking.routes(t).starts}
