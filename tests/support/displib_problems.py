"""Small DISPLIB problems, and solutions that were worked out on paper."""


def operation(duration, successors, *resources, **bounds):
    """A resource is a name, or a name and its release time."""
    usages = [
        {"resource": r} if isinstance(r, str) else {"resource": r[0], "release_time": r[1]}
        for r in resources
    ]
    return {"min_duration": duration, "successors": successors, "resources": usages, **bounds}


def cost(train, at, **terms):
    return {"type": "op_delay", "train": train, "operation": at, **terms}


def solution(objective, *events):
    """An event is (time, train, operation)."""
    keys = ("time", "train", "operation")
    return {
        "objective_value": objective,
        "events": [dict(zip(keys, event, strict=True)) for event in events],
    }


def meet():
    """Two trains meet at a loop. The second is due out at 30, and the first at 40."""
    return {
        "trains": [
            [
                operation(20, [1, 2], "west", start_ub=0),
                operation(10, [3], "main"),
                operation(15, [3], "loop"),
                operation(10, [4], ("east", 4)),
                operation(0, []),
            ],
            [
                operation(0, [1], start_ub=0),
                operation(10, [2], ("east", 4), start_lb=2, start_ub=30),
                operation(5, [3], "main"),
                operation(20, [4], "west"),
                operation(0, []),
            ],
        ],
        "objective": [cost(0, 4, threshold=40, coeff=1), cost(1, 4, threshold=30, coeff=2)],
    }


# The first takes the loop and is 5 late. The second waits for "west" until 20, and is 10 late.
MEET_EVENTS = (
    (0, 0, 0),
    (0, 1, 0),
    (2, 1, 1),
    (12, 1, 2),
    (20, 0, 2),
    (20, 1, 3),
    (35, 0, 3),
    (40, 1, 4),
    (45, 0, 4),
)
MEET_OPTIMUM = 5 + 2 * 10


def head_on():
    """Each train stands where the other must go, and no order of events lets them swap."""
    return {
        "trains": [
            [operation(5, [1], here, start_ub=0), operation(5, [2], there), operation(0, [])]
            for here, there in ("ab", "ba")
        ],
        "objective": [],
    }
