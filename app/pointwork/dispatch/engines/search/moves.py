"""Simulated annealing over moves that take a few trains out and put them in again.

Each move draws its own settings, so that no one choice has to suit every railway.
"""

from math import inf, log

from pointwork.dispatch.engines.search.changes import (
    begin_move,
    evaluate,
    keep_if_best,
    measure,
    put_in,
    take_back,
    take_out,
)
from pointwork.dispatch.engines.search.picking import (
    between,
    most_hurt,
    pick_event,
    pick_group,
    pick_train,
    with_partners,
)
from pointwork.dispatch.engines.search.primitives import chance
from pointwork.dispatch.engines.search.settling import close_up
from pointwork.dispatch.engines.search.state import NONE, State

_LARGEST_GROUP = 12
_LABELS_PER_OPERATION = 30
# The chances that a move:
_ONE_MORE = 0.6  # takes out one more train
_WITH_PARTNERS = 0.7  # takes out those that share their stock as well
_CLOSES_UP = 0.4  # lets the rest use the room at once; otherwise the old slots stay open
_BOLD = 0.6  # lets its first train push ahead cheaply, where it is held up
_DETOUR = 0.3  # keeps a train off a track that it has been using
_MEEK = 0.3  # holds up nobody, where a train that cannot wait could come full circle
_REPAIRS = 0.35  # goes on to route the train that it has hurt most


def _plan_move(s: State) -> int:
    """Fills `group`, and sets the prices. Returns the size of the group."""
    control = s.control[0]
    t = pick_train(s)
    event = pick_event(s, t)
    time_s, wanted = s.ops[event].time_s, 1
    while wanted < _LARGEST_GROUP and chance(s) < _ONE_MORE:
        wanted += 1
    size = pick_group(s, t, time_s, wanted)
    if len(s.parts) > 0 and chance(s) < _WITH_PARTNERS:
        size = with_partners(s, size)
    for i in range(0 if chance(s) < 0.5 else 1, size):
        k = i + int(chance(s) * (size - i))
        s.group[i].number, s.group[k].number = s.group[k].number, s.group[i].number

    control.reach_s = control.pace_s * between(s, 0.3, 10.0)
    if control.rigid and chance(s) < _MEEK:
        control.reach_s = 0.0
    control.price = between(s, 0.7, 5.0)
    control.near_price = between(s, 0.02, 1.0) if chance(s) < _BOLD else control.price
    radius_s = control.pace_s * between(s, 0.5, 8.0)
    control.near_from_s, control.near_until_s = time_s - radius_s, time_s + radius_s
    near = s.ops[event].before if chance(s) < 0.5 else event
    if near != NONE and s.ops[near].avoidable and chance(s) < _DETOUR:
        control.shunned = near
    return size


def _move(s: State, allowed: float) -> float:
    """Returns the new energy."""
    control = s.control[0]
    size = _plan_move(s)
    for i in range(size):
        take_out(s, s.group[i].number)
    done, closing = 0, chance(s) < _CLOSES_UP
    while True:
        if closing:
            close_up(s)
        t = s.group[done].number
        control.most_labels = min(len(s.labels), _LABELS_PER_OPERATION * (s.trains[t].size + 10))
        if not put_in(s, t):
            return inf
        control.near_price, done, closing = control.price, done + 1, False
        if done == size:
            hurt = most_hurt(s) if chance(s) < _REPAIRS else NONE
            close_up(s)
            energy = evaluate(s)
            if energy <= allowed or hurt == NONE:
                return energy
            take_out(s, hurt)
            s.group[size].number, size, closing = hurt, size + 1, chance(s) < _CLOSES_UP


def anneal(s: State, work: float, temperature: float) -> bool:
    """Make moves for about this much work. Returns whether the best schedule has changed."""
    control = s.control[0]
    improved, until = False, control.work + work
    while control.work < until:
        control.work += 20 + 0.05 * len(s.trains)
        for t in range(len(s.trains)):
            if s.trains[t].changed:
                measure(s, t)
            s.trains[t].old_guide = s.trains[t].guide
        begin_move(s)
        allowed = control.energy - temperature * log(chance(s))
        energy = _move(s, allowed)
        control.shunned = NONE
        if energy <= allowed:
            control.energy = energy
            improved = keep_if_best(s) or improved
        else:
            take_back(s)
    return improved
