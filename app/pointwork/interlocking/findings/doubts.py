"""Warnings about operating rules: they can be solved, but are unlikely to be what was meant."""

from collections.abc import Iterator, Sequence

from msgspec.structs import astuple

from pointwork.errors import counted, quoted, suggest
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.finding import Finding, warning
from pointwork.interlocking.handovers import (
    SharedPlatforms,
    TooManyHandoversError,
    handovers,
    needs_stock,
)
from pointwork.interlocking.uncoupling import uncoupling, why_coupled
from pointwork.model.clock import format_clock
from pointwork.model.project import Order, Project, Train

# A locomotive may come or go at a handover, so the lengths need not be equal.
_LENGTH_TOLERANCE = 0.25


def doubts(project: Project, interlocking: Interlocking, sound: list[Train]) -> Iterator[Finding]:
    """`sound` are the trains without errors: those of the others are to be mended first."""
    yield from _idle_keys(project, interlocking, sound)
    yield from _stop_times(sound)
    yield from _handovers(project, interlocking, sound)
    yield from _never_coupled(project, interlocking, sound)
    yield from _blocked_switches(interlocking, sound)
    yield from _opposite_orders(project.orders)
    if not any(astuple(project.settings.mix)):
        text = 'settings: every weight of "objective" is 0, so delay costs nothing. Raise one.'
        yield Finding("warning", "settings", "", text, "no-objective")


def _idle_keys(
    project: Project, interlocking: Interlocking, trains: list[Train]
) -> Iterator[Finding]:
    borders = set(interlocking.network.borders)
    pools = {t.takes_stock: None for t in project.trains if t.takes_stock}
    # If the next train may be cancelled, the stock may be left standing after all.
    becomes = {n: t.id for t in project.trains if t.cancel_penalty is None for n in t.formed_from}
    loose = uncoupling(project)
    for train in trains:
        idle: dict[str, str] = {}
        if train.id not in loose.penalties:
            idle["uncoupled_penalty"] = why_coupled(train)
        if loose.is_relief(train.id):
            idle["cancel_penalty"] = f'it runs just when "{train.formed_from[0]}" is left behind'
        if needs_stock(train):
            idle["stand_before_s"] = "it stands from when its stock arrives"
        else:
            idle["turnaround_s"] = "it is not formed from another train"
        if train.id in loose.reliefs:
            idle["stand_after_s"] = f'if left behind it becomes "{loose.reliefs[train.id]}"'
        elif train.id in becomes and train.id not in loose.joins:
            idle["stand_after_s"] = f'it stands until it becomes "{becomes[train.id]}"'
        if train.from_ in borders:
            idle["stand_before_s"] = idle["from_edge"] = f'it enters at border "{train.from_}"'
        if train.to in borders:
            idle["stand_after_s"] = idle["gives_stock"] = f'it leaves at border "{train.to}"'
        for key, reason in idle.items():
            if getattr(train, key) is not None:
                text = f'"{key}" does nothing, because {reason}. Remove it.'
                yield warning("train", train.id, "idle-key", text)
        if (pool := train.gives_stock) and pool not in pools and train.to not in borders:
            remedy = suggest(pool, pools, 'Give a train "takes_stock", or remove "gives_stock".')
            text = f'no train takes from its pool "{pool}". {remedy}'
            yield warning("train", train.id, "idle-pool", text)


def _stop_times(trains: list[Train]) -> Iterator[Finding]:
    for train in trains:
        for stop in train.stops:
            arrival, departure = stop.arrival, stop.departure
            if arrival is not None and departure is not None and arrival > departure:
                text = (
                    f'at "{stop.station}" its arrival, {format_clock(arrival)}, is after its '
                    f"departure, {format_clock(departure)}. Change one of them. After midnight, "
                    "write hours past 24."
                )
                yield warning("train", train.id, "departure-before-arrival", text)


def _handovers(
    project: Project, interlocking: Interlocking, trains: list[Train]
) -> Iterator[Finding]:
    by_id = {train.id: train for train in trains}
    groups: dict[frozenset[str], list[Train]] = {}
    for train in project.trains:
        if train.formed_from:
            groups.setdefault(frozenset(train.formed_from), []).append(train)
    for names, takers in groups.items():
        if all(name in by_id for name in (*names, *(taker.id for taker in takers))):
            givers = [by_id[name] for name in dict.fromkeys(takers[0].formed_from)]
            for code, text in _handover_doubts(interlocking, givers, takers):
                yield warning("train", takers[0].id, code, text)


