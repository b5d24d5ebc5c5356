"""The Interlocking: everything that follows from a project's layout."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from pointwork.interlocking.circuits import Piece, derive_pieces
from pointwork.interlocking.moves import derive_moves
from pointwork.interlocking.network import Arc, Network
from pointwork.interlocking.routes import Journey, RouteGraph, search_routes
from pointwork.model.project import Project, Train


@dataclass(frozen=True)
class Interlocking:
    network: Network
    onward: dict[Arc, list[Arc]]
    pieces: dict[str, list[Piece]]
    circuits: dict[str, list[Piece]]
    _routes: dict[Journey, RouteGraph] = field(default_factory=dict, compare=False)

    def routes(self, train: Train) -> RouteGraph:
        """Every route that takes `train` past its stops to its exit."""
        stations = tuple(stop.station for stop in train.stops)
        journey = Journey(train.from_, train.to, stations, train.max_speed_kmh)
        if journey not in self._routes:
            self._routes[journey] = search_routes(self.network, self.onward, journey)
        return self._routes[journey]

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
    return Interlocking(network, onward, pieces, circuits)
