"""Chooses the trains that a move takes out."""

from math import exp, log

from pointwork.dispatch.engines.search.changes import measure
from pointwork.dispatch.engines.search.orders import takes_part
from pointwork.dispatch.engines.search.primitives import chance
from pointwork.dispatch.engines.search.state import NONE, State


def between(s: State, low: float, high: float) -> float:
    """At random, on a logarithmic scale."""
    return low * exp(chance(s) * log(high / low))


def pick_train(s: State) -> int:
    """Sweeps through the day, which keeps look-ups short, and favours trains that lose much."""
    control, count = s.control[0], len(s.trains)
    most = 1e-9
    for t in range(count):
        most = max(most, s.trains[t].guide - s.trains[t].floor)
    while True:
        control.turn = (control.turn + 1) % count
        t = s.turns[control.turn].number
        train = s.trains[t]
        if (
            not train.fixed
            and chance(s) < 0.1 + max((train.guide - train.floor) / most, 0.0) ** 0.5
        ):
            return t


def pick_event(s: State, t: int) -> int:
    """An event of the train, most often one that another train holds up."""
    chosen, total = NONE, 0.0
    event, any_one = s.trains[t].first, chance(s) < 0.2
    while event != NONE:
        op = s.ops[event]
        ready_s = op.earliest_s
        if op.before != NONE:
            ready_s = max(ready_s, s.ops[op.before].time_s + s.ops[op.before].duration_s)
        weight = 1.0 if any_one else max(op.time_s - ready_s, 0.0) ** 0.5 + 1e-6
        total += weight
        if chance(s) * total < weight:
            chosen = event
        event = op.after
    return chosen


def _neighbour(s: State, t: int, time_s: float, radius_s: float) -> int:
    """Another train's hold next to one of this train's, near that time: the closer the likelier."""
    ops, holds, train, pace_s = s.ops, s.holds, s.trains[t], s.control[0].pace_s
    chosen, total, move = NONE, 0.0, s.control[0].move
    for h in range(train.holds, train.holds_end):
        hold = holds[h]
        from_s, until_s = ops[hold.first].time_s, ops[hold.last].time_s
        if until_s < time_s - radius_s or from_s > time_s + radius_s:
            continue
        for k in (hold.previous, hold.next):
            if (
                k == NONE
                or s.trains[holds[k].train].picked == move
                or s.trains[holds[k].train].fixed
            ):
                continue
            if k == hold.previous:
                gap_s = from_s + hold.from_s - ops[holds[k].last].time_s - holds[k].until_s
            else:
                gap_s = ops[holds[k].first].time_s + holds[k].from_s - until_s - hold.until_s
            weight = 1 / (0.1 + max(gap_s, 0.0) / pace_s) ** 2
            total += weight
            if chance(s) * total < weight:
                chosen = k
    return chosen


def _join(s: State, size: int, t: int) -> int:
    """Add a train to the group. Returns the new size."""
    if s.trains[t].picked == s.control[0].move:
        return size
    s.trains[t].picked = s.control[0].move
    s.group[size].number = t
    return size + 1


def pick_group(s: State, t: int, time_s: float, wanted: int) -> int:
    size = _join(s, 0, t)
    for _ in range(2 * wanted):
        if size >= wanted:
            break
        member = s.group[int(chance(s) * size)].number
        h = _neighbour(s, member, time_s, s.control[0].pace_s * between(s, 0.5, 8.0))
        if h != NONE:
            size = _join(s, size, s.holds[h].train)
    return size


def with_partners(s: State, size: int) -> int:
    """Trains that hand over stock can only change platform together."""
    i = 0
    while i < size:
        train = s.trains[s.group[i].number]
        for p in range(train.parts, train.parts_end):
            if takes_part(s, s.numbers[p].number):
                part = s.parts[s.numbers[p].number]
                for k in range(part.partners, part.partners_end):
                    size = _join(s, size, s.parts[k].train)
        i += 1
    return size


def most_hurt(s: State) -> int:
    """Of the trains that this move has not taken out, the one that it has cost the most."""
    chosen, most = NONE, 1e-6
    for t in range(len(s.trains)):
        train = s.trains[t]
        if train.move != s.control[0].move and not train.fixed:
            if train.changed:
                measure(s, t)
            if train.guide - train.old_guide > most:
                chosen, most = t, train.guide - train.old_guide
    return chosen
