"""The checker's rules for one train."""

from bisect import bisect_right
from collections.abc import Container, Iterator
from itertools import pairwise
from math import inf

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc, Network
from pointwork.interlocking.places import End, ends
from pointwork.model.clock import format_clock
from pointwork.model.project import Train
from pointwork.plan.conflicts import joined
from pointwork.plan.motion import Motion, start_of
from pointwork.plan.plan import Reservation, TrainPlan
from pointwork.plan.profile import slowed
from pointwork.plan.reserving import blocks_of, reservations
from pointwork.plan.traffic import TOLERANCE_S, Traffic
from pointwork.plan.trajectory import Trajectory
from pointwork.running.alone import primary_delay_s
from pointwork.running.constant_speed import speed_m_s


def at(time_s: float) -> str:
    return format_clock(time_s, 2)


def differ(a_s: float, b_s: float) -> bool:
    return not abs(a_s - b_s) <= TOLERANCE_S  # true for NaN too


def route_faults(interlocking: Interlocking, train: Train, planned: TrainPlan) -> Iterator[str]:
    network = interlocking.network
    if planned.cancelled:
        if planned.edges or planned.waits or planned.reservations or planned.formed_from:
            yield "it is cancelled, but it runs."
        return
    if (start := start_of(interlocking, train, planned)) is None:
        yield f'it does not start at a place that "{train.from_}" allows.'
        return
    if start.platform != planned.from_platform:
        yield f'its "from_platform" should be "{start.platform}".'
    arcs = interlocking.follow(start.node, planned.edges)
    last = arcs[-1].end if arcs else start.node
    if len(arcs) < len(planned.edges):
        yield f'no edge "{planned.edges[len(arcs)]}" leaves node "{last}".'
    elif start.ahead and not (arcs and End(arcs[-1], planned.to_platform) in ends(network, train)):
        yield f'its route ends at "{last}", which "{train.to}" does not allow.'
    faults, turns = interlocking.remembered(
        ("moves", start.node, *planned.edges), lambda: _move_faults(interlocking, start.node, arcs)
    )
    yield from faults
    if turns != sum(stop.reverse for stop in train.stops):
        yield f"it reverses {turns} times, which its stops do not say."
    remaining = iter(planned.edges)
    if not all(edge in remaining for edge in train.via):
        yield "it leaves its pinned route."


def _move_faults(interlocking: Interlocking, origin: str, arcs: list[Arc]) -> tuple[list[str], int]:
    """With the number of reversals."""
    faults, visited, turns = [], {origin}, 0
    for arc, following in pairwise([*arcs, None]):
        assert arc is not None
        if arc.end in visited:
            faults.append(f'its route visits node "{arc.end}" twice.')
        visited.add(arc.end)
        if not interlocking.network.allows(arc):
            faults.append(f'it runs against the direction of edge "{arc.edge}".')
        if following is not None and following.edge == arc.edge:
            visited, turns = {arc.end}, turns + 1
        elif following is not None and following not in interlocking.onward[arc]:
            faults.append(
                f'node "{arc.end}" allows no move from "{arc.edge}" to "{following.edge}".'
            )
    return faults, turns


def motion_faults(traffic: Traffic, motion: Motion) -> list[tuple[str, str]]:
    """Each fault with its rule."""
    network = traffic.interlocking.network
    faults = [("entry", text) for text in _entry_faults(network, motion)]
    faults += [("wait", text) for text in _wait_faults(traffic, motion)]
    faults += [("motion", text) for text in (motion.driver.faults if motion.driver else ())]
    faults += _stop_faults(motion, traffic.served[motion.train.id])
    faults += [("figures", text) for text in _delay_faults(traffic, motion)]
    faults += [
        ("figures", t) for t in _reservation_faults(motion.planned, traffic.finite(motion.train.id))
    ]
    return faults or [("profile", text) for text in profile_faults(network, motion, slowed(motion))]


def _entry_faults(network: Network, motion: Motion) -> Iterator[str]:
    train, entry_s = motion.train, motion.planned.entry_s
    if differ(entry_s, train.ready_s):
        times = f"it enters at {at(entry_s)} and is ready at {at(train.ready_s)}"
        if entry_s < train.ready_s:
            yield f"{times}, which is too early."
        elif not motion.planned.edges or (network.settings.entry == "fixed" and not motion.first):
            yield f"{times}, but entry is fixed."


def _wait_faults(traffic: Traffic, motion: Motion) -> Iterator[str]:
    """The waits at a node follow one another, from the arrival to the departure."""
    train, network = motion.train, traffic.interlocking.network
    names: dict[str, Container[str]] = {
        "for_": traffic.due_s,
        "signal": network.signals,
        "circuit": traffic.interlocking.circuits,
        "station": {stop.station for stop in train.stops},
        "platform": network.platforms,
    }
    for wait in motion.stray_waits:
        yield f'its wait at "{wait.node}" is not on its route, or is out of order.'
    for i, waits in motion.waits_at.items():
        free_s = train.ready_s if i == motion.first else motion.arrival_s[i]
        for wait in waits:
            where = f'its wait at "{wait.node}"'
            if differ(wait.from_s, free_s):
                yield f"{where} starts at {at(wait.from_s)}, but should at {at(free_s)}."
            if not wait.until_s >= wait.from_s - TOLERANCE_S:
                yield f"{where} ends before it starts."
            for key, known in names.items():
                if (name := getattr(wait, key)) is not None and name not in known:
                    yield f'{where} has "{key.rstrip("_")}": "{name}", which is not in the project.'
            if wait.for_ == train.id:
                yield f"{where} is for itself."
            free_s = wait.until_s
        if i == motion.first and differ(free_s, motion.planned.entry_s):
            yield f"it waits until {at(free_s)} to start, which is not when it does."


