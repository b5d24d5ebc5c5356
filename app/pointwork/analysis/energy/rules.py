"""What the dispatched plan fixes, as rules that one event comes no later than another."""

from collections.abc import Iterator, Sequence
from math import inf, isfinite
from typing import NamedTuple

from pointwork.analysis.energy.holds import Hold, holds_of, turns_of
from pointwork.analysis.energy.journey import CLOCK, Event, Journey, Timings, clock, time_of
from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.handovers import turnaround_s
from pointwork.plan.traffic import LATE_S, TOLERANCE_S, Traffic
from pointwork.running.constant_speed import speed_m_s


class Cause(NamedTuple):
    """As a Wait states it."""

    for_: str | None = None
    circuit: str | None = None
    reason: str | None = None


TIMING = Cause(reason="timing")


class Rule(NamedTuple):
    before: Event
    after: Event
    cause: Cause = TIMING
    unless: int | None = None  # a point of the later train: a stand there lifts the rule

    def slack_s(self, timings: Timings) -> float:
        return time_of(self.after, timings) - time_of(self.before, timings)


class Allowance(NamedTuple):
    """A train's delays at its `calls`, each an arrival and when it is due, add up to `most_s`."""

    calls: list[tuple[Event, float]]
    most_s: float

    def used_s(self, timings: Timings) -> float:
        return sum(max(time_of(event, timings) - due_s, 0.0) for event, due_s in self.calls)


def rules_of(traffic: Traffic, journeys: Sequence[Journey]) -> list[Rule]:
    """All but the allowed delay. The flat-out run keeps each of them."""
    flat_out = {journey.number: journey.flat_out for journey in journeys}
    named = {journey.train.id: journey for journey in journeys}
    on: dict[str, list[Hold]] = {}
    for name, journey in named.items():
        takers = [named[taker.id] for taker in traffic.takers.get(name, ())]
        for hold in holds_of(traffic, journey, takers, flat_out):
            on.setdefault(hold.circuit, []).append(hold)
    for closed in (own for listed in traffic.closed.values() for own in listed):
        hold = Hold(closed.circuit, None, clock(closed.from_s), clock(closed.until_s))
        on.setdefault(closed.circuit, []).append(hold)
    queues = [*on.values(), *turns_of(traffic, named)]
    rules = _strictest([r for own in queues for r in _precedences(own, journeys, flat_out)])
    rules += _connections(traffic, named)
    for journey in journeys:
        rules += _own_rules(traffic, journey, named)
    return [
        # A plan's times are rounded, and may break a rule by as much.
        rule._replace(before=rule.before.plus(min(slack_s, 0.0))) if rule.unless is None else rule
        for rule in rules
        if isfinite(slack_s := rule.slack_s(flat_out))
    ]


def _precedences(
    holds: list[Hold], journeys: Sequence[Journey], flat_out: Timings
) -> Iterator[Rule]:
    """Trains keep their order on a circuit. Those that share it for a handover have none."""
    timed = [(time_of(own.from_, flat_out), time_of(own.until, flat_out), own) for own in holds]
    timed.sort(key=lambda own: own[:2])
    for i, (_, until_s, first) in enumerate(timed):
        implied_s = inf  # whoever comes after that follows a train that follows this one
        for j in range(i + 1, len(timed)):
            from_s, next_until_s, second = timed[j]
            if from_s > implied_s + TOLERANCE_S:
                break
            if second.train == first.train or from_s < until_s - TOLERANCE_S:
                continue
            implied_s = min(implied_s, next_until_s)
            cause = Cause(first.train, first.circuit, None if first.train else "closure")
            yield Rule(first.until, second.from_, cause)
            if second.signal is not None:
                leg = journeys[second.from_.train].legs[second.signal - 1]
                sighted = second.from_._replace(point=second.signal - 1)
                rule = Rule(first.until, sighted, cause, second.signal)
                # A train that finds caution must stop, unless it was dispatched to run through.
                if leg.may_stand and (leg.end_m_s == 0 or rule.slack_s(flat_out) >= 0):
                    yield rule


