"""Orders a DISPLIB problem's resources along the track, which the format does not describe."""

from collections.abc import Sequence
from itertools import groupby

from pointwork.model.displib import DisplibOperation, DisplibProblem

_LONGEST_SPUR = 12  # more resources than this at the end of a run are a line of their own


def resources_in_line(problem: DisplibProblem) -> list[str]:
    """The longest run lays out a line, and each further one adds what is new beside what is not."""
    order: list[str] = []
    rows: dict[str, int] = {}
    for run in sorted(map(_passed, problem.trains), key=len, reverse=True):
        stretches = [list(names) for _, names in groupby(run, rows.__contains__)]
        for i, stretch in enumerate(stretches):
            if stretch[0] not in rows:
                before = stretches[i - 1] if i else []
                after = stretches[i + 1] if i + 1 < len(stretches) else []
                _insert(order, stretch, [rows[n] for n in before], [rows[n] for n in after])
                rows = {name: row for row, name in enumerate(order)}
    return order


def _passed(operations: Sequence[DisplibOperation]) -> list[str]:
    """By their depth in the graph, so that the tracks of a station come out side by side."""
    depths = [0] * len(operations)
    for i, operation in enumerate(operations):
        for successor in operation.successors:
            depths[successor] = max(depths[successor], depths[i] + 1)
    by_depth = sorted(range(len(operations)), key=depths.__getitem__)
    return list(dict.fromkeys(u.resource for i in by_depth for u in operations[i].resources))


def _insert(order: list[str], stretch: list[str], before: list[int], after: list[int]) -> None:
    """`before` and `after` are the rows that the train passes on either side of `stretch`."""
    if before and after:
        at, downwards = before[-1], before[-1] < after[0]
    elif before:
        at, downwards = before[-1], before[0] <= before[-1]
    elif after:  # seen from the known track, the stretch is run backwards
        at, downwards, stretch = after[0], after[-1] <= after[0], stretch[::-1]
    else:
        at, downwards = len(order), True
    if len(stretch) > _LONGEST_SPUR and not (before and after):  # it must not cut a line in two
        downwards = 2 * at >= len(order)
        at = len(order) if downwards else 0
    order[at + downwards : at + downwards] = stretch if downwards else stretch[::-1]
