"""The cheapest run for one train among the placed ones, which it may delay at a price.

The run is slotted into one sequence of all placed events, by their times: its *rank* says how
far along that sequence it is. Since the rank never falls, the new orders cannot deadlock. The
rank may lag behind the train's own clock, and then the trains behind it have to wait.
"""

from math import inf

from pointwork.dispatch.engines.search.orders import (
    admits,
    last_begun,
    may_overlap,
    names,
    takes_part,
)
from pointwork.dispatch.engines.search.primitives import chance, heap_pop, heap_push
from pointwork.dispatch.engines.search.settling import find_slack
from pointwork.dispatch.engines.search.state import LEAST_LAG_S, NONE, State
from pointwork.dispatch.goal import LATE_S
from pointwork.dispatch.problem import EPSILON_S

# Against `haste`: the worth of a second's running time, and of the order among equal labels.
EFFORT_SHARE = 1e-2
_TIE_SHARE = 1e-4


def _shares(s: State, claim: int, t: int, hold: int) -> bool:
    return names(s, claim, s.holds[hold].train) and admits(s, hold, t)


def _next_rival(s: State, claim: int, t: int, previous: int) -> int:
    resource = s.resources[s.claims[claim].resource]
    h = resource.first if previous == NONE else s.holds[previous].next
    while resource.tangled and h != NONE and _shares(s, claim, t, h):
        h = s.holds[h].next
    return h


def _pinned_rank_s(s: State, claim: int, t: int, rank_s: float) -> float:
    """The least rank from `rank_s` on that keeps the train's pinned orders on this resource."""
    resource = s.claims[claim].resource
    for i in range(s.trains[t].pins, s.trains[t].pins_end):
        pin = s.pins[i]
        if pin.resource < 0 or pin.resource == resource:
            other = s.trains[pin.other]
            for h in range(other.holds, other.holds_end if other.placed else 0):
                hold = s.holds[h]
                if hold.resource == resource and not _shares(s, claim, t, h):
                    if not pin.leads:
                        rank_s = max(rank_s, s.ops[hold.last].time_s)
                    elif s.ops[hold.first].time_s <= rank_s:
                        return inf
    return rank_s


def _fit(s: State, new: int) -> float:
    """Move a label on into the first gap from its rank. Returns the last start that delays nobody."""
    ops, holds, label = s.ops, s.holds, s.labels[new]
    op = ops[label.op]
    t, rank_s, time_s = op.train, label.rank_s, label.time_s
    pinned = s.trains[t].pins < s.trains[t].pins_end
    while True:
        tried_s, start_by_s, free_s, limit_s, later_s, first_s = rank_s, inf, inf, inf, inf, inf
        for i in range(op.ties, op.ties_end):
            tie = s.ties[i]
            link = s.links[tie.link]
            if not tie.leads and link.source != NONE:
                rank_s = max(rank_s, ops[link.source].time_s)
                time_s = max(time_s, ops[link.source].time_s + link.lag_s)
            elif tie.leads and link.target != NONE:
                start_by_s = min(start_by_s, ops[link.target].time_s - tie.lag_s)
                if not link.stays and ops[link.target].time_s <= rank_s:
                    rank_s = inf
        for c in range(op.claims, op.claims_end):
            claim = s.claims[c]
            resource = s.resources[claim.resource]
            if pinned:
                rank_s = _pinned_rank_s(s, c, t, rank_s)
            previous = h = last_begun(s, claim.resource, rank_s)
            while h != NONE:
                hold = holds[h]
                if not (resource.tangled and _shares(s, c, t, h)):
                    released_s = ops[hold.last].time_s
                    rank_s = max(rank_s, released_s)
                    time_s = max(time_s, released_s + max(hold.until_s - claim.from_s, LEAST_LAG_S))
                h = hold.previous
                if h != NONE and not (resource.tangled and may_overlap(s, h, previous)):
                    break
            h = _next_rival(s, c, t, previous)
            if h != NONE:
                hold = holds[h]
                taken_s = ops[hold.first].time_s
                by_s = taken_s - max(claim.until_s - hold.from_s, LEAST_LAG_S)
                if claim.to_end:
                    free_s, limit_s = min(free_s, by_s), min(limit_s, taken_s)
                else:
                    start_by_s = min(start_by_s, by_s)
                if taken_s < first_s:
                    first_s, later_s = taken_s, ops[hold.last].time_s
        if rank_s in (tried_s, inf) or (rank_s < first_s and op.ties == op.ties_end and not pinned):
            break
    label.rank_s, label.time_s = rank_s, time_s
    label.limit_s, label.free_s, label.later_s = limit_s, free_s, later_s
    return start_by_s


