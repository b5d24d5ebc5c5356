"""From the chosen combinations to a plan: they are driven, and the times are worked out again.

Only the regimes are taken from the solver. Each train then leaves each stand as early as it can.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from math import inf
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.analysis.energy.combinations import Combination
from pointwork.analysis.energy.formulation import Member
from pointwork.analysis.energy.journey import CLOCK, Journey, Timing
from pointwork.analysis.energy.rules import TIMING, Cause, Rule
from pointwork.interlocking.derive import Interlocking
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Passing, Phase, TrainPlan, Wait, tidy

# Well within what the checker allows, and below what counts as late.
EXACT_S = 5e-4


class Driven(NamedTuple):
    planned: TrainPlan
    timing: Timing
    stands: frozenset[int]  # points


def driven(
    interlocking: Interlocking,
    member: Member,
    path: Sequence[Combination],
    departures_s: Sequence[float],
) -> Driven | None:
    """It leaves each stand at the solver's time. None if it cannot be driven so."""
    journey, flat = member.journey, member.journey.motion
    stands = {
        own.leg + 1
        for own, leg in zip(path, journey.legs, strict=True)
        if own.end_m_s == 0 and (leg.may_stand or journey.nodes[own.leg + 1] in flat.waits_at)
    }
    stands |= {point for point, node in enumerate(journey.nodes) if node in flat.reversals}
    names = [flat.nodes[node] for node in journey.nodes]
    speeds_m_s = [journey.legs[0].start_m_s, *(own.end_m_s for own in path[:-1])]
    phases: list[Phase] = []
    for own, from_m in zip(path, journey.point_m, strict=False):
        for at_m, regime in member.table.phases(own):
            if not phases or phases[-1].regime != regime:
                at_m = tidy(from_m + at_m - journey.point_m[0])
                phases.append(Phase(from_m=at_m, regime=regime))
    planned = replace(
        flat.planned,
        entry_s=departures_s[0],
        waits=tuple(
            Wait(node=names[i], from_s=departures_s[i], until_s=departures_s[i], for_=None)
            for i in sorted(stands)
        ),
        passings=tuple(
            Passing(node=names[i], speed_kmh=round(speed * 3.6, 8))
            for i, speed in enumerate(speeds_m_s)
            if speed or not (i or flat.first)
        ),
        phases=tuple(phases) if any(own.ways for own in path) else (),
    )
    motion = Motion(interlocking, journey.train, planned, flat.since_s, None)
    if motion.driver is None or motion.driver.faults or len(motion.driver.runs) != len(path):
        return None
    runs = [run for _, run in motion.driver.runs]
    timing = Timing([motion.departure_s[node] for node in journey.nodes], runs)
    return Driven(planned, timing, frozenset(stands))


def earliest(
    members: Mapping[int, Member], trains: Mapping[int, Driven], rules: Sequence[Rule]
) -> dict[int, Driven]:
    """The trains with their waits. A rule that no wait can meet stays broken."""
    times_s, stood = {}, {}  # when it leaves each point; and where it last could wait, by then
    for number, (_, timing, stands) in trains.items():
        journey, window = members[number].journey, members[number].window
        steps_s = (
            run.running_s + s for run, s in zip(timing.runs, journey.dwells_s[1:], strict=True)
        )
        times_s[number] = list(accumulate(steps_s, initial=window.earliest_s[0]))
        places = (point if point in stands else 0 for point in range(len(journey.nodes)))
        stood[number] = list(accumulate(places, max))
    timings = {number: Timing(times_s[number], own.timing.runs) for number, own in trains.items()}
    causes: dict[tuple[int, int], Cause] = {}
    pushing = [rule for rule in _in_force(rules, trains) if rule.after.train != CLOCK]
    for _ in range(sum(len(own.stands) + 1 for own in trains.values()) + 1):
        moved = False
        for rule in pushing:
            number, short_s = rule.after.train, -rule.slack_s(timings)
            point, own_s = stood[number][rule.after.point], times_s[number]
            if short_s < 1e-7 or not (point or members[number].journey.may_wait):
                continue
            causes[number, point], moved = rule.cause, True
            for later in range(point, len(own_s)):
                if later > point and later in trains[number].stands:  # a wait there takes it up
                    ready_s = own_s[later - 1] + timings[number].runs[later - 1].running_s
                    short_s = ready_s + members[number].journey.dwells_s[later] - own_s[later]
                own_s[later] += max(short_s, 0.0)
        if not moved:
            break
    result = {}
    for number, own in trains.items():
        journey, timing = members[number].journey, timings[number]
        reasons = {point: causes.get((number, point), TIMING) for point in (0, *own.stands)}
        waits = tuple(
            w for point in sorted(reasons) for w in _waits(journey, timing, point, reasons[point])
        )
        planned = replace(own.planned, entry_s=tidy(timing.departures_s[0]), waits=waits)
        result[number] = Driven(planned, timing, own.stands)
    return result


def _in_force(rules: Sequence[Rule], trains: Mapping[int, Driven]) -> list[Rule]:
    return [r for r in rules if r.unless is None or r.unless not in trains[r.after.train].stands]


def _waits(journey: Journey, timing: Timing, point: int, cause: Cause) -> list[Wait]:
    """A stop's own time and any hold that follows it are separate waits."""
    motion, node = journey.motion, journey.nodes[point]
    name, until_s, waits = motion.nodes[node], timing.departures_s[point], []
    free_s = journey.train.ready_s
    if point:
        free_s = timing.departures_s[point - 1] + timing.runs[point - 1].running_s
    if (stop := journey.stops.get(point)) is not None:
        stated_s = -inf if stop.departure is None else stop.departure
        from_s, free_s = free_s, min(max(free_s + stop.dwell_s, stated_s), until_s)
        waits.append(
            Wait(
                node=name,
                from_s=tidy(from_s),
                until_s=tidy(free_s),
                for_=None,
                station=stop.station,
                platform=motion.waits_at[node][0].platform,
            )
        )
    if until_s - free_s > 1e-5 or (point and not waits):
        earlier = (own.signal for own in motion.waits_at.get(node, ()) if own.signal)
        waits.append(
            Wait(
                node=name,
                from_s=tidy(free_s),
                until_s=tidy(until_s),
                signal=motion.signal_nodes.get(node) or next(earlier, None),
                **cause._asdict(),
            )
        )
    return waits
