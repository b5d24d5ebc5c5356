"""Estimates what it costs when the train being routed holds up placed ones."""

from math import inf

from pointwork.dispatch.engines.search.gaps import next_rival
from pointwork.dispatch.engines.search.orders import (
    last_begun,
)
from pointwork.dispatch.engines.search.settling import block_head, find_slack
from pointwork.dispatch.engines.search.state import NONE, State
from pointwork.dispatch.problem import EPSILON_S


def _charge_push(s: State, new: int, event: int, time_s: float) -> None:
    """Add to a label the cost of putting off a placed event until `time_s`."""
    op, label, control = s.ops[event], s.labels[new], s.control[0]
    push_s = time_s - op.time_s
    if push_s <= EPSILON_S:
        return
    if push_s >= control.reach_s or time_s > op.latest_s + EPSILON_S:
        label.cost = inf
        return
    event = block_head(s, event)
    op = s.ops[event]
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


def charge(s: State, new: int, own: int, start_s: float, end_s: float) -> None:
    """Add to label `new` the delays to others if the operation of `own` runs at these times."""
    label = s.labels[own]
    op = s.ops[label.op]
    for c in range(op.claims, op.claims_end):
        claim = s.claims[c]
        h = next_rival(s, c, op.train, last_begun(s, claim.resource, label.rank_s))
        if h != NONE:
            released_s = (end_s if claim.to_end else start_s) + claim.until_s
            _charge_push(s, new, s.holds[h].first, released_s - s.holds[h].from_s)
    for i in range(op.ties, op.ties_end):
        target = s.links[s.ties[i].link].target
        if s.ties[i].leads and target != NONE:
            _charge_push(s, new, target, start_s + s.ties[i].lag_s)


def charge_wait(s: State, new: int) -> None:
    """The wait before a label's start is spent in the last operation that is not exact."""
    end_s, own = s.labels[new].time_s, s.labels[new].parent
    if s.control[0].reach_s == 0:
        s.labels[new].cost = inf
    while own != NONE and end_s > s.labels[own].free_s + EPSILON_S and s.labels[new].cost < inf:
        op = s.ops[s.labels[own].op]
        start_s = end_s - op.duration_s if op.exact else s.labels[own].time_s
        if start_s > op.latest_s + EPSILON_S:
            s.labels[new].cost = inf
        charge(s, new, own, start_s, end_s)
        s.control[0].work += op.exact
        end_s, own = start_s, s.labels[own].parent if op.exact else NONE
