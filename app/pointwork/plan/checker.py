"""Replays a Plan against its Project and the rules. It shares no code with the engines."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from math import inf

from msgspec import Struct

from pointwork.errors import quoted
from pointwork.interlocking.derive import Interlocking
from pointwork.model.clock import format_clock
from pointwork.model.project import Project, Settings, Train
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Plan, Reservation, TrainPlan
from pointwork.plan.profile import slowed
from pointwork.plan.reservations import find_conflicts, joined
from pointwork.plan.trajectory import Trajectory
from pointwork.running.constant_speed import due_s, earliest_exit_s, speed_m_s

# Wide enough for a plan whose times were written with two decimals.
TOLERANCE_S = 0.011


class Violation(Struct, frozen=True):
    """`trains`, `route`, `entry`, `wait`, `stop`, `profile`, `figures`, `conflict`."""

    rule: str
    trains: tuple[str, ...]
    message: str


def check_plan(project: Project, interlocking: Interlocking, plan: Plan) -> list[Violation]:
    if plan.objective is None or plan.status in ("infeasible", "no_plan"):
        return [Violation("trains", (), f"there is no plan to check: the status is {plan.status}.")]
    violations = list(_roll_call(project, plan))
    planned_by_id = {planned.id: planned for planned in plan.trains}
    settings = project.settings
    reserved: dict[str, tuple[Reservation, ...]] = {}
    objective = 0.0
    names = {
        "for_": {train.id for train in project.trains},
        "signal": {signal.id for signal in project.signals},
        "circuit": set(interlocking.circuits),
        "station": {platform.station for platform in project.platforms},
        "platform": {platform.id for platform in project.platforms},
    }
    for train in project.trains:
        if (planned := planned_by_id.get(train.id)) is None:
            continue
        faults = [("route", text) for text in _route_faults(interlocking, train, planned)]
        if not faults:
            motion = Motion(interlocking, train, planned)
            reserved[train.id] = motion.reservations(settings)
            due = due_s(interlocking, train)
            faults += [("entry", text) for text in _entry_faults(settings, train, planned)]
            faults += [("wait", text) for text in _wait_faults(names, motion)]
            faults += _stop_faults(interlocking, motion)
            faults += [("figures", text) for text in _delay_faults(interlocking, motion, due)]
            faults += [("figures", t) for t in _reservation_faults(planned, reserved[train.id])]
            if not faults:
                texts = profile_faults(interlocking, settings, motion, slowed(motion))
                faults += [("profile", text) for text in texts]
            held_s = planned.entry_s - train.ready_s
            delay_s = max(0.0, motion.departure_s[-1] - due)
            objective += train.weight * (delay_s + settings.entry_wait_weight * held_s)
        violations += [
            Violation(rule, (train.id,), f'train "{train.id}": {text}') for rule, text in faults
        ]
    if not violations:
        violations += _objective_faults(project, plan, objective)
    if plan.conflicts and not violations and not find_conflicts(reserved):
        violations.append(Violation("figures", (), "it lists conflicts, but the replay has none."))
    for conflict in find_conflicts(reserved, TOLERANCE_S):
        text = (
            f"trains {quoted(conflict.trains)} both reserve {conflict.circuit} "
            f"from {_at(conflict.from_s)} until {_at(conflict.until_s)}."
        )
        violations.append(Violation("conflict", conflict.trains, text))
    return violations


def _at(time_s: float) -> str:
    return format_clock(time_s, 2)


def _differ(a_s: float, b_s: float) -> bool:
    return not abs(a_s - b_s) <= TOLERANCE_S  # true for NaN too


def _roll_call(project: Project, plan: Plan) -> Iterator[Violation]:
    listed = Counter(planned.id for planned in plan.trains)
    for train in project.trains:
        times = listed.pop(train.id, 0)
        if times != 1:
            text = f"is in the plan {times} times" if times else "is missing from the plan"
            yield Violation("trains", (train.id,), f'train "{train.id}" {text}.')
    for name in listed:
        yield Violation("trains", (name,), f'train "{name}" is not in the project.')


def _route_faults(interlocking: Interlocking, train: Train, planned: TrainPlan) -> Iterator[str]:
    arcs = interlocking.follow(train.from_, planned.edges)
    nodes = [train.from_, *(arc.end for arc in arcs)]
    if len(arcs) < len(planned.edges):
        yield f'no edge "{planned.edges[len(arcs)]}" leaves node "{nodes[-1]}".'
    elif nodes[-1] != train.to:
        yield f'its route ends at "{nodes[-1]}", not at "{train.to}".'
    for arc, following in pairwise(arcs):
        if following not in interlocking.onward[arc]:
            yield f'node "{arc.end}" allows no move from "{arc.edge}" to "{following.edge}".'
    for node, times in Counter(nodes).items():
        if times > 1:
            yield f'its route visits node "{node}" {times} times.'


def _entry_faults(settings: Settings, train: Train, planned: TrainPlan) -> Iterator[str]:
    if _differ(planned.entry_s, train.ready_s):
        times = f"it enters at {_at(planned.entry_s)} and is ready at {_at(train.ready_s)}"
        if planned.entry_s < train.ready_s:
            yield f"{times}, which is too early."
        elif settings.entry == "fixed":
            yield f"{times}, but entry is fixed."


def _wait_faults(names: dict[str, set[str]], motion: Motion) -> Iterator[str]:
    """The waits at a node follow one another, from the arrival to the departure."""
    train = motion.train
    free_s = dict(zip(motion.nodes, motion.arrival_s, strict=True)) | {train.from_: train.ready_s}
    for wait in motion.planned.waits:
        where = f'its wait at "{wait.node}"'
        if wait.node not in free_s:
            yield f"{where} is not on its route."
            continue
        if _differ(wait.from_s, free_s[wait.node]):
            yield f"{where} starts at {_at(wait.from_s)}, but should at {_at(free_s[wait.node])}."
        if not wait.until_s >= wait.from_s - TOLERANCE_S:
            yield f"{where} ends before it starts."
        for key, known in names.items():
            if (name := getattr(wait, key)) is not None and name not in known:
                yield f'{where} has "{key.rstrip("_")}": "{name}", which is not in the project.'
        if wait.for_ == train.id:
            yield f"{where} is for itself."
        free_s[wait.node] = wait.until_s
    held = any(wait.node == train.from_ for wait in motion.planned.waits)
    if held and _differ(free_s[train.from_], motion.planned.entry_s):
        yield f"it waits outside until {_at(free_s[train.from_])}, which is not when it enters."


def _stop_faults(interlocking: Interlocking, motion: Motion) -> list[tuple[str, str]]:
    """The stops are served in order, and the train stands nowhere else but at signals."""
    network, stops = interlocking.network, motion.train.stops
    # A route may pass several platforms of a station, so follow every count of stops served.
    counts = {0}
    for i, arc in enumerate(motion.arcs, 1):
        stand_s = motion.departure_s[i] - motion.arrival_s[i]
        serving = {
            served + 1
            for served in counts
            if served < len(stops)
            and network.platform_at(arc, (stop := stops[served]).station)
            and stand_s >= stop.dwell_s - TOLERANCE_S
            and (stop.departure is None or motion.departure_s[i] >= stop.departure - TOLERANCE_S)
        }
        at_signal = i < len(motion.arcs) and network.signal_into(motion.arcs[i])
        if stand_s <= TOLERANCE_S or at_signal:
            counts |= serving
        elif serving:
            counts = serving
        elif any(network.platform_at(arc, stop.station) for stop in stops[max(counts) :][:1]):
            break
        else:
            return [("wait", f'it stands at "{arc.end}", where it has no signal and no stop.')]
    if max(counts) == len(stops):
        return []
    missed = stops[max(counts)]
    until = "" if missed.departure is None else f" and until {_at(missed.departure)}"
    return [("stop", f'it does not stand at "{missed.station}" for {missed.dwell_s:g} s{until}.')]


def _delay_faults(interlocking: Interlocking, motion: Motion, due: float) -> Iterator[str]:
    planned, train = motion.planned, motion.train
    delay_s = max(0.0, motion.departure_s[-1] - due)
    primary_s = max(0.0, earliest_exit_s(interlocking, train, train.ready_s) - due)
    for key, stated, replayed in (
        ("exit_s", planned.exit_s, motion.departure_s[-1]),
        ("delay_s", planned.delay_s, delay_s),
        ("due_s", planned.due_s, due),
        ("primary_delay_s", planned.primary_delay_s, primary_s),
        ("secondary_delay_s", planned.secondary_delay_s, delay_s - primary_s),
    ):
        if stated is not None and _differ(stated, replayed):
            yield f"{key} is {stated:.2f}, but the replay gives {replayed:.2f}."


def _reservation_faults(planned: TrainPlan, replayed: tuple[Reservation, ...]) -> Iterator[str]:
    if planned.reservations is None:
        return
    spans: dict[str, tuple[list[float], list[float]]] = {}
    for side, reservations in enumerate((joined(planned.reservations), replayed)):
        for r in reservations:
            spans.setdefault(r.circuit, ([], []))[side].extend((r.from_s, r.until_s))
    for circuit, (stated, needed) in spans.items():
        if len(stated) != len(needed) or any(map(_differ, stated, needed)):
            have, need = (" to ".join(map(_at, times)) or "none" for times in (stated, needed))
            yield f"its reservation of {circuit} is {have}, but the replay gives {need}."
            return  # one shifted time moves every reservation after it


def profile_faults(
    interlocking: Interlocking, settings: Settings, motion: Motion, profile: Trajectory
) -> Iterator[str]:
    """Where another way to drive a run breaks its signal times, limits or reservations."""
    train, edges = motion.train, interlocking.network.edges
    for i in 0, *motion.signal_nodes, *motion.stop_nodes, len(motion.arcs):
        early = i in motion.stop_nodes and _differ(
            profile.reaches_s(motion.node_m[i]), motion.arrival_s[i]
        )
        if early or _differ(profile.leaves_s(motion.node_m[i]), motion.departure_s[i]):
            yield f'its modified profile does not keep its time at "{motion.nodes[i]}".'
    for from_m, to_m, m_s in profile.speeds():
        edge = edges[
            motion.arcs[min(bisect_right(motion.node_m, from_m + 1e-6), len(motion.arcs)) - 1].edge
        ]
        if (
            m_s < 0
            or (to_m - from_m) * (1 / speed_m_s(train, edge) - 1 / (m_s or inf)) > TOLERANCE_S
        ):
            yield f'its modified profile breaks the speed limit on "{edge.id}".'
    held: dict[str, list[Reservation]] = {}
    for reservation in motion.reservations(settings):
        held.setdefault(reservation.circuit, []).append(reservation)
    for piece in motion.pieces:
        from_s = profile.leaves_s(piece.from_m) + TOLERANCE_S
        until_s = profile.reaches_s(piece.to_m + train.length_m) + settings.release_s - TOLERANCE_S
        if not any(r.from_s <= from_s and until_s <= r.until_s for r in held[piece.circuit]):
            yield f"its modified profile is on {piece.circuit} outside its reservation."


def _objective_faults(project: Project, plan: Plan, replayed: float) -> Iterator[Violation]:
    weight = sum(train.weight for train in project.trains)
    slack = TOLERANCE_S * (1 + weight * (1 + project.settings.entry_wait_weight))
    if plan.objective is not None and not abs(plan.objective - replayed) <= slack:
        text = f"the objective is {plan.objective:.2f}, but the replay gives {replayed:.2f}."
        yield Violation("figures", (), text)
    if plan.status == "optimal" and plan.bound is not None and plan.bound < replayed - slack:
        yield Violation("figures", (), f"it is called optimal, but its bound is {plan.bound:.2f}.")
    if plan.bound is not None and not plan.bound <= replayed + slack:
        text = f"the bound {plan.bound:.2f} is above the plan's own objective {replayed:.2f}."
        yield Violation("figures", (), text)
