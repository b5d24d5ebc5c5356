"""The Interlocking: everything that follows from a project's layout."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from pointwork.interlocking.circuits import Piece, derive_pieces
from pointwork.interlocking.moves import derive_moves
from pointwork.interlocking.network import Arc, Network
from pointwork.interlocking.places import End, Start, ends, only_stands, starts
from pointwork.interlocking.routes import Journey, RouteGraph, search_routes
from pointwork.model.project import Project, SpeedLimit, Stop, Train


@dataclass(frozen=True)
class Interlocking:
    network: Network
    onward: dict[Arc, list[Arc]]
    pieces: dict[str, list[Piece]]
    circuits: dict[str, list[Piece]]
    limits: dict[str, list[SpeedLimit]]
    _routes: dict[Journey, RouteGraph] = field(default_factory=dict, compare=False)

    def routes(self, train: Train) -> RouteGraph:
        """Every route that takes `train` past its stops to its end."""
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
            train.max_speed_kmh,
        )
        if only_stands(self.network, train):
            return RouteGraph([], [(start, []) for start in journey.starts], [], complete=True)
        if journey not in self._routes:
            self._routes[journey] = search_routes(self.network, self.onward, journey)
        return self._routes[journey]

    def routes_from(self, border: str) -> RouteGraph:
        """To any other border."""
        leaving = self.network.leaving
        exits = tuple(End(leaving[other][0].reverse(), None) for other in self.network.borders)
        entry = Start(border, leaving[border][0], (), None)
        return search_routes(self.network, self.onward, Journey((entry,), exits))

    def circuits_of(self, edges: Iterable[str]) -> set[str]:
        return {piece.circuit for edge in edges for piece in self.pieces[edge]}

    def follow(self, origin: str, edges: Iterable[str]) -> list[Arc]:
        """The arcs of a chain of edges from `origin`, for as long as it is a chain."""
        arcs: list[Arc] = []
        for edge in edges:
            legs = self.network.leaving.get(arcs[-1].end if arcs else origin, ())
            arc = next((leg for leg in legs if leg.edge == edge), None)
            if arc is None:
                break
            arcs.append(arc)
        return arcs

    def pieces_along(self, arcs: Sequence[Arc]) -> list[Piece]:
        """The pieces of a path in running order, measured from its start."""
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