def _charge_push(s: State, new: int, event: int, time_s: float) -> None:
    """Add to a label the cost of putting off a placed event until `time_s`."""
    op, label, control = s.ops[event], s.labels[new], s.control[0]
    push_s = time_s - op.time_s
    if push_s <= EPSILON_S:
        return
    if push_s >= control.reach_s or time_s > op.latest_s + EPSILON_S:
        label.cost = inf
        return
    if op.slack_query != control.query:
        find_slack(s, event)
    train, amount = op.train, control.haste * min(push_s, op.slack_s)
    if push_s > op.slack_s + EPSILON_S:
        if op.victim == NONE:
            label.cost = inf
            return
        cost = s.costs[op.victim]
        train = cost.train
        amount += (cost.guide_rate + control.haste) * (push_s - op.slack_s) + cost.guide_jump
    near = control.near_from_s <= time_s <= control.near_until_s
    amount *= control.near_price if near else control.price
    # A train that is held up in several places loses only the longest of those delays.
    i = label.pushes
    while i != NONE and s.pushes[i].number != train:
        i = s.pushes[i].link
    paid = 0.0 if i == NONE else s.pushes[i].value
    if amount > paid:
        label.cost += amount - paid
        if control.pushes < len(s.pushes):
            entry = s.pushes[control.pushes]
            entry.number, entry.value, entry.link = train, amount, label.pushes
            label.pushes = control.pushes
            control.pushes += 1


def _charge(s: State, new: int, own: int, start_s: float, end_s: float) -> None:
    """Add to label `new` the delays to others if the operation of `own` runs at these times."""
    label = s.labels[own]
    op = s.ops[label.op]
    for c in range(op.claims, op.claims_end):
        claim = s.claims[c]
        h = _next_rival(s, c, op.train, last_begun(s, claim.resource, label.rank_s))
        if h != NONE:
            released_s = (end_s if claim.to_end else start_s) + claim.until_s
            _charge_push(s, new, s.holds[h].first, released_s - s.holds[h].from_s)
    for i in range(op.ties, op.ties_end):
        target = s.links[s.ties[i].link].target
        if s.ties[i].leads and target != NONE:
            _charge_push(s, new, target, start_s + s.ties[i].lag_s)


def _charge_wait(s: State, new: int) -> None:
    """The wait before a label's start is spent in the last operation that is not exact."""
    end_s, own = s.labels[new].time_s, s.labels[new].parent
    while own != NONE:
        op = s.ops[s.labels[own].op]
        start_s = end_s - op.duration_s if op.exact else s.labels[own].time_s
        if start_s > op.latest_s + EPSILON_S:
            s.labels[new].cost = inf
        _charge(s, new, own, start_s, end_s)
        end_s, own = start_s, s.labels[own].parent if op.exact else NONE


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
        if 0 <= resource.awaited != op.train and (
            resource.awaited_from_s - op.duration_s <= label.time_s <= resource.awaited_until_s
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
    """Make labels for an operation: for each gap from `rank_s` on, up to one that is wide enough."""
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
        start_by_s = _fit(s, new)
        time_s = label.time_s
        if label.rank_s >= before.limit_s or time_s > op.latest_s + EPSILON_S or time_s == inf:
            return
        label.cost, label.pushes, label.exit_s = before.cost, before.pushes, before.exit_s
        if time_s > before.free_s + EPSILON_S:
            _charge_wait(s, new)
            if label.cost == inf:
                return
        end_s = time_s + op.duration_s
        tight = time_s > start_by_s + EPSILON_S or end_s > label.free_s + EPSILON_S
        if tight:
            _charge(s, new, new, time_s, end_s)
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
        for i in range(part.ops if refused else part.ops_end, part.off_path_end if taken else part.ops_end):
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
