"""Places things on a line, in whole steps, by the network simplex method.

The places are the potentials of a circulation of least cost. networkx does not give those, and is
too slow for a large junction.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

HARD = 1 << 50


class Gap(NamedTuple):
    """`after` should lie at least `steps` beyond `before`. Each step short costs `weight`."""

    before: int
    after: int
    steps: int
    weight: int = HARD


class Solution(NamedTuple):
    places: list[int]
    flows: list[int]  # for each gap


def exactly(before: int, after: int, steps: int, weight: int = HARD) -> Iterator[Gap]:
    yield Gap(before, after, steps, weight)
    yield Gap(after, before, -steps, weight)


def solve(count: int, gaps: list[Gap], checkpoint: Callable[[], None]) -> Solution:
    tree = _Tree(count, gaps)
    before, after, steps, _ = np.array(gaps, dtype=np.int64).reshape(-1, 4).T
    batch = 16 + len(gaps) // 100
    while True:
        checkpoint()
        gains = (tree.places[before] + steps - tree.places[after]) * tree.state[: len(gaps)]
        if not len(wanted := np.flatnonzero(gains > 0)):
            return Solution(tree.places[:count].tolist(), tree.flow[: len(gaps)])
        for arc in wanted[np.argsort(-gains[wanted], kind="stable")[:batch]].tolist():
            tree.pivot(arc)


class _Tree:
    """A strongly feasible spanning tree, kept in preorder so that a subtree is one slice."""

    def __init__(self, count: int, gaps: list[Gap]) -> None:
        self._arcs = gaps + [Gap(node, count, 0) for node in range(count)]
        self.flow = [0] * len(self._arcs)
        self.state = np.ones(len(self._arcs), dtype=np.int64)  # 1 when empty, -1 when full
        self.places = np.zeros(count + 1, dtype=np.int64)
        self._parent = [count] * (count + 1)
        self._arc_up = list(range(len(gaps), len(self._arcs) + 1))
        self._size = [1] * count + [count + 1]
        self._numbers = np.arange(count + 1)
        self._order = np.roll(self._numbers, 1)
        self._index = np.roll(self._numbers, -1)

    def pivot(self, arc: int) -> None:
        before, after, steps, room = self._arcs[arc]
        short, sign = int(self.places[before] + steps - self.places[after]), int(self.state[arc])
        if short * sign <= 0:
            return
        first, second = (before, after) if sign > 0 else (after, before)
        down, up = self._paths(first, second)
        arcs, arc_up, flow = self._arcs, self._arc_up, self.flow
        # The last arc that blocks, going round the cycle from its top, leaves. That ends stalling.
        blocked: tuple[list[int], int] | None = None
        for path, end, tie in (down, 1, 0), (up, 0, 1):
            for i, node in enumerate(path):
                own = arc_up[node]
                free = arcs[own][3] - flow[own] if arcs[own][end] == node else flow[own]
                if free < room + tie:
                    room, blocked = free, (path, i)
        if room:
            flow[arc] += sign * room
            for path, end in (down, 1), (up, 0):
                for node in path:
                    own = arc_up[node]
                    flow[own] += room if arcs[own][end] == node else -room
        if blocked is None:
            self.state[arc] = -sign
            return
        path, i = blocked
        leaving = arc_up[path[i]]
        self.state[leaving] = -1 if flow[leaving] else 1
        other, parent = (up, second) if path is down else (down, first)
        moved = self._size[path[i]]
        for node in path[i + 1 :]:
            self._size[node] -= moved
        for node in other:
            self._size[node] += moved
        self._hang(path[: i + 1], parent, arc, short if path[0] == after else -short)

    def _paths(self, a: int, b: int) -> tuple[list[int], list[int]]:
        """From each node up to just below their common ancestor."""
        size, parent = self._size, self._parent
        from_a: list[int] = []
        from_b: list[int] = []
        while a != b:
            if size[a] < size[b]:
                from_a.append(a)
                a = parent[a]
            else:
                from_b.append(b)
                b = parent[b]
        return from_a, from_b

    def _hang(self, stem: list[int], parent: int, arc: int, shift: int) -> None:
        """Cuts off the subtree of the stem's last node, and hangs it by its first from `parent`."""
        order, size = self._order, self._size
        starts: list[int] = self._index[stem].tolist()
        target, moved = int(self._index[parent]) + 1, size[stem[-1]]
        low = high = starts[0]
        pieces = []
        for node, start in zip(stem, starts, strict=True):
            end = start + size[node]
            pieces += [order[start:low], order[high:end]]
            size[node] = moved - (high - low)
            low, high = start, end
            self._parent[node], parent = parent, node
            self._arc_up[node], arc = arc, self._arc_up[node]
        self.places[order[low:high]] += shift
        if target <= low:
            pieces.append(order[target:low])
        else:
            pieces.insert(0, order[high:target])
        span = slice(min(low, target), max(high, target))
        order[span] = np.concatenate(pieces)
        self._index[order[span]] = self._numbers[span]
