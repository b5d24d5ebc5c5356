"""Block sections: the way from a signal or border to the next signal that faces the train."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc


class BlockSection(NamedTuple):
    signal: str | None  # None at a border
    arcs: tuple[Arc, ...]


class TooManyPathsError(Exception):
    """An unsignalled yard has more ways through it than anyone can list."""


def block_sections(
    interlocking: Interlocking, most_steps: int = 1_000_000
) -> Iterator[BlockSection]:
    """Each section of each direction. One may also end at a border or a buffer stop."""
    network = interlocking.network

    def ends(arc: Arc) -> bool:
        onward = interlocking.onward[arc]
        return len(network.leaving[arc.end]) == 1 or any(map(network.signal_into, onward))

    starts = (
        a for a in interlocking.onward if network.signal_into(a) or network.is_border(a.start)
    )
    for path in walk(interlocking, starts, ends, most_steps):
        if ends(path[-1]):
            yield BlockSection(network.signal_into(path[0]), tuple(path))


def walk(
    interlocking: Interlocking, starts: Iterable[Arc], ends: Callable[[Arc], bool], most_steps: int
) -> Iterator[list[Arc]]:
    """Every chain of moves from `starts` that visits no node twice, as one list that changes."""
    for start in starts:
        path: list[Arc] = []
        visited = {start.start}
        choices = [iter([start])]
        while choices:
            arc = next(choices[-1], None)
            if arc is None:
                choices.pop()
                if path:
                    visited.remove(path.pop().end)
            elif arc.end not in visited and interlocking.network.allows(arc):
                if (most_steps := most_steps - 1) < 0:
                    raise TooManyPathsError
                path.append(arc)
                visited.add(arc.end)
                yield path
                choices.append(iter(() if ends(arc) else interlocking.onward[arc]))
