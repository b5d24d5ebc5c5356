"""Keeps the times of the placed trains in step with their orders, touching only what changes."""

from math import inf

from pointwork.dispatch.engines.search.orders import cleared_s, followers
from pointwork.dispatch.engines.search.primitives import heap_pop, heap_push
from pointwork.dispatch.engines.search.state import NONE, State
from pointwork.dispatch.problem import EPSILON_S

# An event that moves more often than this in one pass is on a circle of trains.
_MOST_VISITS = 12
_NO_CHANGE_S = 1e-9


def set_time(s: State, event: int, time_s: float) -> None:
    op, control = s.ops[event], s.control[0]
    if op.move != control.move:
        op.move = control.move
        s.log[control.log].number, s.log[control.log].value = event, op.time_s
        control.log += 1
    op.time_s = time_s
    train = s.trains[op.train]
    train.unsaved = True
    if op.costs < op.costs_end or op.after == NONE:
        train.changed = True


def enqueue(s: State, event: int) -> None:
    op = s.ops[event]
    if not op.queued:
        op.queued = True
        heap_push(s, event, op.time_s)


def mark_stale(s: State, event: int) -> None:
    control = s.control[0]
    if not s.ops[event].stale:
        s.ops[event].stale = True
        s.stale[control.stale].number = event
        control.stale += 1


def block_head(s: State, event: int) -> int:
    """Exact operations and the one after them move as one block. This is its first event."""
    ops = s.ops
    while ops[event].before != NONE and ops[ops[event].before].exact:
        event = ops[event].before
    return event


def _block_start_s(s: State, head: int) -> float:
    ops = s.ops
    before = ops[head].before
    start_s = -inf if before == NONE else ops[before].time_s + ops[before].duration_s
    event, offset_s = head, 0.0
    while True:
        start_s = max(start_s, cleared_s(s, event) - offset_s)
        if not ops[event].exact:
            return start_s
        offset_s += ops[event].duration_s
        event = ops[event].after


def propagate(s: State, earlier: bool) -> bool:
    """Retime the queued events and all that follow: only to `earlier` times, or only to later.

    False if a window is broken or the orders deadlock.
    """
    ops, control = s.ops, s.control[0]
    control.pass_number += 1
    sound = True
    while control.heap > 0:
        event = heap_pop(s)
        ops[event].queued = False
        if not sound:
            continue
        control.work += 1
        event = block_head(s, event)
        op = ops[event]
        time_s = _block_start_s(s, event)
        if op.pass_number != control.pass_number:
            op.pass_number, op.visits = control.pass_number, 0
        while True:
            op = ops[event]
            if (op.time_s - time_s if earlier else time_s - op.time_s) > _NO_CHANGE_S:
                op.visits = op.visits + 1 if op.pass_number == control.pass_number else 1
                op.pass_number = control.pass_number
                if op.visits > _MOST_VISITS or time_s > op.latest_s + EPSILON_S or time_s == inf:
                    sound = earlier
                    break
                old_s = op.time_s
                set_time(s, event, time_s)
                for i in range(followers(s, event)):
                    later, lag_s = s.edges[i].number, s.edges[i].value
                    if earlier:
                        if ops[later].time_s <= old_s + lag_s + EPSILON_S:
                            enqueue(s, later)
                    elif ops[later].time_s < time_s + lag_s:
                        enqueue(s, later)
            if not op.exact:
                break
            event, time_s = op.after, time_s + op.duration_s
    return sound


def close_up(s: State) -> None:
    """Let every event start as early as it can, now that some trains have made way."""
    control = s.control[0]
    for i in range(control.stale):
        op = s.ops[s.stale[i].number]
        op.stale = False
        if op.opens != NONE:
            enqueue(s, s.stale[i].number)
    control.stale = 0
    propagate(s, True)


def find_slack(s: State, event: int) -> None:
    """Work out `slack_s`: by how much the event can be put off at no cost, up to `reach_s`."""
    ops, stack, control = s.ops, s.stack, s.control[0]
    stack[0].number, depth = event, 1
    while depth > 0:
        event = stack[depth - 1].number
        op = ops[event]
        control.work += 0.5
        # A circle ends here, on the slack found so far.
        op.slack_query, op.slack_s, op.victim = control.query, op.latest_s - op.time_s, NONE
        for c in range(op.costs, op.costs_end):
            cost = s.costs[c]
            spare_s = max(cost.due_s - op.time_s, 0.0)
            if spare_s < op.slack_s and (cost.guide_rate > 0 or spare_s > 0):
                op.slack_s, op.victim = spare_s, c
        unknown = NONE
        for i in range(followers(s, event)):
            later = ops[s.edges[i].number]
            gap_s = max(later.time_s - s.edges[i].value - op.time_s, 0.0)
            if gap_s < op.slack_s and gap_s < control.reach_s:
                moved = s.edges[i].number
                moved = moved if moved == op.after else block_head(s, moved)
                later = ops[moved]
                if later.slack_query != control.query:
                    unknown = moved
                    break
                if gap_s + later.slack_s < op.slack_s:
                    op.slack_s, op.victim = gap_s + later.slack_s, later.victim
        if unknown == NONE:
            depth -= 1
        else:
            stack[depth].number, depth = unknown, depth + 1
