"""Steers trains that are placed one by one to keep a join together, or to leave it uncoupled.

A part chooses its handover before the joined train is placed, and so cannot see what waiting costs.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from pointwork.dispatch.engines.insertion.placing import without
from pointwork.dispatch.problem import Problem

# More than any real penalty or delay.
_AVOID = 1e11


def coupled_then_apart(problem: Problem) -> Iterator[Problem]:
    """Just the problem itself, if it has no such choice."""
    if not (parts := _loose_parts(problem)):
        yield problem
        return
    yield _coupled(problem, parts)
    yield _apart(problem, parts)


def _loose_parts(problem: Problem) -> set[int]:
    return {
        link.before
        for link in problem.links
        if link.kind == "turnaround"
        and any(problem.trains[link.before].operations[k].uncouples for k in link.lags_s)
    }


def _coupled(problem: Problem, parts: set[int]) -> Problem:
    """A join that can never be whole does without parts all the same."""
    trains = list(problem.trains)
    for i in parts:
        whole, others = set[int](), set[int]()
        for link in problem.links:
            for k in link.lags_s if (link.before, link.kind) == (i, "turnaround") else ():
                is_apart = trains[link.after].relief or trains[i].operations[k].uncouples
                (others if is_apart else whole).add(k)
        trains[i] = without(trains[i], others if whole else ())
    return replace(problem, trains=tuple(trains))


def _apart(problem: Problem, parts: set[int]) -> Problem:
    """The first of `parts` to be placed goes on in its join, with as few others as it can."""
    trains, links = list(problem.trains), [x for x in problem.links if x.kind == "turnaround"]
    sizes = Counter((link.after, link.operations) for link in links)
    for link in (link for link in links if link.before in parts):
        others = (
            len(trains) if trains[link.after].relief else sizes[link.after, link.operations] - 1
        )
        own = trains[link.before].operations
        trains[link.before] = trains[link.before].with_operations(
            {k: own[k]._replace(penalty=own[k].penalty + others * _AVOID) for k in link.lags_s}
        )
    return replace(problem, trains=tuple(trains))
