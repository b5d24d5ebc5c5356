"""Simulated annealing over moves that take a few trains out and put them in again."""

from math import exp, inf, log

from pointwork.dispatch.engines.search.changes import (
    begin_move,
    evaluate,
    keep_if_best,
    measure,
    put_in,
    take_back,
    take_out,
)
from pointwork.dispatch.engines.search.orders import takes_part
from pointwork.dispatch.engines.search.primitives import chance
from pointwork.dispatch.engines.search.settling import close_up
from pointwork.dispatch.engines.search.state import NONE, State


def _between(s: State, low: float, high: float) -> float:
    """At random, on a logarithmic scale."""
    return low * exp(chance(s) * log(high / low))


def _pick_train(s: State) -> int:
    """Sweeps through the day, which keeps look-ups short, and favours trains that lose much."""
    control, count = s.control[0], len(s.trains)
    most = 1e-9
    for t in range(count):
        most = max(most, s.trains[t].guide - s.trains[t].floor)
    while True:
        control.turn = (control.turn + 1) % count
        t = s.turns[control.turn].number
        train = s.trains[t]
        if not train.fixed and chance(s) < 0.1 + max((train.guide - train.floor) / most, 0.0) ** 0.5:
            return t


def _pick_event(s: State, t: int) -> int:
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
        if weight > 1e-3 or op.opens < op.opens_end:
            if chosen == NONE or chance(s) * total < weight:
                chosen = event
        event = op.after
    return s.trains[t].first if chosen == NONE else chosen


def _neighbour(s: State, t: int, time_s: float, radius_s: float) -> int:
    """A hold of another train, next to one of this train's around that time. Close ones are likelier."""
    ops, holds, train, pace_s = s.ops, s.holds, s.trains[t], s.control[0].pace_s
    chosen, total = NONE, 0.0
    for h in range(train.holds, train.holds_end):
        hold = holds[h]
        from_s, until_s = ops[hold.first].time_s, ops[hold.last].time_s
        if until_s < time_s - radius_s or from_s > time_s + radius_s:
            continue
        for k in (hold.previous, hold.next):
            if k == NONE or s.trains[holds[k].train].move == -1 or s.trains[holds[k].train].fixed:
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
    if s.trains[t].move == -1:
        return size
    s.trains[t].move = -1
    s.group[size].number = t
    return size + 1


def _pick_group(s: State, t: int, time_s: float, wanted: int) -> int:
    size = _join(s, 0, t)
    for _ in range(2 * wanted):
        if size >= wanted:
            break
        member = s.group[int(chance(s) * size)].number
        h = _neighbour(s, member, time_s, s.control[0].pace_s * _between(s, 0.5, 8.0))
        if h != NONE:
            size = _join(s, size, s.holds[h].train)
    return size


def _with_partners(s: State, size: int) -> int:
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


def _reinsert(s: State, t: int) -> bool:
    train, control = s.trains[t], s.control[0]
    control.most_labels = min(len(s.labels), 200 + 30 * train.size)
    return put_in(s, t)


def _most_hurt(s: State) -> int:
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


def _move(s: State, allowed: float) -> float:
    """Returns the new energy."""
    control = s.control[0]
    t = _pick_train(s)
    event = _pick_event(s, t)
    time_s = s.ops[event].time_s
    wanted = 1
    while wanted < 12 and chance(s) < control.knob0:
        wanted += 1
    size = _pick_group(s, t, time_s, wanted)
    if len(s.parts) > 0 and chance(s) < 0.7:
        size = _with_partners(s, size)
    for i in range(size):
        take_out(s, s.group[i].number)
    closing = chance(s) < control.knob1
    if closing:
        close_up(s)
    for i in range(0 if chance(s) < 0.5 else 1, size):
        k = i + int(chance(s) * (size - i))
        s.group[i].number, s.group[k].number = s.group[k].number, s.group[i].number

    control.reach_s = control.pace_s * _between(s, control.knob2, control.knob3)
    price = control.price = control.near_price = _between(s, control.knob4, control.knob5)
    radius_s = control.pace_s * _between(s, 0.5, 8.0)
    control.near_from_s, control.near_until_s = time_s - radius_s, time_s + radius_s
    bold = chance(s) < control.knob6
    if bold:
        control.near_price = _between(s, 0.02, 1.0)
    shun = chance(s) < control.knob7
    if shun:
        near = s.ops[event].before if chance(s) < 0.5 else event
        if near != NONE and s.ops[near].avoidable:
            control.shunned = near
    sound = True
    for i in range(size):
        sound = sound and _reinsert(s, s.group[i].number)
        control.near_price = price
    control.shunned = NONE
    repairs = 0
    while sound:
        if chance(s) < control.knob9:
            close_up(s)
            energy = evaluate(s)
            if energy <= allowed:
                return energy
        hurt = _most_hurt(s)
        if hurt == NONE or chance(s) >= control.knob8:
            close_up(s)
            return evaluate(s)
        take_out(s, hurt)
        if chance(s) < control.knob10:
            close_up(s)
        sound = _reinsert(s, hurt)
        repairs += 1
    return inf


def anneal(s: State, work: float, temperature: float) -> bool:
    """Make moves for about this much work. Returns whether the best schedule has changed."""
    control = s.control[0]
    improved, until = False, control.work + work
    while control.work < until:
        control.work += 20 + 0.05 * len(s.trains)
        value = control.value
        for t in range(len(s.trains)):
            if s.trains[t].changed:
                measure(s, t)
            s.trains[t].old_guide = s.trains[t].guide
        begin_move(s)
        allowed = control.energy - temperature * log(chance(s))
        energy = _move(s, allowed)
        s.stats[0].value += 1
        if energy == inf:
            s.stats[1].value += 1
        elif abs(energy - control.energy) < 1e-3:
            s.stats[2].value += 1
        elif energy <= allowed:
            s.stats[3].value += 1
        if energy < inf and control.value > value + 1e-3:
            control.rise += log(control.value - value)
            control.rises += 1
        if energy <= allowed:
            control.energy = energy
            improved = keep_if_best(s) or improved
        else:
            take_back(s)
            control.value = value
    return improved
