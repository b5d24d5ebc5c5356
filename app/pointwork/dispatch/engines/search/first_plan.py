"""A first schedule, by insertion. It runs in the interpreter, so nobody waits for the compiler."""

import random
import time
from math import inf

from pointwork.dispatch.engines.search.changes import begin_move, put_in
from pointwork.dispatch.engines.search.orders import unplace
from pointwork.dispatch.engines.search.settling import close_up
from pointwork.dispatch.engines.search.state import NONE, Op, State

# A train may hold up others by this many times `pace_s`, at this price.
_REACH = 2.0
_PRICE = 2.0


def first_plan(s: State, seed: int, deadline: float, tries: int) -> bool:
    """Trains that are there from the start go first. One that finds no room is moved up."""
    rng = random.Random(seed)
    control = s.control[0]
    control.most_labels = len(s.labels)
    control.price = control.near_price = _PRICE
    turns = [entry.number for entry in s.turns]
    starts = {t: op for t in turns if (op := _fixed_start(s, t))}
    dawn_s = min(
        (op.earliest_s for op in s.ops if op.claims < op.claims_end and op.earliest_s > -inf),
        default=0.0,
    )
    starts = {t: op for t, op in starts.items() if op.latest_s < dawn_s + 1 or s.trains[t].fixed}
    bound = list(starts)
    for _ in range(tries):
        for t, train in enumerate(s.trains):
            if train.placed:
                unplace(s, t)
        for t, op in starts.items():
            for claim in s.claims[op.claims : op.claims_end]:
                resource = s.resources[claim.resource]
                resource.awaited, resource.awaited_from_s, resource.awaited_until_s = t, -inf, inf
        control.reach_s = inf  # they may hold up the others for as long as it takes
        stuck = _insert(s, bound, deadline)
        control.reach_s = control.pace_s * _REACH
        if stuck == NONE:
            stuck = _insert(s, [t for t in turns if not s.trains[t].placed], deadline)
        if stuck == NONE:
            close_up(s)
            return True
        if time.monotonic() > deadline:
            break
        position = bound.index(stuck) if stuck in bound else len(bound)
        bound = [t for t in bound if t != stuck]
        bound.insert(0 if rng.random() < 0.5 else rng.randint(0, position), stuck)
    return False


def _fixed_start(s: State, t: int) -> Op | None:
    """The first operation that claims anything, if the train has no choice of it or of its time."""
    first = s.trains[t].first
    op = s.ops[first]
    while op.claims == op.claims_end and op.steps_end == op.steps + 1:
        op = s.ops[first + s.numbers[op.steps].number]
    return op if op.claims < op.claims_end and op.latest_s < inf else None


def _insert(s: State, order: list[int], deadline: float) -> int:
    for t in order:
        begin_move(s)
        if time.monotonic() > deadline or not put_in(s, t):
            return t
    return NONE