def _handover_doubts(
    interlocking: Interlocking, givers: list[Train], takers: list[Train]
) -> Iterator[tuple[str, str]]:
    sides = givers, takers
    old, new = (quoted(train.id for train in side) for side in sides)
    old_units, new_units = (sum(train.units for train in side) for side in sides)
    old_m, new_m = (sum(train.length_m for train in side) for side in sides)
    if old_units != new_units and any(train.units != 1 for train in givers + takers):
        text = f"{counted(old_units, 'unit')} of {old} cannot become {new_units} of {new}."
        yield "units-differ", f'{text} Make their "units" add up.'
    if abs(old_m - new_m) > _LENGTH_TOLERANCE * max(old_m, new_m):
        text = f"{old_m:g} m of {old} become {new_m:g} m of {new}."
        yield "lengths-differ", f'{text} Check their "length_m" and "formed_from".'
    if len(givers) == len(takers) == 1:
        return  # each fits the platform, or it could not use it
    network = interlocking.network
    parts, parts_m = (old, old_m) if old_m >= new_m else (new, new_m)
    for name in SharedPlatforms(interlocking).of(givers, takers):
        platform = network.platforms[name]
        if (length_m := network.platform_length_m(platform)) < parts_m - 1e-6:
            yield (
                "short-platform",
                f'at {parts_m:g} m together, {parts} are longer than platform "{platform.id}" '
                f'of "{platform.station}" ({length_m:g} m), which they may still use. '
                "Pin a longer one, or check their lengths.",
            )


def _never_coupled(
    project: Project, interlocking: Interlocking, trains: list[Train]
) -> Iterator[Finding]:
    loose, sound = uncoupling(project).penalties, {train.id for train in trains}
    joins = [t for t in trains if t.id in loose and sound.issuperset(t.formed_from)]
    try:
        possible = handovers(project, interlocking) if joins else []
    except TooManyHandoversError:  # which is an error of its own
        return
    for train in joins:
        if not any(set(own.givers) == set(train.formed_from) for own in possible):
            text = (
                f"it always leaves a part behind: it can start at no platform where all of "
                f"{quoted(train.formed_from)} can end. Check their stations and pinned platforms."
            )
            yield warning("train", train.id, "never-coupled", text)


def _blocked_switches(interlocking: Interlocking, trains: list[Train]) -> Iterator[Finding]:
    network = interlocking.network
    switch_in = {
        interlocking.pieces_along(network.leaving[switch][:1])[0].circuit: switch
        for switch in network.switches
    }
    blocks = {
        platform.id: switch_in[min(shared)]
        for platform in network.platforms.values()
        if (shared := interlocking.circuits_of(platform.edges) & switch_in.keys())
    }
    for train in trains if blocks else ():
        stands = ((n, verb) for n, verb in _stands(interlocking, train) if n and n in blocks)
        if found := next(stands, None):
            name, verb = found
            text = (
                f'it may {verb} at platform "{name}" of "{network.platforms[name].station}", which '
                f'shares a track circuit with switch "{blocks[name]}", so it blocks the switch '
                "while it stands. Add a joint between them, and end the platform there."
            )
            yield warning("train", train.id, "blocks-switch", text)


def _stands(interlocking: Interlocking, train: Train) -> Iterator[tuple[str | None, str]]:
    graph = interlocking.routes(train)
    yield from ((start.platform, "start") for start, _ in graph.starts)
    for step in graph.steps:
        if step.platform and train.stops[step.served - 1].reverse:
            yield step.platform, "reverse"
        if step.end:
            yield step.end.platform, "end"


def _opposite_orders(orders: Sequence[Order]) -> Iterator[Finding]:
    earlier: dict[tuple[str, str], dict[str | None, Order]] = {}  # by their trains and edge
    for number, order in enumerate(orders, 1):
        opposite = earlier.get((order.second, order.first), {})
        if order.edge is None:
            other = next(iter(opposite.values()), None)
        else:
            other = opposite.get(order.edge) or opposite.get(None)
        if other is not None:
            edge = order.edge or other.edge
            how = f'one of the trains avoids "{edge}"' if edge else "the trains share no track"
            text = f"it is the opposite of {other.name}. Both hold only if {how}. Remove one."
            yield warning("order", str(number), "opposite-orders", text)
        if order.first != order.second:
            earlier.setdefault((order.first, order.second), {}).setdefault(order.edge, order)
