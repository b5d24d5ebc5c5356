"""The earliest times that obey a set of arcs at a given period."""

from collections.abc import Sequence

from pointwork.analysis.maxplus.system import SAME_S, Arc, Circuit


def earliest(
    from_s: Sequence[float], arcs: Sequence[Arc], period_s: float
) -> list[float] | Circuit:
    """No time is before its `from_s`. If the period is too short, a circuit that shows it."""
    times_s = list(from_s)
    cause: dict[int, Arc] = {}
    steps = [(arc, arc.weight_s - arc.tokens * period_s) for arc in arcs]
    while True:
        moved = False
        for arc, step_s in steps:
            if (time_s := times_s[arc.source] + step_s) > times_s[arc.target] + SAME_S / 2:
                times_s[arc.target], cause[arc.target], moved = time_s, arc, True
        if not moved:
            return times_s
        if circuit := _circuit_in(cause):
            return circuit


def _circuit_in(cause: dict[int, Arc]) -> Circuit | None:
    seen: set[int] = set()
    for i in cause:
        path = []
        while i in cause and i not in seen:
            seen.add(i)
            path.append(i)
            i = cause[i].source
        if i in path:
            return Circuit(tuple(cause[j] for j in reversed(path[path.index(i) :])))
    return None
