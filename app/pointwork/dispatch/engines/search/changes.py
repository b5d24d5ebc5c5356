"""Takes trains out and puts them in, judges the result, and takes a move back."""

from math import floor, inf

from pointwork.dispatch.engines.search.orders import followers, place, takes_part, unplace
from pointwork.dispatch.engines.search.routing import EFFORT_SHARE, route
from pointwork.dispatch.engines.search.settling import (
    close_up,
    enqueue,
    mark_stale,
    propagate,
    set_time,
)
from pointwork.dispatch.engines.search.state import NONE, State
from pointwork.dispatch.goal import LATE_S
from pointwork.dispatch.problem import EPSILON_S


def begin_move(s: State) -> None:
    control = s.control[0]
    control.move += 1
    control.log = control.paths = control.moved = 0


def take_out(s: State, t: int) -> None:
    """The other trains keep their times until `close_up`."""
    train, control = s.trains[t], s.control[0]
    first_time = train.move != control.move
    if first_time:
        train.move = control.move
        s.moved[control.moved].number = t
        control.moved += 1
    event = train.first
    while event != NONE:
        op = s.ops[event]
        if first_time:
            set_time(s, event, op.time_s)
            s.paths[control.paths].number, s.paths[control.paths].link = event, op.after
            control.paths += 1
        for i in range(1 if op.after != NONE else 0, followers(s, event)):
            if s.ops[s.edges[i].number].time_s < op.time_s + s.edges[i].value + EPSILON_S:
                mark_stale(s, s.edges[i].number)
        if op.latest_s < op.earliest_s + 1:  # it will need this very slot again
            for h in range(op.opens, op.opens_end):
                hold = s.holds[h]
                resource = s.resources[hold.resource]
                resource.awaited, resource.awaited_from_s = t, op.time_s + hold.from_s
                resource.awaited_until_s = s.ops[hold.last].time_s + hold.until_s
        event = op.after
    unplace(s, t)


def put_in(s: State, t: int) -> bool:
    """Give the train its cheapest run. If this fails, the move has to be taken back."""
    ops, labels = s.ops, s.labels
    own = last = route(s, t)
    if last == NONE:
        return False
    after = NONE
    while own != NONE:
        op = ops[labels[own].op]
        op.after, op.time_s = after, labels[own].rank_s
        after, own = labels[own].op, labels[own].parent
    place(s, t)
    own = last
    while own != NONE:
        event = labels[own].op
        op = ops[event]
        op.time_s = ops[op.after].time_s - op.duration_s if op.exact else labels[own].time_s
        if op.time_s > op.latest_s + EPSILON_S:  # for `propagate` to refuse
            op.time_s = labels[own].time_s
            enqueue(s, event)
        for i in range(followers(s, event)):
            later = ops[s.edges[i].number]
            if later.train != t and later.time_s < op.time_s + s.edges[i].value:
                enqueue(s, s.edges[i].number)
        own = labels[own].parent
    return propagate(s, False)


def take_back(s: State) -> None:
    control = s.control[0]
    for i in range(control.moved):
        if s.trains[s.moved[i].number].placed:
            unplace(s, s.moved[i].number)
    for i in range(control.log):
        op = s.ops[s.log[i].number]
        op.time_s = s.log[i].value
        if op.costs < op.costs_end or op.after == NONE:
            s.trains[op.train].changed = True
    for i in range(control.paths):
        s.ops[s.paths[i].number].after = s.paths[i].link
    for i in range(control.moved):
        place(s, s.moved[i].number)
    for i in range(control.stale):
        s.ops[s.stale[i].number].stale = False
    control.stale = 0


def measure(s: State, t: int) -> None:
    train, control = s.trains[t], s.control[0]
    total = guide = worst_s = sum_s = recovery_s = effort_s = late = 0.0
    exit_s, event = inf, train.first
    while event != NONE:
        op = s.ops[event]
        total += op.penalty
        guide += op.penalty
        effort_s += op.duration_s + op.bias
        if op.exits:
            exit_s = min(exit_s, op.time_s)
        for c in range(op.costs, op.costs_end):
            cost = s.costs[c]
            delay_s = max((floor(op.time_s) if control.whole else op.time_s) - cost.due_s, 0.0)
            total += cost.rate * delay_s
            guide += cost.guide_rate * delay_s
            if cost.is_arrival:
                worst_s, sum_s = max(worst_s, delay_s), sum_s + delay_s
            if delay_s > LATE_S:
                total += cost.jump + control.delayed_stops * cost.is_stop
                guide += cost.guide_jump
                if cost.is_arrival:
                    late = 1.0
                    recovery_s = max(recovery_s, op.time_s + cost.lead_s + control.origin_s)
        event = op.after
    train.cost, train.guide = total + control.delayed_trains * late, guide
    train.worst_s, train.sum_s, train.recovery_s = worst_s, sum_s, recovery_s
    train.exit_s, train.effort_s, train.changed = exit_s, effort_s, False


def evaluate(s: State) -> float:
    """Sets `value`, the goal's. Returns the energy, which also rewards early and fast runs."""
    control = s.control[0]
    value = worst_s = sum_s = recovery_s = spent_s = 0.0
    for t in range(len(s.trains)):
        train = s.trains[t]
        if train.changed:
            measure(s, t)
        value += train.cost
        worst_s, sum_s = max(worst_s, train.worst_s), max(sum_s, train.sum_s)
        recovery_s = max(recovery_s, train.recovery_s)
        spent_s += train.exit_s + EFFORT_SHARE * train.effort_s
    value += control.max_delay * worst_s + control.max_total_delay * sum_s
    control.value = value + control.recovery_time * recovery_s
    for p in range(len(s.parts)):
        if takes_part(s, p) != takes_part(s, s.parts[p].partners):
            control.value = inf
    return control.value + control.haste * spent_s


def keep_if_best(s: State) -> bool:
    control = s.control[0]
    margin = 1e-7 * (1 + abs(control.value))
    if control.value > control.best_value + margin or (
        control.value > control.best_value - margin and control.energy >= control.best_energy - 1e-7
    ):
        return False
    control.best_value, control.best_energy = control.value, control.energy
    for t in range(len(s.trains)):
        event = s.trains[t].first if s.trains[t].unsaved else NONE
        s.trains[t].unsaved = False
        while event != NONE:
            op = s.ops[event]
            s.best[event].number, s.best[event].value = op.after, op.time_s
            event = op.after
    return True


def return_to_best(s: State) -> None:
    """Make the schedule in `best` the current one."""
    control = s.control[0]
    for t in range(len(s.trains)):
        if s.trains[t].placed:
            unplace(s, t)
    begin_move(s)
    for i in range(len(s.turns)):
        t = s.turns[i].number
        event = s.trains[t].first
        while event != NONE:
            op = s.ops[event]
            op.after, op.time_s = s.best[event].number, s.best[event].value
            mark_stale(s, event)
            event = op.after
        place(s, t)
    close_up(s)
    control.best_value = inf
    control.energy = evaluate(s)
    keep_if_best(s)