def _strictest(rules: list[Rule]) -> list[Rule]:
    """Of the circuits that one event claims from one train, only the last to be freed counts."""
    kept: dict[object, Rule] = {}
    for rule in rules:
        key = rule.before.train, rule.before.plus_s, rule.after, rule.unless
        if key not in kept or rule.before > kept[key].before:
            kept[key] = rule
    return list(kept.values())


def _connections(traffic: Traffic, named: dict[str, Journey]) -> Iterator[Rule]:
    for connection in traffic.project.connections:
        if (transfer := traffic.transfer(connection)) is None:
            continue
        feeder, receiver = named[connection.from_], named[connection.to]
        arriving, leaving = traffic.calls_of(connection)
        arrival = [*map(feeder.arrival, feeder.served), feeder.exit][arriving]
        departures = [*map(receiver.departure, receiver.served), receiver.exit]
        if transfer[0] >= -TOLERANCE_S:
            departure = receiver.entry if leaving < 0 else departures[leaving]
            cause = Cause(connection.from_, None, "connection")
            yield Rule(arrival.plus(connection.transfer_s), departure, cause)
        elif connection.threshold_s is not None:  # it may be dropped only for so late a feeder
            due_s = traffic.due_s[connection.from_][arriving]
            yield Rule(clock(due_s + connection.threshold_s + 2 * LATE_S), arrival)


def _own_rules(traffic: Traffic, journey: Journey, named: dict[str, Journey]) -> Iterator[Rule]:
    motion, train = journey.motion, journey.train
    for point, stop in journey.stops.items():
        if stop.departure is not None:
            yield Rule(clock(stop.departure), Event(journey.number, point))
    for name in motion.planned.formed_from:
        ready = named[name].exit.plus(turnaround_s(traffic.project, train))
        yield Rule(ready, journey.entry, Cause(name, None, "turnaround"))
    for point, leg in enumerate(journey.legs if traffic.interlocking.limits else ()):
        for node in range(*journey.nodes[point : point + 2]):
            edge, at_m = motion.arcs[node].edge, motion.node_m[node] - journey.point_m[point]
            ahead = (own for own in leg.sections if own.to_m > at_m + SAME_PLACE_M)
            kept_m_s, entered_s = next(ahead, leg.sections[-1]).limit_m_s, motion.departure_s[node]
            for limit in traffic.interlocking.limits.get(edge, ()):
                usual, lowered = (
                    speed_m_s(traffic.interlocking.network, train, edge, kmh)
                    for kmh in (inf, limit.max_speed_kmh)
                )
                if lowered >= usual:
                    continue
                # It meets each temporary limit, or misses it, as it does flat out.
                enters, now_s = journey.departure(node), entered_s + TOLERANCE_S / 10
                if now_s < limit.from_:
                    yield Rule(enters, clock(limit.from_ - TOLERANCE_S))
                elif now_s < limit.until or kept_m_s == lowered:
                    yield Rule(clock(limit.from_ + TOLERANCE_S), enters)
                    yield Rule(enters, clock(limit.until - TOLERANCE_S))
                else:
                    yield Rule(clock(limit.until + TOLERANCE_S), enters)


def allowance_of(traffic: Traffic, journey: Journey, allowed_s: float) -> Allowance:
    """A stop counts if the timetable has a time for it. Flat out is always allowed."""
    due_s, calls = traffic.due_s[journey.train.id], []
    for stop, node, own_s in zip(journey.train.stops, journey.served, due_s, strict=False):
        if stop.arrival is not None:
            calls.append((journey.arrival(node), own_s))
        elif stop.departure is not None:
            calls.append((journey.arrival(node), max(own_s, stop.departure - stop.dwell_s)))
    allowance = Allowance([*calls, (journey.exit, due_s[-1])], allowed_s)
    flat_s = allowance.used_s({journey.number: journey.flat_out})
    return allowance._replace(most_s=max(allowed_s, flat_s))


def deadlines(journey: Journey, allowance: Allowance, allowed_s: float) -> Iterator[Rule]:
    """No single arrival is later than allowed either, unless it is so flat out."""
    for event, due_s in allowance.calls:
        if event.train != CLOCK:
            flat_s = time_of(event, {journey.number: journey.flat_out})
            yield Rule(event, clock(max(due_s + allowed_s, flat_s)))