def _stop_faults(motion: Motion, served: list[int]) -> list[tuple[str, str]]:
    """The stops are served in order, and the train stands nowhere else but at signals."""
    stops, allowed = motion.train.stops, {motion.first, *served}
    if len(served) < len(stops):
        missed = stops[len(served)]
        until = "" if missed.departure is None else f" and until {at(missed.departure)}"
        return [
            ("stop", f'it does not stand at "{missed.station}" for {missed.dwell_s:g} s{until}.')
        ]
    return [
        ("wait", f'it stands at "{motion.nodes[i]}", where it has no signal and no stop.')
        for i, waits in motion.waits_at.items()
        if i not in allowed
        and (
            any(w.station for w in waits)
            or (i not in motion.signal_nodes and differ(motion.arrival_s[i], motion.departure_s[i]))
        )
    ]


def _delay_faults(traffic: Traffic, motion: Motion) -> Iterator[str]:
    planned, due_s = motion.planned, traffic.due_s[motion.train.id][-1]
    delay_s = max(0.0, motion.exit_s - due_s)
    primary_s = primary_delay_s(traffic.interlocking, motion.train, due_s)
    for key, stated, replayed in (
        ("exit_s", planned.exit_s, motion.exit_s),
        ("delay_s", planned.delay_s, delay_s),
        ("due_s", planned.due_s, due_s),
        ("primary_delay_s", planned.primary_delay_s, primary_s),
        ("secondary_delay_s", planned.secondary_delay_s, max(delay_s - primary_s, 0.0)),
    ):
        if stated is not None and differ(stated, replayed):
            yield f"{key} is {stated:.2f}, but the replay gives {replayed:.2f}."


def _agree(a: Reservation, b: Reservation) -> bool:
    same = a.circuit == b.circuit and a.kind == b.kind
    return same and not differ(a.from_s, b.from_s) and not differ(a.until_s, b.until_s)


def _reservation_faults(planned: TrainPlan, replayed: tuple[Reservation, ...]) -> Iterator[str]:
    if planned.reservations is None:
        return
    listed = joined(planned.reservations)
    if len(listed) == len(replayed) and all(map(_agree, listed, replayed)):
        return  # the usual case, which needs no sorting by circuit
    spans: dict[tuple[str, str | None], tuple[list[float], list[float]]] = {}
    for side, own in enumerate((listed, replayed)):
        for r in own:
            spans.setdefault((r.circuit, r.kind), ([], []))[side].extend((r.from_s, r.until_s))
    for (circuit, kind), (stated, needed) in spans.items():
        if len(stated) != len(needed) or any(map(differ, stated, needed)):
            have, need = (" to ".join(map(at, times)) or "none" for times in (stated, needed))
            what = kind or "reservation"
            yield f"its {what} of {circuit} is {have}, but the replay gives {need}."
            return  # one shifted time moves every reservation after it


def profile_faults(network: Network, motion: Motion, profile: Trajectory) -> Iterator[str]:
    """Where another way to drive a run breaks its signal times, limits or reservations."""
    if profile == motion.stopping:
        return
    train, last = motion.train, len(motion.arcs)
    for i in motion.first, *motion.signal_nodes, *motion.stop_nodes, last:
        at_m, stays = motion.node_m[i], i == last and motion.ends_inside
        moved = (i in motion.stop_nodes or stays) and differ(
            profile.reaches_s(at_m), motion.arrival_s[i]
        )
        if moved or (not stays and differ(profile.leaves_s(at_m), motion.departure_s[i])):
            yield f'its modified profile does not keep its time at "{motion.nodes[i]}".'
    for from_m, to_m, m_s in profile.speeds():
        edge = motion.arcs[min(bisect_right(motion.node_m, from_m + 1e-6), last) - 1].edge
        if (
            m_s < 0
            or (to_m - from_m) * (1 / speed_m_s(network, train, edge) - 1 / (m_s or inf))
            > TOLERANCE_S
        ):
            yield f'its modified profile breaks the speed limit on "{edge}".'
    held: dict[str, list[Reservation]] = {}
    for reservation in reservations(network, motion):
        held.setdefault(reservation.circuit, []).append(reservation)
    for block in blocks_of(network, motion):
        for piece in motion.pieces_between(block.first, block.last):
            from_s = profile.leaves_s(piece.from_m) + TOLERANCE_S
            clear_s = profile.reaches_s(piece.to_m + train.length_m) - TOLERANCE_S
            later = clear_s > motion.reaches_s(piece.to_m + train.length_m)
            until_s = clear_s + block.release_s * later
            if not any(r.from_s <= from_s and until_s <= r.until_s for r in held[piece.circuit]):
                yield f"its modified profile is on {piece.circuit} outside its reservation."
