"""What a diagram marks besides the runs: stands, reversals, turnarounds and connections."""

from collections.abc import Iterator
from typing import NamedTuple

from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.clock import format_clock
from pointwork.plan.playback.replay import Replay
from pointwork.plan.playback.standing import changeover

# A shown train jumps at a reversal and vanishes at a changeover, so these look just before.
_JUST_S = 1e-6


class Moment(NamedTuple):
    train: int  # its number in the replay
    time_s: float

    def head_m(self, replay: Replay) -> float:
        shown = replay.trajectories["stop"][self.train]
        if (at_m := shown.head_m(self.time_s)) is not None:
            return at_m
        return shown.corner_m[0 if self.time_s < shown.corner_s[0] else -1]


class Happening(NamedTuple):
    kind: str  # stand, reversal, turnaround, connection or missed
    start: Moment
    end: Moment
    caption: str


def happenings(replay: Replay) -> list[Happening]:
    return [*_stands(replay), *_reversals(replay), *_turnarounds(replay), *_connections(replay)]


def _stands(replay: Replay) -> Iterator[Happening]:
    for i, motion in enumerate(replay.motions):
        planned, (times_s, at_m) = motion.planned, replay.trajectories["stop"][i]
        spans = [
            (wait.platform, motion.arrival_s[node], motion.departure_s[node])
            for node, waits in motion.waits_at.items()
            for wait in waits
            if wait.station is not None
        ]
        if planned.from_platform is not None:
            spans.append((planned.from_platform, times_s[0], times_s[at_m.count(at_m[0]) - 1]))
        if planned.to_platform is not None and planned.edges:
            spans.append((planned.to_platform, times_s[at_m.index(at_m[-1])], times_s[-1]))
        for platform, from_s, until_s in spans:
            if until_s > from_s + _JUST_S:
                text = f"{planned.id} stands at platform {platform}"
                yield Happening("stand", Moment(i, from_s), Moment(i, until_s - _JUST_S), text)


def _reversals(replay: Replay) -> Iterator[Happening]:
    for i, motion in enumerate(replay.motions):
        for node in sorted(motion.reversals):
            time_s = motion.departure_s[node]
            moment = Moment(i, time_s - _JUST_S)
            text = f"{motion.train.id} reverses at {format_clock(time_s)}"
            yield Happening("reversal", moment, moment, text)


def _turnarounds(replay: Replay) -> Iterator[Happening]:
    loose = uncoupling(replay.project)
    for i, motion in enumerate(replay.motions):
        if motion.planned.formed_from:
            change = changeover(replay.traffic, motion.train.id)
            givers, takers = (
                " and ".join(m.train.id for m in side) for side in (change.givers, change.takers)
            )
            verb = "join to form" if len(change.givers) > 1 else "becomes"
            text = f"{givers} {'splits into' if len(change.takers) > 1 else verb} {takers}"
            if left := loose.left_behind(motion.train, motion.planned.formed_from):
                text += f", without {' and '.join(left)}"
            for giver in change.givers:
                came = Moment(replay.number[giver.train.id], change.time_s - _JUST_S)
                yield Happening("turnaround", came, Moment(i, change.time_s), text)


def _connections(replay: Replay) -> Iterator[Happening]:
    traffic = replay.traffic
    missed = set(traffic.missed())
    for position, c in enumerate(replay.project.connections):
        if c.from_ not in replay.number or c.to not in replay.number:
            continue
        arrival_s, departure_s = traffic.change_s(c)
        yield Happening(
            "missed" if position in missed else "connection",
            Moment(replay.number[c.from_], arrival_s),
            Moment(replay.number[c.to], departure_s - _JUST_S),
            f"{'Missed connection' if position in missed else 'Connection'} at {c.station}: "
            f"{c.from_} arrives at {format_clock(arrival_s)}, "
            f"{c.to} leaves at {format_clock(departure_s)}",
        )
