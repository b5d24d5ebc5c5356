"""The eigenvalue, by Howard's policy iteration."""

from collections.abc import Sequence

from pointwork.analysis.maxplus.system import Arc, Circuit

_GAIN_S = 1e-7


def critical_circuit(size: int, arcs: Sequence[Arc]) -> Circuit | None:
    """A circuit with the largest weight per token, which is the eigenvalue. None if there is none.

    The graph need not be connected. Raises DeadlockError on a circuit without a token.
    """
    leaving = _without_dead_ends(size, arcs)
    # A policy gives each event one arc, and so leads it into one circuit.
    policy = {i: max(own, key=lambda a: (a.tokens, a.weight_s)) for i, own in leaving.items()}
    mean_s, bias_s = [0.0] * size, [0.0] * size
    while policy:
        circuits = _evaluate(policy, mean_s, bias_s)
        if not (
            _raise_means(leaving, policy, mean_s) or _raise_bias(leaving, policy, mean_s, bias_s)
        ):
            return max(circuits, key=lambda circuit: circuit.mean_s)
    return None


def _without_dead_ends(size: int, arcs: Sequence[Arc]) -> dict[int, list[Arc]]:
    count = [0] * size
    entering: list[list[int]] = [[] for _ in range(size)]
    for arc in arcs:
        count[arc.source] += 1
        entering[arc.target].append(arc.source)
    dead = [i for i in range(size) if not count[i]]
    while dead:
        for i in entering[dead.pop()]:
            count[i] -= 1
            if not count[i]:
                dead.append(i)
    leaving: dict[int, list[Arc]] = {}
    for arc in arcs:
        if count[arc.target]:
            leaving.setdefault(arc.source, []).append(arc)
    return leaving


def _evaluate(policy: dict[int, Arc], mean_s: list[float], bias_s: list[float]) -> list[Circuit]:
    circuits: list[Circuit] = []
    seen: set[int] = set()
    for i in policy:
        path = []
        while i not in seen:
            seen.add(i)
            path.append(i)
            i = policy[i].target
        if i in path:
            at = path.index(i)
            circuits.append(Circuit(tuple(policy[j] for j in path[at:])))
            # One event of the circuit keeps its bias, or the iteration might not end.
            mean_s[i] = circuits[-1].mean_s
            del path[at]
        for j in reversed(path):
            arc = policy[j]
            mean_s[j] = mean_s[arc.target]
            bias_s[j] = arc.weight_s - mean_s[j] * arc.tokens + bias_s[arc.target]
    return circuits


def _raise_means(
    leaving: dict[int, list[Arc]], policy: dict[int, Arc], mean_s: list[float]
) -> bool:
    changed = False
    for i, own in leaving.items():
        for arc in own:
            if mean_s[arc.target] > mean_s[policy[i].target] + _GAIN_S:
                policy[i], changed = arc, True
    return changed


def _raise_bias(
    leaving: dict[int, list[Arc]], policy: dict[int, Arc], mean_s: list[float], bias_s: list[float]
) -> bool:
    changed = False
    for i, own in leaving.items():
        best_s, own_mean_s = bias_s[i], mean_s[i]
        for arc in own:
            value_s = arc.weight_s - own_mean_s * arc.tokens + bias_s[arc.target]
            if value_s > best_s + 10 * _GAIN_S and mean_s[arc.target] > own_mean_s - _GAIN_S:
                policy[i], best_s, changed = arc, value_s, True
    return changed
