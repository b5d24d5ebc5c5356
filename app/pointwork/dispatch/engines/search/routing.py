"""The cheapest run for one train among the placed ones, which it may delay at a price.

The run is slotted into one sequence of all placed events, by their times: its *rank* says how
far along that sequence it is. Since the rank never falls, the new orders cannot deadlock. The
rank may lag behind the train's own clock, and then the trains behind it have to wait.
"""

from math import inf

from pointwork.dispatch.engines.search.gaps import fit
from pointwork.dispatch.engines.search.orders import (
    takes_part,
)
from pointwork.dispatch.engines.search.primitives import chance, heap_pop, heap_push
from pointwork.dispatch.engines.search.pushing import charge, charge_wait
from pointwork.dispatch.engines.search.state import LEAST_LAG_S, NONE, State
from pointwork.dispatch.goal import LATE_S
from pointwork.dispatch.problem import EPSILON_S

# Against `haste`: the worth of a second's running time, and of the order among equal labels.
EFFORT_SHARE = 1e-2
_TIE_SHARE = 1e-4


def _add_own_costs(s: State, new: int) -> float:
    """Returns a lower bound on what the rest of the run adds."""
    label, control = s.labels[new], s.control[0]
    op = s.ops[label.op]
    label.cost += op.penalty + control.haste * EFFORT_SHARE * (op.duration_s + op.bias)
    for c in range(op.costs, op.costs_end):
        cost = s.costs[c]
        if label.time_s > cost.due_s + LATE_S:
            label.cost += cost.guide_rate * (label.time_s - cost.due_s) + cost.guide_jump
    for c in range(op.claims, op.claims_end):
        resource = s.resources[s.claims[c].resource]
        if (
            0 <= resource.awaited != op.train
            and not s.trains[resource.awaited].placed
            and resource.awaited_from_s - op.duration_s <= label.time_s <= resource.awaited_until_s
        ):
            label.cost += control.trespass
    if label.exit_s > -inf:
        return 0.0
    exit_s = max(label.time_s + op.to_go_s, op.floor_s)
    if op.exits:
        label.exit_s = exit_s
        label.cost += control.haste * exit_s
        return 0.0
    rest = control.haste * (exit_s + EFFORT_SHARE * (op.to_go_s - op.duration_s))
    if op.final != NONE:
        rest += s.costs[op.final].guide_rate * max(exit_s - s.costs[op.final].due_s, 0.0)
    return rest


def _is_new(s: State, new: int) -> bool:
    """Whether no other label of its operation is as good. Marks those that it beats."""
    label, control = s.labels[new], s.control[0]
    op = s.ops[label.op]
    if op.query != control.query:
        op.query, op.labels = control.query, NONE
    # Only a train that has to get out of a tight spot depends on a low rank.
    by_rank = control.reach_s == inf
    i = op.labels
    while i != NONE:
        other = s.labels[i]
        if (
            other.time_s <= label.time_s + EPSILON_S
            and other.cost <= label.cost
            and other.limit_s >= label.limit_s
            and other.free_s >= label.free_s
            and (other.rank_s <= label.rank_s or not by_rank)
        ):
            return False
        if (
            label.time_s <= other.time_s + EPSILON_S
            and label.cost <= other.cost
            and label.limit_s >= other.limit_s
            and label.free_s >= other.free_s
            and (label.rank_s <= other.rank_s or not by_rank)
        ):
            other.beaten = True
        i = other.sibling
    label.sibling, op.labels = op.labels, new
    return True


def _extend(s: State, parent: int, event: int, rank_s: float) -> None:
    """Label an operation in each gap from `rank_s` on, up to one that is wide enough."""
    op, control, before = s.ops[event], s.control[0], s.labels[parent]
    if op.barred == control.query or event == control.shunned:
        return
    time_s = op.earliest_s
    if before.op != NONE:
        time_s = max(time_s, before.time_s + s.ops[before.op].duration_s)
    rank_s = max(rank_s, min(time_s - control.reach_s, before.limit_s - LEAST_LAG_S))
    while rank_s < before.limit_s and control.labels < control.most_labels:
        control.work += 1 + 0.25 * (op.claims_end - op.claims)
        new = control.labels
        label = s.labels[new]
        label.op, label.parent = event, NONE if before.op == NONE else parent
        label.rank_s, label.time_s, label.beaten = rank_s, time_s, False
        start_by_s = fit(s, new)
        time_s = label.time_s
        if label.rank_s >= before.limit_s or time_s > op.latest_s + EPSILON_S or time_s == inf:
            return
        label.cost, label.pushes, label.exit_s = before.cost, before.pushes, before.exit_s
        if time_s > before.free_s + EPSILON_S:
            charge_wait(s, new)
            if label.cost == inf:
                return
        end_s = time_s + op.duration_s
        tight = time_s > start_by_s + EPSILON_S or end_s > label.free_s + EPSILON_S
        if tight:
            charge(s, new, new, time_s, end_s)
        if op.exact:
            by_s = min(start_by_s, before.free_s, op.latest_s)
            label.free_s = min(label.free_s, by_s + op.duration_s)
        rank_s = label.later_s
        if label.cost < inf:
            rest = _add_own_costs(s, new)
            if _is_new(s, new):
                control.labels += 1
                # Among equals, the one that is furthest along; then any.
                tie = op.to_go_s + 1e-3 * (chance(s) - before.op)
                heap_push(s, new, label.cost + rest + control.haste * _TIE_SHARE * tie)
                if not tight:
                    return
                label.later_s = inf


def _bar_by_couplings(s: State, t: int) -> None:
    for p in range(s.trains[t].parts, s.trains[t].parts_end):
        part = s.parts[s.numbers[p].number]
        taken = refused = False
        for k in range(part.partners, part.partners_end):
            other = s.parts[k]
            if s.trains[other.train].placed and takes_part(s, k):
                taken = True
            elif s.trains[other.train].placed or other.ops == other.ops_end:
                refused = True
        first = part.ops if refused else part.ops_end
        for i in range(first, part.off_path_end if taken else part.ops_end):
            s.ops[s.numbers[i].number].barred = s.control[0].query


def route(s: State, t: int) -> int:
    """The last label of the train's cheapest run, or NONE."""
    control = s.control[0]
    control.query += 1
    control.labels, control.pushes = 1, 0
    _bar_by_couplings(s, t)
    root = s.labels[0]
    root.op, root.pushes, root.cost = NONE, NONE, 0.0
    root.limit_s, root.free_s, root.exit_s = inf, inf, -inf
    _extend(s, 0, s.trains[t].first, -inf)
    while control.heap > 0:
        own = heap_pop(s)
        label = s.labels[own]
        op = s.ops[label.op]
        if op.steps == op.steps_end:
            control.heap = 0
            return own
        if label.later_s < inf:
            _extend(s, max(label.parent, 0), label.op, label.later_s)
        if not label.beaten:
            for i in range(op.steps, op.steps_end):
                _extend(s, own, s.trains[t].first + s.numbers[i].number, label.rank_s)
    return NONE
