"""The track from which a station can be reached. A route search need not look beyond it."""

from collections.abc import Mapping

from pointwork.interlocking.network import Arc, Network
from pointwork.model.project import Stop


class Approaches:
    def __init__(self, network: Network, onward: Mapping[Arc, list[Arc]]) -> None:
        self._network = network
        self._before: dict[Arc, list[Arc]] = {arc: [] for arc in onward}
        for arc, following in onward.items():
            for other in following if network.allows(arc) else ():
                self._before[other].append(arc)
        self._known: dict[str, set[Arc]] = {}

    def to(self, station: str) -> set[Arc]:
        """The arcs at whose end a train may stop there, and those that lead to one."""
        if station not in self._known:
            stop, found = Stop(station=station), set()
            pending = [arc for arc in self._before if self._network.platform_for(arc, stop, 0.0)]
            while pending:
                if (arc := pending.pop()) not in found:
                    found.add(arc)
                    pending += self._before[arc]
            self._known[station] = found
        return self._known[station]
