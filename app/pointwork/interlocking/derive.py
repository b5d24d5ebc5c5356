"""The Interlocking: everything that follows from a project's layout."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from pointwork.interlocking.approaches import Approaches
from pointwork.interlocking.circuits import Piece, derive_pieces
from pointwork.interlocking.moves import derive_moves
from pointwork.interlocking.network import Arc, Network
from pointwork.interlocking.places import End, Start, ends, only_stands, starts
from pointwork.interlocking.routes import Journey, RouteGraph, RouteSearch
from pointwork.model.project import Project, SpeedLimit, Stop, Train

_T = TypeVar("_T")


@dataclass(frozen=True)
class Interlocking:
    network: Network
    onward: dict[Arc, list[Arc]]
    pieces: dict[str, list[Piece]]
    circuits: dict[str, list[Piece]]
    limits: dict[str, list[SpeedLimit]]
    _searches: dict[Journey, RouteSearch] = field(default_factory=dict, compare=False)
    _known: dict[Hashable, Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    def remembered(self, key: Hashable, find: Callable[[], _T]) -> _T:
        """Many trains ask the same of one layout. A key begins with the name of the question.

        The answer is shared, and must not be changed.
        """
        answer: _T | None = self._known.get(key)
        if answer is None:
            answer = self._known[key] = find()
        return answer

    def routes(self, train: Train) -> RouteGraph:
        """Every route that takes `train` past its stops to its end."""
        return self.remembered(("routes", train), lambda: self._find_routes(train))

    def _find_routes(self, train: Train) -> RouteGraph:
        reverses = any(stop.reverse for stop in train.stops)
        journey = Journey(
            tuple(starts(self.network, self.onward, train)),
            tuple(ends(self.network, train)),
            tuple(
                Stop(station=s.station, platforms=s.platforms, reverse=s.reverse)
                for s in train.stops
            ),
            train.via,
            train.length_m if reverses else 0.0,
        )
        if only_stands(self.network, train):
            return RouteGraph([], [(start, []) for start in journey.starts], [], complete=True)
        if journey not in self._searches:
            approaches = [self._approaches.to(stop.station) for stop in train.stops]
            self._searches[journey] = RouteSearch(self.network, self.onward, journey, approaches)
        return self._searches[journey].graph(train.max_speed_kmh)

    @cached_property
    def _approaches(self) -> Approaches:
        return Approaches(self.network, self.onward)

    def routes_from(self, border: str) -> RouteGraph:
        """To any other border."""
        leaving = self.network.leaving
        exits = tuple(End(leaving[other][0].reverse(), None) for other in self.network.borders)
        entry = Start(border, leaving[border][0], (), None)
        return RouteSearch(self.network, self.onward, Journey((entry,), exits)).to_every_end()

    def circuits_of(self, edges: Iterable[str]) -> set[str]:
        return {piece.circuit for edge in edges for piece in self.pieces[edge]}

    def follow(self, origin: str, edges: Iterable[str]) -> list[Arc]:
        """The arcs of a chain of edges from `origin`, for as long as it is a chain."""
        arcs: list[Arc] = []
        for edge in edges:
            if (arc := self._arcs.get((origin, edge))) is None:
                break
            arcs.append(arc)
            origin = arc.end
        return arcs

    @cached_property
    def _arcs(self) -> dict[tuple[str, str], Arc]:
        return {(arc.start, arc.edge): arc for own in self.network.leaving.values() for arc in own}

    def pieces_along(self, arcs: Sequence[Arc]) -> list[Piece]:
        """The pieces of a path in running order, measured from its start."""
        return self.remembered(("pieces", *arcs), lambda: self._find_pieces(arcs))

    def _find_pieces(self, arcs: Sequence[Arc]) -> list[Piece]:
        along: list[Piece] = []
        at_m = 0.0
        for arc in arcs:
            edge = self.network.edges[arc.edge]
            for piece in self.pieces[arc.edge][:: 1 if arc.start == edge.from_ else -1]:
                end_m = at_m + piece.to_m - piece.from_m
                along.append(Piece(piece.circuit, arc.edge, at_m, end_m))
                at_m = end_m
        return along


def derive(project: Project) -> Interlocking:
    network = Network(project)
    pieces = derive_pieces(project, network)
    circuits: dict[str, list[Piece]] = {}
    for on_edge in pieces.values():
        for piece in on_edge:
            circuits.setdefault(piece.circuit, []).append(piece)
    onward = derive_moves(network, project.settings.max_turn_deg)
    limits: dict[str, list[SpeedLimit]] = {}
    for limit in project.speed_limits:
        limits.setdefault(limit.edge, []).append(limit)
    return Interlocking(network, onward, pieces, circuits, limits)
