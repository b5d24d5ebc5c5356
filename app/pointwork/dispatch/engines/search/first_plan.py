"""A first schedule, by insertion. It runs in the interpreter, so nobody waits for the compiler."""

import random
import time
from math import inf

from pointwork.dispatch.engines.search.changes import begin_move, put_in, take_back
from pointwork.dispatch.engines.search.orders import unplace
from pointwork.dispatch.engines.search.settling import close_up
from pointwork.dispatch.engines.search.state import NONE, Op, State

# A train may hold up others by this many times `pace_s`, at this price.
_REACH = 2.0
_PRICE = 2.0


class FirstPlan:
    """Trains that are there from the start go first. One that finds no room is moved up."""

    def __init__(self, s: State, seed: int, staying: set[int]) -> None:
        """The `staying` trains never leave, and so may shut out all that come after them."""
        self._s, self._rng, self._staying = s, random.Random(seed), staying
        self._turns = [entry.number for entry in s.turns]
        claiming = (op for op in s.ops if op.claims < op.claims_end and op.earliest_s > -inf)
        dawn_s = min((op.earliest_s for op in claiming), default=0.0)
        self._starts = {
            t: op
            for t in self._turns
            if (op := _fixed_start(s, t)) and (op.latest_s < dawn_s + 1 or s.trains[t].fixed)
        }
        self._urgent = list(self._starts)

    def attempt(self, deadline: float) -> bool:
        s, control = self._s, self._s.control[0]
        for t, train in enumerate(s.trains):
            if train.placed:
                unplace(s, t)
        for t, op in self._starts.items():
            for claim in s.claims[op.claims : op.claims_end]:
                resource = s.resources[claim.resource]
                resource.awaited, resource.awaited_from_s, resource.awaited_until_s = t, -inf, inf
        control.most_labels = len(s.labels)
        control.price = control.near_price = _PRICE
        control.reach_s = inf  # they may hold up the others for as long as it takes
        stuck = _insert(s, self._urgent, deadline)
        control.reach_s = control.pace_s * _REACH
        if stuck == NONE:
            stuck = _insert(s, [t for t in self._turns if not s.trains[t].placed], deadline)
        if stuck == NONE:
            close_up(s)
        else:
            self._learn(stuck)
        return stuck == NONE

    def _learn(self, stuck: int) -> None:
        urgent = self._urgent
        if stuck not in urgent and self._staying:
            self._turns.sort(key=self._staying.__contains__)
            self._staying = set()
            return
        position = urgent.index(stuck) if stuck in urgent else len(urgent)
        self._urgent = urgent = [t for t in urgent if t != stuck]
        urgent.insert(0 if self._rng.random() < 0.5 else self._rng.randint(0, position), stuck)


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
        if time.monotonic() > deadline or not (_put_in_meekly(s, t) or put_in(s, t)):
            return t
    return NONE


def _put_in_meekly(s: State, t: int) -> bool:
    """Holding up a train that cannot wait moves it further back too, which may close a circle."""
    control = s.control[0]
    if not control.rigid:
        return False
    reach_s, control.reach_s = control.reach_s, 0.0
    placed, control.reach_s = put_in(s, t), reach_s
    if not placed and s.trains[t].placed:
        unplace(s, t)
        take_back(s)
        begin_move(s)
    return placed
