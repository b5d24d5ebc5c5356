"""Routes listed one by one, for people to read. Engines use `routes`, which lists none."""

from typing import NamedTuple

from pointwork.interlocking.blocks import TooManyPathsError, walk
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc
from pointwork.model.project import Project

MOST_LISTED = 2000


class Route(NamedTuple):
    origin: str
    destination: str
    via: tuple[str, ...]  # the platforms passed
    arcs: tuple[Arc, ...]
    length_m: float
    through: bool


def list_routes(project: Project, interlocking: Interlocking) -> tuple[list[Route], bool]:
    """Routes between borders, and between a border and a platform; and whether that is all."""
    network = interlocking.network
    names = {p.id: f"{p.station} {p.id}" for p in project.platforms}
    far_ends = {arc: names[p.id] for p in project.platforms for arc in network.platform_ends(p)}

    def route(origin: str, destination: str, arcs: tuple[Arc, ...], through: bool) -> Route:
        passed = dict.fromkeys(far_ends[arc] for arc in arcs if arc in far_ends)
        via = tuple(name for name in passed if name not in (origin, destination))
        length_m = sum(network.edges[arc.edge].length_m for arc in arcs)
        return Route(origin, destination, via, arcs, length_m, through)

    routes: list[Route] = []
    starts = [network.leaving[border][0] for border in network.borders]
    complete = True
    try:
        for path in walk(interlocking, starts, lambda arc: False, most_steps=100_000):
            origin, last = path[0].start, path[-1]
            if network.is_border(last.end):
                routes.append(route(origin, last.end, tuple(path), through=True))
            elif last in far_ends:
                back = tuple(arc.reverse() for arc in reversed(path))
                routes.append(route(origin, far_ends[last], tuple(path), through=False))
                if all(map(network.allows, back)):
                    routes.append(route(far_ends[last], origin, back, through=False))
            if len(routes) > MOST_LISTED:
                raise TooManyPathsError
    except TooManyPathsError:
        complete = False
    routes.sort(key=lambda r: (not r.through, r.origin, r.destination, r.length_m))
    return routes, complete
