"""Finds the gap between placed trains in which an operation can run."""

from math import inf

from pointwork.dispatch.engines.search.orders import (
    admits,
    last_begun,
    may_overlap,
    names,
)
from pointwork.dispatch.engines.search.state import LEAST_LAG_S, NONE, State


def _shares(s: State, claim: int, t: int, hold: int) -> bool:
    return names(s, claim, s.holds[hold].train) and admits(s, hold, t)


def next_rival(s: State, claim: int, t: int, previous: int) -> int:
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


def fit(s: State, new: int) -> float:
    """Move a label into the first gap from its rank on. Returns the last start that is in time."""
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
            h = next_rival(s, c, t, previous)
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
