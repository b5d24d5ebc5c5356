"""Problems that no drawing gives: resources held operation by operation, on graphs of any shape."""

import random
import time
from itertools import combinations, product
from math import inf

import pytest

from pointwork.dispatch.engines.exact import engine as exact
from pointwork.dispatch.engines.report import Job
from pointwork.dispatch.engines.timing import clashing_pairs
from pointwork.dispatch.goal import Cost
from pointwork.dispatch.problem import Claim, Operation, Problem, TrainGraph
from support.engines import without_heuristics


def random_train(rng, name):
    size = rng.randint(4, 6)
    successors = [{i + 1} | {rng.randint(i + 1, size - 1)} for i in range(size - 1)]
    operations = [Operation(0, tuple(sorted(successors[0])), earliest_s=rng.randint(0, 5))]
    for following in successors[1:]:
        claims = tuple(
            Claim(r, -1, rng.choice([0, 0, 2]), True)
            for r in rng.sample(range(3), rng.randint(1, 2))
        )
        costs = (Cost(rng.randint(0, 9), 1, "entry"),) * (rng.random() < 0.3)
        operations.append(
            Operation(rng.randint(1, 6), tuple(sorted(following)), claims, costs=costs)
        )
    return TrainGraph(name, (*operations, Operation(0, (), costs=(Cost(5, rng.randint(1, 3)),))))


def paths(train, path=(0,)):
    following = train.operations[path[-1]].successors
    return [p for j in following for p in paths(train, (*path, j))] if following else [path]


def least_cost(problem):
    """Over all paths, and both orders of each pair of claims that overlap."""
    best = inf
    for chosen in product(*map(paths, problem.trains)):
        ops = {
            (t, k): problem.trains[t].operations[i]
            for t, p in enumerate(chosen)
            for k, i in enumerate(p)
        }
        clashes = [
            (
                ((a[0], a[1] + 1), b, p.until_s - q.from_s),
                ((b[0], b[1] + 1), a, q.until_s - p.from_s),
            )
            for a, b in combinations(ops, 2)
            for p, q in product(ops[a].claims, ops[b].claims)
            if a[0] != b[0] and p.resource == q.resource
        ]
        pending = [
            [((t, k), (t, k + 1), op.duration_s) for (t, k), op in ops.items() if op.successors]
        ]
        while pending:
            orders = pending.pop()
            times = {event: op.earliest_s for event, op in ops.items()}
            for _, (a, b, lag) in product(ops, orders):
                times[b] = max(times[b], times[a] + lag)
            cost = sum(
                c.weight * max(times[e] - c.due_s, 0) for e, op in ops.items() for c in op.costs
            )
            if cost < best and all(times[b] >= times[a] + lag for a, b, lag in orders):
                clash = next(
                    (c for c in clashes if all(times[b] < times[a] + lag for a, b, lag in c)), None
                )
                best = best if clash else cost
                pending += [[*orders, order] for order in clash or ()]
    return best


@pytest.mark.parametrize("seed", range(40))
def test_the_formulation_alone_finds_the_optimum(seed, monkeypatch):
    without_heuristics(monkeypatch)
    rng = random.Random(seed)
    problem = Problem(tuple(random_train(rng, name) for name in "AB"))
    *_, last = exact.search(Job(problem, None, "highs", 0, time.monotonic() + 60))
    assert last.proved
    assert problem.objective(last.schedule) == pytest.approx(least_cost(problem))
    assert clashing_pairs(problem, last.schedule) == set()
