"""Connections, orders, closures and speed limits: in words, and from what is typed."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from pointwork.editing.text.columns import (
    Column,
    list_column,
    name_column,
    number_column,
    time_column,
)
from pointwork.editing.values import changed, number_text, time_text
from pointwork.errors import InputError
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.operating import operating_findings
from pointwork.model.project import Closure, Connection, Order, Project, SpeedLimit


class RuleKind(NamedTuple):
    noun: str  # as findings name it
    key: str  # its list in the Project
    make: Callable[..., Any]
    columns: tuple[Column, ...]
    describe: Callable[[Any], str]

    def of(self, project: Project) -> tuple[Any, ...]:
        rules: tuple[Any, ...] = getattr(project, self.key)
        return rules

    def texts(self, rule: Any) -> list[str]:
        return [c.show([rule.edge]) if c is _TRACK else c.text(rule) for c in self.columns]


def _connection_text(rule: Connection) -> str:
    text = f"{rule.to} waits at {rule.station} for {rule.from_}"
    if rule.transfer_s:
        text += f", with {number_text(rule.transfer_s)} s to change"
    if rule.threshold_s is not None or rule.penalty is not None:
        text += "; may be missed"
    if rule.threshold_s is not None:
        text += f" if {rule.from_} is over {number_text(rule.threshold_s)} s late"
    if rule.penalty is not None:
        text += f" at a cost of {number_text(rule.penalty)}"
    return text


def _order_text(rule: Order) -> str:
    return f"{rule.first} goes before {rule.second} on {rule.edge or 'all track that they share'}"


def _when(rule: Closure | SpeedLimit) -> str:
    return f"from {time_text(rule.from_)} until {time_text(rule.until)}"


# Several edges make one rule each.
_TRACK = list_column("Track", "edge", "edge", tip="One edge, or several with commas")
_SPAN = time_column("From", "from_"), time_column("Until", "until")
_CONNECTION = (
    name_column("Arriving train", "from_", "train"),
    name_column("Waiting train", "to", "train"),
    name_column("Station", "station", "station"),
    number_column("Time to change", "transfer_s", "s", default=0.0),
    number_column("Cost if missed", "penalty", empty="none"),
    number_column("May be missed if later than", "threshold_s", "s", empty="no threshold"),
)
_ORDER = (
    name_column("First", "first", "train"),
    name_column("Second", "second", "train"),
    name_column("Track", "edge", "edge", empty="all that they share"),
)
RULE_KINDS = {
    kind.noun: kind
    for kind in (
        RuleKind("connection", "connections", Connection, _CONNECTION, _connection_text),
        RuleKind("order", "orders", Order, _ORDER, _order_text),
        RuleKind(
            "closure",
            "closures",
            Closure,
            (_TRACK, *_SPAN),
            lambda rule: f"{rule.edge} is closed {_when(rule)}",
        ),
        RuleKind(
            "speed limit",
            "speed_limits",
            SpeedLimit,
            (_TRACK, number_column("Speed", "max_speed_kmh", "km/h"), *_SPAN),
            lambda rule: f"{number_text(rule.max_speed_kmh)} km/h on {rule.edge} {_when(rule)}",
        ),
    )
}


def typed_rules(
    project: Project, interlocking: Interlocking, kind: RuleKind, texts: Sequence[str]
) -> list[Any]:
    """The rules for a text in each of the kind's columns. One that cannot hold is refused."""
    fields: dict[str, Any] = {}
    for column, text in zip(kind.columns, texts, strict=True):
        try:
            fields[column.field] = value = column.read(text, project)
            if value in ("", ()):
                raise InputError("it is empty. Fill it in.")
        except InputError as error:
            raise InputError(f"{column.title}: {error}") from None
    each = [fields | {"edge": e} for e in fields["edge"]] if _TRACK in kind.columns else [fields]
    try:
        rules = list(dict.fromkeys(changed(kind.make(**own)) for own in each))
    except InputError as error:
        titles = {f'"{column.field.rstrip("_")}"': column.title for column in kind.columns}
        raise InputError(re.sub(r'^"\w+"', lambda m: titles.get(m[0], m[0]), str(error))) from None
    alone = replace(project, **{kind.key: tuple(rules)})
    for finding in operating_findings(alone, interlocking):
        if finding.kind == kind.noun:
            cause = finding.message.partition(": ")[2]
            raise InputError(cause.removesuffix(" Remove this rule."))
    return rules


def splice_rules(project: Project, kind: RuleKind, at: int | None, rules: Sequence[Any]) -> Project:
    """Puts `rules` in place of number `at`, or adds them. A rule is not listed twice."""
    old = kind.of(project)
    before, after = (old, ()) if at is None else (old[:at], old[at + 1 :])
    new = (rule for rule in rules if rule not in before + after)
    return replace(project, **{kind.key: (*before, *new, *after)})
