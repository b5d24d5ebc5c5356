"""Small random DISPLIB problems, and their optimum by trying every sequence of events."""

import random
from math import inf

import msgspec

from pointwork import DisplibProblem


def random_displib(seed):
    """Few resources, and many zeros, so that trains swap places and events coincide."""
    rng = random.Random(seed)
    count = rng.choice([2, 3, 3, 4])
    resources = [f"r{i}" for i in range(rng.randint(count, count + 1))]
    homes, releases = rng.sample(resources, count), rng.choice([[0], [0], [0, 0, 3], [1, 4]])
    trains, objective = [], []
    for t in range(count):
        size = rng.randint(3, 7 - count + (count == 4))
        train = []
        for i in range(size):
            used = rng.sample(resources, rng.choice([1, 1, 1, 2]))
            if i == 0:
                used = [homes[t]] * (rng.random() < 0.6)
            if i == size - 1:
                used = used[:1] * (rng.random() < 0.08)
            operation = {
                "min_duration": rng.choice([0, 0, 2, 5]),
                "start_lb": rng.choice([0, 0, 0, 4]) * bool(i),
                "successors": sorted({i + 1, rng.randint(i + 1, min(i + 2, size - 1))})
                if i < size - 1
                else [],
                "resources": [{"resource": r, "release_time": rng.choice(releases)} for r in used],
            }
            if i == 0 or rng.random() < 0.05:
                operation["start_ub"] = rng.randint(4, 12) * bool(i)
            train.append(operation)
        trains.append(train)
        for i in [size - 1, *rng.choices(range(size), k=rng.randint(0, 2))]:
            cost = rng.choice(
                [{"coeff": 1}, {"coeff": 3}, {"increment": 7}, {"coeff": 1, "increment": 2}]
            )
            objective.append(
                {"type": "op_delay", "train": t, "operation": i, "threshold": rng.randint(0, 9)}
                | cost
            )
    return msgspec.convert({"trains": trains, "objective": objective}, DisplibProblem)


def displib_optimum(problem):
    """None if there is no solution."""
    trains, best, seen = problem.trains, inf, {}

    def extend(at, now, free_from, cost):
        nonlocal best
        if cost >= best or seen.get(key := (at, now, frozenset(free_from.items())), inf) <= cost:
            return
        seen[key] = cost
        if all(own and not train[own[0]].successors for own, train in zip(at, trains, strict=True)):
            best = cost
        for t, own in enumerate(at):
            current = trains[t][own[0]] if own else None
            taken = {
                u.resource
                for k, other in enumerate(at)
                if other and k != t
                for u in trains[k][other[0]].resources
            }
            for i in current.successors if current else [0]:
                operation = trains[t][i]
                needs = {u.resource for u in operation.resources}
                time = max(
                    now,
                    operation.start_lb,
                    own[1] + current.min_duration if own else 0,
                    *(x for (r, k), x in free_from.items() if r in needs and k != t),
                )
                if needs & taken or (operation.start_ub is not None and time > operation.start_ub):
                    continue
                after = {key: x for key, x in free_from.items() if x > time}
                for u in current.resources if current else ():
                    after[u.resource, t] = max(after.get((u.resource, t), 0), time + u.release_time)
                due = (c for c in problem.objective if (c.train, c.operation) == (t, i))
                added = sum(
                    c.coeff * (time - c.threshold) + c.increment for c in due if time >= c.threshold
                )
                extend((*at[:t], (i, time), *at[t + 1 :]), time, after, cost + added)

    extend((None,) * len(trains), 0, {}, 0)
    return None if best == inf else best
