"""A project's rules and pins as one list, from which any can be removed."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.editing.items import Ref
from pointwork.editing.rules import RULE_KINDS, splice_rules
from pointwork.model.platform_pins import any_platform, platform_pins
from pointwork.model.project import Connection, Order, Project, Train

ROUTE_PIN, PLATFORM_PIN = "route pin", "platform pin"


class Entry(NamedTuple):
    kind: str  # a key of RULE_KINDS, or one of the pins
    at: int  # in the kind's list; for a pin, in the trains
    text: str
    refs: frozenset[Ref]


def entries_of(project: Project) -> Iterator[Entry]:
    for kind in RULE_KINDS.values():
        for at, rule in enumerate(kind.of(project)):
            if isinstance(rule, Connection):
                refs = {Ref("train", rule.from_), Ref("train", rule.to)}
            elif isinstance(rule, Order):
                refs = {Ref("train", rule.first), Ref("train", rule.second)}
            else:
                refs = {Ref("edge", rule.edge)}
            yield Entry(kind.noun, at, kind.describe(rule), frozenset(refs))
    for at, train in enumerate(project.trains):
        own = frozenset([Ref("train", train.id)])
        if train.via:
            yield Entry(ROUTE_PIN, at, f"{train.id} runs by {', '.join(train.via)}", own)
        if platform_pins(train):
            yield Entry(PLATFORM_PIN, at, _platforms_text(train), own)


def _platforms_text(train: Train) -> str:
    stops = ((stop.station, stop.platforms) for stop in train.stops)
    places = (train.from_, train.from_platforms), *stops, (train.to, train.to_platforms)
    parts = (f"platform {' or '.join(names)} at {place}" for place, names in places if names)
    return f"{train.id} uses {', and '.join(parts)}"


def without_entries(project: Project, entries: Sequence[Entry]) -> Project:
    trains = list(project.trains)
    for entry in sorted(entries, key=lambda entry: -entry.at):  # so that the numbers hold
        if entry.kind == ROUTE_PIN:
            trains[entry.at] = replace(trains[entry.at], via=())
        elif entry.kind == PLATFORM_PIN:
            trains[entry.at] = any_platform(trains[entry.at])
        else:
            project = splice_rules(project, RULE_KINDS[entry.kind], entry.at, [])
    return replace(project, trains=tuple(trains))
