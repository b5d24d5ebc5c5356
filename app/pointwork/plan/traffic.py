"""All the trains of a plan in motion, and what follows: conflicts, connections and measures."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from math import inf, isfinite
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.operating import arrival_call, departure_call
from pointwork.interlocking.places import only_stands
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.periods import unrolled
from pointwork.model.project import MEASURES, Connection, Project, Train
from pointwork.plan.conflicts import find_conflicts, joined
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Conflict, Reservation, TrainPlan
from pointwork.plan.reserving import reservations
from pointwork.running.alone import appears_s, dawn_s, due_times_s

# A train is counted as late from this much on, and a connection as missed.
LATE_S = 0.002
# Wide enough for a plan whose times were written with two decimals.
TOLERANCE_S = 0.011


class _Replayed(NamedTuple):
    given: tuple[object, ...]  # all that the rest follows from
    motion: Motion
    reserved: tuple[Reservation, ...]
    served: list[int]


def _replayed(
    interlocking: Interlocking, train: Train, own: TrainPlan, since_s: float, until_s: float | None
) -> _Replayed:
    """A plan is replayed to be made, checked and shown, so each train's last replay is kept."""
    latest: dict[str, _Replayed] = interlocking.remembered("latest replays", dict)
    route = own.start, own.from_platform, own.edges, own.to_platform
    given = train, route, own.entry_s, own.waits, own.passings, own.phases, since_s, until_s
    if (known := latest.get(train.id)) is not None and known.given == given:
        return known._replace(motion=known.motion.described_by(own))
    motion = Motion(interlocking, train, own, since_s, until_s)
    reserved, served = reservations(interlocking.network, motion), _served_at(interlocking, motion)
    latest[train.id] = replayed = _Replayed(given, motion, reserved, served)
    return replayed


