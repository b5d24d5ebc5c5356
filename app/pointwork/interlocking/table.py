"""The interlocking table: each way from signal to signal, what it needs, and what it excludes."""

from collections import Counter
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from pointwork.interlocking.blocks import BlockSection, TooManyPathsError, block_sections
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.moves import heading_deg
from pointwork.interlocking.network import Arc

HEADER = ("Route", "From", "To", "Length (m)", "Track circuits", "Switches", "Conflicts with")
MOST_ENTRIES = 2000  # and four for each signal


class Entry(NamedTuple):
    name: str
    origin: str
    destination: str
    section: BlockSection


class InterlockingTable:
    def __init__(self, interlocking: Interlocking) -> None:
        self._interlocking = interlocking
        self.entries: list[Entry] = []
        self.complete = True
        seen: Counter[str] = Counter()
        try:
            for section in block_sections(interlocking, most_steps=200_000):
                if len(self.entries) >= MOST_ENTRIES + 4 * len(interlocking.network.signals):
                    raise TooManyPathsError
                self._add(section, seen)
        except TooManyPathsError:
            self.complete = False

    def _add(self, section: BlockSection, seen: Counter[str]) -> None:
        interlocking, last = self._interlocking, section.arcs[-1]
        origin = section.signal or section.arcs[0].start
        ahead = map(interlocking.network.signal_into, interlocking.onward[last])
        destination = next(filter(None, ahead), last.end)
        name = f"{origin}–{destination}"
        seen[name] += 1
        name += f" ({seen[name]})" * (seen[name] > 1)
        self.entries.append(Entry(name, origin, destination, section))

    def _circuits(self, entry: Entry) -> dict[str, None]:
        network, pieces = self._interlocking.network, self._interlocking.pieces
        along = (
            pieces[a.edge][:: 1 if a.start == network.edges[a.edge].from_ else -1]
            for a in entry.section.arcs
        )
        return {piece.circuit: None for own in along for piece in own}

    @cached_property
    def _users(self) -> dict[str, set[int]]:
        by_edge: dict[str, list[int]] = {}
        for i, entry in enumerate(self.entries):
            for arc in entry.section.arcs:
                by_edge.setdefault(arc.edge, []).append(i)
        circuits = self._interlocking.circuits.items()
        return {
            name: {i for p in pieces for i in by_edge.get(p.edge, ())} for name, pieces in circuits
        }

    def row(self, index: int) -> tuple[str, str, str, float, str, str, str]:
        """Worked out on demand: the conflicts of all entries together grow with their square."""
        entry, network = self.entries[index], self._interlocking.network
        arcs = entry.section.arcs
        positions = (
            f"{a.end} {switch_position(self._interlocking, a, b)}"
            for a, b in pairwise(arcs)
            if network.is_switch(a.end)
        )
        circuits = self._circuits(entry)
        rivals = sorted({i for circuit in circuits for i in self._users[circuit]} - {index})
        return (
            entry.name,
            entry.origin,
            entry.destination,
            round(sum(network.edges[arc.edge].length_m for arc in arcs), 1),
            ", ".join(circuits),
            ", ".join(positions),
            ", ".join(self.entries[i].name for i in rivals),
        )


def switch_position(interlocking: Interlocking, arriving: Arc, leaving: Arc) -> str:
    """`left` or `right` as seen from the toe of an ordinary switch; else the two edges joined."""
    network = interlocking.network
    if len(network.leaving[leaving.start]) == 3:
        for toe, taken in (arriving, leaving), (leaving.reverse(), arriving.reverse()):
            if len(branches := interlocking.onward[toe]) == 2:
                back_deg = heading_deg(network, toe.reverse()) or 0.0
                # The drawing's y points down, so angles grow clockwise.
                left = min(
                    branches, key=lambda b: ((heading_deg(network, b) or 0.0) - back_deg) % 360
                )
                return "left" if taken == left else "right"
    return "/".join(sorted((arriving.edge, leaving.edge)))
