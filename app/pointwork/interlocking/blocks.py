"""Block sections: the way from a signal or border to the next signal that faces the train."""

from collections.abc import Iterator
from typing import NamedTuple

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc

# Unsignalled yards have more block sections than anyone can list.
MOST_STEPS = 1_000_000


class BlockSection(NamedTuple):
    signal: str | None  # None at a border
    arcs: tuple[Arc, ...]


class TooManyBlocksError(Exception):
    pass


def block_sections(interlocking: Interlocking) -> Iterator[BlockSection]:
    """Each section of each direction. One may also end at a border or a buffer stop."""
    network = interlocking.network
    steps = 0
    for start in interlocking.onward:
        signal = network.signal_into(start)
        if signal is None and not network.is_border(start.start):
            continue
        path: list[Arc] = []
        visited = {start.start}
        choices = [iter([start])]
        while choices:
            arc = next(choices[-1], None)
            if arc is None:
                choices.pop()
                if path:
                    visited.remove(path.pop().end)
                continue
            if (steps := steps + 1) > MOST_STEPS:
                raise TooManyBlocksError
            if arc.end in visited:
                continue
            onward = interlocking.onward[arc]
            if len(network.leaving[arc.end]) == 1 or any(map(network.signal_into, onward)):
                yield BlockSection(signal, (*path, arc))
            else:
                path.append(arc)
                visited.add(arc.end)
                choices.append(iter(onward))
