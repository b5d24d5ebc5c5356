"""The drawn graph, indexed for look-up."""

from collections import Counter
from typing import NamedTuple

from pointwork.model.built_in_stock import BUILT_IN, DEFAULT_STOCK
from pointwork.model.project import Platform, Point, Project, RollingStock, Stop, Train


class Arc(NamedTuple):
    """An edge, taken in one direction."""

    edge: str
    start: str
    end: str

    def reverse(self) -> "Arc":
        return Arc(self.edge, self.end, self.start)


class Network:
    def __init__(self, project: Project) -> None:
        self.settings = project.settings
        self.platforms = {platform.id: platform for platform in project.platforms}
        self.signals = {signal.id: signal for signal in project.signals}
        self.rolling_stock = BUILT_IN | {stock.id: stock for stock in project.rolling_stock}
        self.nodes = {node.id: node for node in project.nodes}
        self.edges = {edge.id: edge for edge in project.edges}
        self.leaving: dict[str, list[Arc]] = {node: [] for node in self.nodes}
        for edge in project.edges:
            self.leaving[edge.from_].append(Arc(edge.id, edge.from_, edge.to))
            self.leaving[edge.to].append(Arc(edge.id, edge.to, edge.from_))
        self.borders = [node for node in self.nodes if self.is_border(node)]
        self.switches = [node for node in self.nodes if self.is_switch(node)]
        self._signals = {(signal.node, signal.edge): signal.id for signal in project.signals}
        self._platforms: dict[Arc, list[Platform]] = {}
        for platform in project.platforms:
            for arc in self.platform_ends(platform):
                self._platforms.setdefault(arc, []).append(platform)

    def stock_of(self, train: Train) -> RollingStock:
        return (
            self.rolling_stock.get(train.rolling_stock or "") or self.rolling_stock[DEFAULT_STOCK]
        )

    def is_border(self, node: str) -> bool:
        return len(self.leaving[node]) == 1 and self.nodes[node].kind != "buffer"

    def is_switch(self, node: str) -> bool:
        return len(self.leaving[node]) >= 3

    def signal_into(self, arc: Arc) -> str | None:
        """The signal that a train passes as it sets out along `arc`."""
        return self._signals.get((arc.start, arc.edge))

    def allows(self, arc: Arc) -> bool:
        edge = self.edges[arc.edge]
        return not edge.one_way or arc.start == edge.from_

    def block_times_s(self, signal: str | None) -> tuple[float, float]:
        """The formation and release times of the block section behind a signal."""
        item, settings = self.signals.get(signal or ""), self.settings
        return (
            settings.formation_s if item is None or item.formation_s is None else item.formation_s,
            settings.release_s if item is None or item.release_s is None else item.release_s,
        )

    def platforms_at(self, arc: Arc) -> list[Platform]:
        """The platforms whose far end a train reaches at the end of `arc`."""
        return self._platforms.get(arc, [])

    def platform_for(self, arc: Arc, stop: Stop, length_m: float) -> Platform | None:
        """Where a train can make this stop at the end of `arc`, if it can."""
        for platform in self._platforms.get(arc, ()):
            chosen = platform.station == stop.station and platform.id in (
                stop.platforms or [platform.id]
            )
            if chosen and (not stop.reverse or self.berth(platform, arc, length_m)):
                return platform
        return None

    def berth(self, platform: Platform, last: Arc, length_m: float) -> tuple[Arc, ...]:
        """A platform's arcs up to its end; none unless it is plain track that holds the train."""
        arcs = [last]
        while (
            len(arcs) < len(set(platform.edges)) and len(legs := self.leaving[arcs[0].start]) == 2
        ):
            arcs.insert(0, next(leg for leg in legs if leg.edge != arcs[0].edge).reverse())
        fits = sum(self.edges[arc.edge].length_m for arc in arcs) >= length_m - 1e-6
        return tuple(arcs) if fits and {arc.edge for arc in arcs} == set(platform.edges) else ()

    def platform_length_m(self, platform: Platform) -> float:
        return sum(self.edges[edge].length_m for edge in set(platform.edges))

    def platform_ends(self, platform: Platform) -> list[Arc]:
        """The arcs that run out to the ends of a platform: two, if its edges form a chain."""
        edges = [self.edges[name] for name in dict.fromkeys(platform.edges)]
        arcs = [Arc(edge.id, edge.from_, edge.to) for edge in edges]
        arcs += [arc.reverse() for arc in arcs]
        touches = Counter(arc.end for arc in arcs)
        return [arc for arc in arcs if touches[arc.end] == 1]

    def point(self, node: str) -> Point:
        return self.nodes[node].x, self.nodes[node].y

    def polyline(self, arc: Arc) -> list[Point]:
        """The drawn points of an arc, in its direction."""
        edge = self.edges[arc.edge]
        via = edge.via if arc.start == edge.from_ else edge.via[::-1]
        return [self.point(arc.start), *via, self.point(arc.end)]
