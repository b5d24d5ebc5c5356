"""Builds the timed event graph of a plan."""

from collections.abc import Iterator
from itertools import pairwise, product
from math import floor, inf

from pointwork.analysis.maxplus.pattern import Handover, Pattern
from pointwork.analysis.maxplus.runs import Moment, Run, Use
from pointwork.analysis.maxplus.system import SAME_S, Arc, Event, Kind, System
from pointwork.interlocking.findings.operating import arrival_call, departure_call
from pointwork.interlocking.handovers import turnaround_s
from pointwork.plan.traffic import Traffic


class EventGraph:
    """Its `links` hold at any period. The headways depend on how the periods interleave."""

    def __init__(self, traffic: Traffic, pattern: Pattern, planned_period_s: float | None) -> None:
        self.traffic, self.pattern, self.planned_period_s = traffic, pattern, planned_period_s
        self.events: list[Event] = []
        self.runs = {
            name: Run(traffic, name, run_id, pattern.early_s, self.events)
            for name, run_id in pattern.runs.items()
        }
        self.links = [arc for run in self.runs.values() for arc in run.arcs]
        self.links += self._connections()
        uses = {name: run.uses() for name, run in self.runs.items()}
        shared = []
        for handover in pattern.handovers:
            self.links += self._stock(handover)
            shared += self._platform(handover, uses)
        self.uses: dict[str, list[Use]] = {}
        for use in *(use for own in uses.values() for use in own), *shared:
            self.uses.setdefault(use.circuit, []).append(use)

    def span_s(self, use: Use, period_s: float | None = None) -> tuple[float, float]:
        period_s = period_s or self.planned_period_s or 0.0
        begins_s, ends_s = (
            [self.events[event].time_s + after_s + k * period_s for event, after_s, k in moments]
            for moments in (use.begins, use.ends)
        )
        return min(begins_s), max(ends_s)

    def system(self, period_s: float | None, interleaved_s: float | None) -> System:
        """Each circuit is used in the order that repeating the plan every `interleaved_s` gives.

        With None, all the trains of one period use it before any of the next.
        """
        arcs = list(self.links)
        for circuit, uses in self.uses.items():
            turns = []
            for use in uses:
                from_s = self.span_s(use, interleaved_s)[0]
                # A run may be longer than the period: it then meets the trains of later ones.
                lap = floor((from_s + SAME_S) / interleaved_s) if interleaved_s else 0
                turns.append((from_s - lap * (interleaved_s or 0.0), lap, use))
            turns.sort(key=lambda turn: turn[0])
            order = [(lap, use) for _, lap, use in turns]
            for (lap, use), (next_lap, following) in pairwise(
                [*order, (order[0][0] - 1, order[0][1])]
            ):
                tokens = lap - next_lap
                if tokens or use.trains != following.trains:  # a run does not exclude itself
                    arcs += [
                        _arc(end, begin, 0.0, "headway", circuit, tokens)
                        for end, begin in product(use.ends, following.begins)
                    ]
        return System(self.events, arcs, period_s)

    def _connections(self) -> Iterator[Arc]:
        network = self.traffic.interlocking.network
        for connection, tokens in self.pattern.connections:
            feeder, receiver = self.runs[connection.from_], self.runs[connection.to]
            station = connection.station
            arrival = feeder.arrival(arrival_call(network, feeder.motion.train, station) or 0)
            call = departure_call(network, receiver.motion.train, station) or 0
            leaves = receiver.start if call < 0 else receiver.departure(receiver.served[call])
            yield _arc(
                arrival, Moment(leaves, 0.0), connection.transfer_s, "connection", station, tokens
            )

    def _stock(self, handover: Handover) -> Iterator[Arc]:
        project, period_s = self.traffic.project, self.planned_period_s or 0.0
        givers, takers = ([(self.runs[name], k) for name, k in side] for side in handover)
        platform = self.traffic.interlocking.network.platforms.get(
            takers[0][0].motion.planned.from_platform or ""
        )
        station = platform.station if platform else ""
        for (giver, j), (taker, k) in product(givers, takers):
            least_s = turnaround_s(project, taker.motion.train)
            yield Arc(giver.end, taker.start, least_s, k - j, "turnaround", station)
        # The parts of a join or a split move one at a time.
        givers.sort(key=lambda part: part[0].motion.exit_s + part[1] * period_s)
        for (ahead, j), (behind, k) in pairwise(givers):
            yield Arc(
                ahead.end, behind.departure(behind.motion.last_run), 0.0, k - j, "coupling", station
            )
        takers.sort(key=lambda part: part[0].motion.planned.entry_s + part[1] * period_s)
        for (ahead, j), (behind, k) in pairwise(takers):
            motion = ahead.motion
            clear = ahead.reaching(
                motion.reaches_s(motion.node_m[motion.first] + motion.train.length_m)
            )
            yield _arc(
                clear,
                Moment(behind.start, 0.0),
                project.settings.release_s,
                "coupling",
                station,
                k - j,
            )

    def _platform(self, handover: Handover, uses: dict[str, list[Use]]) -> list[Use]:
        """Takes the trains' own uses of their platform from `uses`, and makes them one."""
        interlocking = self.traffic.interlocking
        shared: dict[str, Use] = {}
        for gives, side in (True, handover.givers), (False, handover.takers):
            for name, k in side:
                planned, own = self.runs[name].motion.planned, uses[name]
                platform = interlocking.network.platforms.get(
                    (planned.to_platform if gives else planned.from_platform) or ""
                )
                circuits = interlocking.circuits_of(platform.edges if platform else ())
                for use in self._stays([u for u in own if u.circuit in circuits])[
                    -1 if gives else 0
                ]:
                    own.remove(use)
                    known = shared.get(use.circuit, Use(use.circuit, (), (), ()))
                    shared[use.circuit] = Use(
                        use.circuit,
                        tuple(dict.fromkeys((*known.trains, (name, k)))),
                        (*known.begins, *(m._replace(period=k) for m in use.begins)),
                        (*known.ends, *(m._replace(period=k) for m in use.ends)),
                    )
        # Where successive periods use different platforms, the stock still has to stand.
        release_s, takers = self.traffic.project.settings.release_s, set(handover.takers)
        leaving = tuple(Moment(self.runs[name].start, release_s, k) for name, k in handover.takers)
        return [
            use._replace(ends=use.ends + leaving) if self._is_left_standing(use, takers) else use
            for use in shared.values()
        ]

    def _stays(self, uses: list[Use]) -> list[list[Use]]:
        """One train's uses of a platform, for each time that it is there without a break."""
        stays: list[list[Use]] = []
        left_s = -inf
        for use in sorted(uses, key=self.span_s):
            from_s, until_s = self.span_s(use)
            if from_s > left_s + SAME_S:
                stays.append([])
            stays[-1].append(use)
            left_s = max(left_s, until_s)
        return stays or [[]]

    def _is_left_standing(self, use: Use, takers: set[tuple[str, int]]) -> bool:
        ends = {self.runs[name].end for name, _ in use.trains}
        return takers.isdisjoint(use.trains) and any(end.event in ends for end in use.ends)


def _arc(a: Moment, b: Moment, least_s: float, kind: Kind, place: str, tokens: int) -> Arc:
    """`b` is at least `least_s` after `a`."""
    weight_s = a.after_s + least_s - b.after_s
    return Arc(a.event, b.event, weight_s, tokens + b.period - a.period, kind, place)