class Traffic:
    """The routes must be sound. Cancelled trains have no motion."""

    def __init__(
        self, project: Project, interlocking: Interlocking, trains: Iterable[TrainPlan]
    ) -> None:
        project = unrolled(project)
        self.project, self.interlocking = project, interlocking
        self.planned = {planned.id: planned for planned in trains}
        self.takers: dict[str, list[TrainPlan]] = {}
        for planned in self.planned.values():
            for name in planned.formed_from:
                self.takers.setdefault(name, []).append(planned)
        network, dawn = interlocking.network, dawn_s(project)
        self.motions: dict[str, Motion] = {}
        self.reserved: dict[str, tuple[Reservation, ...]] = {}
        self.served: dict[str, list[int]] = {}  # the node of each stop, for as many as are served
        for train in project.trains:
            if (own := self.planned.get(train.id)) is None or own.cancelled:
                continue
            since_s = own.entry_s if only_stands(network, train) else appears_s(train, dawn)
            if own.formed_from:  # until then the platform is held for it
                since_s = own.entry_s - project.settings.formation_s
            until_s = max((taker.entry_s for taker in self.takers.get(train.id, ())), default=None)
            _, self.motions[train.id], self.reserved[train.id], self.served[train.id] = _replayed(
                interlocking, train, own, since_s, until_s
            )
        self.closed: dict[str, list[Reservation]] = {}
        for closure in project.closures:
            self.closed.setdefault(closure.name, []).extend(
                Reservation(circuit=circuit, from_s=closure.from_, until_s=closure.until)
                for circuit in sorted(interlocking.circuits_of([closure.edge]))
            )

    @cached_property
    def dusk_s(self) -> float:
        """When all is over but for the trains that stay."""
        times_s = [r.until_s for own in self.reserved.values() for r in own]
        times_s += [motion.exit_s + 60 for motion in self.motions.values() if motion.gone_s == inf]
        return max(filter(isfinite, times_s), default=0.0)

    def finite(self, name: str) -> tuple[Reservation, ...]:
        """A train's reservations as a file can hold them."""
        return tuple(
            r if isfinite(r.until_s) else replace(r, until_s=self.dusk_s)
            for r in self.reserved[name]
        )

    @cached_property
    def due_s(self) -> dict[str, list[float]]:
        return {train.id: due_times_s(self.interlocking, train) for train in self.project.trains}

    def is_shared(self, circuit: str, moments_s: dict[str, float]) -> bool:
        """Whether two trains, each at its moment, are on the platform for the same handover."""
        a, b = moments_s
        for giver in (a, *self.planned[a].formed_from) if a in self.planned else ():
            takers = self.takers.get(giver, [])
            if not any(b in (taker.id, *taker.formed_from) for taker in takers):
                continue
            platform = self.interlocking.network.platforms.get(takers[0].from_platform or "")
            circuits = self.interlocking.circuits_of(platform.edges if platform else ())
            taking = {taker.id for taker in takers}
            if circuit in circuits and all(
                self._is_handing_over(name, name in taking, circuits, time_s)
                for name, time_s in moments_s.items()
            ):
                return True
        return False

    def _is_handing_over(self, name: str, takes: bool, circuits: set[str], time_s: float) -> bool:
        """A taker does so during its first stay on the platform, and a giver during its last."""
        own = (r for r in self.reserved[name] if r.circuit in circuits and r.kind is None)
        ends_s = [stay.until_s for stay in joined(replace(r, circuit="") for r in own)]
        return (
            time_s <= min(ends_s, default=-inf)
            if takes
            else time_s >= max(ends_s[:-1], default=-inf)
        )

    def conflicts(self, tolerance_s: float) -> list[Conflict]:
        """Closures may overlap each other."""
        found = [
            c
            for c in find_conflicts({**self.reserved, **self.closed}, tolerance_s)
            if c.trains[0] in self.reserved
            and not self.is_shared(c.circuit, dict.fromkeys(c.trains, c.from_s))
        ]
        found += [c for moves in self._moves() for c in find_conflicts(moves, tolerance_s)]
        return [
            c if isfinite(c.until_s) else replace(c, until_s=max(self.dusk_s, c.from_s + 60))
            for c in sorted(found, key=lambda c: c.from_s)
        ]

    def handovers(self) -> Iterator[tuple[Sequence[TrainPlan], str]]:
        """The trains that are formed together, and the circuit that stands for their platform."""
        for takers in {tuple(t.id for t in own): own for own in self.takers.values()}.values():
            if platform := self.interlocking.network.platforms.get(takers[0].from_platform or ""):
                yield takers, min(self.interlocking.circuits_of(platform.edges))

    def _moves(self) -> Iterator[dict[str, list[Reservation]]]:
        """The parts of a join, and those of a split, have their platform alone while they move."""
        for takers, circuit in self.handovers():
            joining, parting = {}, {}
            for name, m in (
                (n, self.motions[n]) for n in takers[0].formed_from if n in self.motions
            ):
                joining[name] = m.departure_s[m.last_run], m.exit_s
            for name, m in ((t.id, self.motions[t.id]) for t in takers if t.id in self.motions):
                clear_s = m.reaches_s(m.node_m[m.first] + m.train.length_m)
                parting[name] = m.planned.entry_s, clear_s + self.project.settings.release_s
            for spans in joining, parting:
                yield {
                    name: [Reservation(circuit=circuit, from_s=from_s, until_s=until_s)]
                    for name, (from_s, until_s) in spans.items()
                }

    def calls(self, name: str) -> list[tuple[float, float]]:
        """The arrival and departure at each stop, and last at the end. The stops must be served."""
        motion = self.motions[name]
        return [
            *((motion.arrival_s[i], motion.departure_s[i]) for i in self.served[name]),
            (motion.exit_s,) * 2,
        ]

    def calls_of(self, connection: Connection) -> tuple[int, int]:
        """The feeder's call and the receiver's, which is -1 if it starts there. Both must run."""
        network, station = self.interlocking.network, connection.station
        return (
            arrival_call(network, self.motions[connection.from_].train, station) or 0,
            departure_call(network, self.motions[connection.to].train, station) or 0,
        )

    def change_s(self, connection: Connection) -> tuple[float, float]:
        """When the feeder arrives, and when the receiver leaves."""
        (arriving, leaving), name = self.calls_of(connection), connection.to
        leaves_s = (
            self.motions[name].planned.entry_s if leaving < 0 else self.calls(name)[leaving][1]
        )
        return self.calls(connection.from_)[arriving][0], leaves_s

    def transfer(self, connection: Connection) -> tuple[float, float] | None:
        """The time to spare, and the feeder's delay. None if either train is cancelled."""
        if connection.from_ not in self.motions or connection.to not in self.motions:
            return None
        arrival_s, departure_s = self.change_s(connection)
        due_s = self.due_s[connection.from_][self.calls_of(connection)[0]]
        return departure_s - arrival_s - connection.transfer_s, arrival_s - due_s

    def missed(self) -> list[int]:
        """The positions of the connections that are not made."""
        transfers = enumerate(map(self.transfer, self.project.connections))
        return [i for i, transfer in transfers if transfer and transfer[0] < -LATE_S]

    def measures(self) -> dict[str, float]:
        """Each measure, and the `penalties` that add to any objective."""
        project = self.project
        result: dict[str, float] = dict.fromkeys(MEASURES, 0.0)
        for name, motion in self.motions.items():
            train, arrivals_s = motion.train, [arrival_s for arrival_s, _ in self.calls(name)]
            delays_s = [
                max(0.0, a_s - due) for a_s, due in zip(arrivals_s, self.due_s[name], strict=True)
            ]
            late_s = [
                a_s for a_s, delay_s in zip(arrivals_s, delays_s, strict=True) if delay_s > LATE_S
            ]
            held_s = 0.0 if motion.first else motion.planned.entry_s - train.ready_s
            held = project.settings.entry_wait_weight * held_s
            result["total_delay"] += train.weight * (delays_s[-1] + held)
            result["station_delay"] += train.weight * (sum(delays_s) + held)
            result["max_delay"] = max(result["max_delay"], *delays_s)
            result["max_total_delay"] = max(result["max_total_delay"], sum(delays_s))
            result["delayed_stops"] += sum(delay_s > LATE_S for delay_s in delays_s[:-1])
            result["delayed_trains"] += bool(late_s)
            result["recovery_time"] = max([result["recovery_time"], *late_s])
        cancelled = (t for t in project.trains if t.id in self.planned and t.id not in self.motions)
        loose = uncoupling(project)
        penalties = [train.cancel_penalty for train in cancelled if not loose.is_relief(train.id)]
        penalties += [
            penalty * len(loose.left_behind(own.train, own.planned.formed_from))
            for name, penalty in loose.penalties.items()
            if (own := self.motions.get(name))
        ]
        penalties += [project.connections[i].penalty for i in self.missed()]
        return result | {"penalties": sum(filter(None, penalties), 0.0)}


def objective_of(project: Project, measures: dict[str, float]) -> float:
    mix = project.settings.mix
    return measures["penalties"] + sum(
        float(getattr(mix, name)) * measures[name] for name in MEASURES
    )


def _served_at(interlocking: Interlocking, motion: Motion) -> list[int]:
    """The node at which each stop is served, for as many as are.

    A route may pass several platforms of a station, so every count of stops served is followed.
    A stand away from a signal has to be a stop, and so has one that the plan calls a stop.
    """
    network, train = interlocking.network, motion.train
    ways: dict[int, list[int]] = {0: []}
    for i in range(motion.first + 1, len(motion.nodes)) if train.stops else ():
        if not network.platforms_at(motion.arcs[i - 1]):
            continue
        stand_s = motion.departure_s[i] - motion.arrival_s[i]
        serving = {
            count + 1: [*nodes, i]
            for count, nodes in ways.items()
            for stop in train.stops[count : count + 1]
            if network.platform_for(motion.arcs[i - 1], stop, train.length_m)
            and stop.reverse == (i in motion.reversals)
            and stand_s >= stop.dwell_s - TOLERANCE_S
            and (stop.departure is None or motion.departure_s[i] >= stop.departure - TOLERANCE_S)
        }
        called = any(wait.station for wait in motion.waits_at.get(i, ()))
        bound = (
            called
            or i in motion.reversals
            or (stand_s > TOLERANCE_S and i not in motion.signal_nodes)
        )
        ways = serving if bound and serving else serving | ways
    return ways[max(ways)]
