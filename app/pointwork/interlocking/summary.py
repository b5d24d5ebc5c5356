"""The counts and problems that `info` reports."""

from collections import deque
from itertools import islice

from msgspec import Struct

from pointwork.interlocking.blocks import TooManyPathsError, block_sections
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.finding import Finding
from pointwork.interlocking.findings.gathering import findings
from pointwork.interlocking.routes import RouteGraph
from pointwork.model.project import Project

MOST_COUNTED = 100_000


class Info(Struct, frozen=True, kw_only=True):
    """What a project holds and what follows from it. A count is None when there are too many."""

    name: str
    switches: int
    signals: int
    platforms: int
    track_circuits: int
    block_sections: int | None
    through_routes: int | None
    length_km: float
    trains: int
    borders: tuple[str, ...]
    border_pairs: tuple[tuple[str, str], ...]
    problems: tuple[Finding, ...]


def summarise(project: Project, interlocking: Interlocking) -> Info:
    through_routes, border_pairs = _through_routes(interlocking)
    return Info(
        name=project.name,
        switches=len(interlocking.network.switches),
        signals=len(project.signals),
        platforms=len(project.platforms),
        track_circuits=len(interlocking.circuits),
        block_sections=_count_blocks(interlocking),
        through_routes=through_routes,
        length_km=round(sum(edge.length_m for edge in project.edges) / 1000, 6),
        trains=len(project.trains),
        borders=tuple(interlocking.network.borders),
        border_pairs=tuple(border_pairs),
        problems=tuple(findings(project, interlocking)),
    )


def _count_blocks(interlocking: Interlocking) -> int | None:
    try:
        found = sum(1 for _ in islice(block_sections(interlocking), MOST_COUNTED + 1))
    except TooManyPathsError:
        return None
    return found if found <= MOST_COUNTED else None


def _through_routes(interlocking: Interlocking) -> tuple[int | None, list[tuple[str, str]]]:
    network = interlocking.network
    two_way = not any(edge.one_way for edge in network.edges.values())
    total = 0
    complete = True
    exits: dict[str, set[str]] = {border: set() for border in network.borders}
    for origin in network.borders:
        if complete:
            graph = interlocking.routes_from(origin)
            complete = graph.complete
            total += _count_routes(graph)
            reached = {step.arc.end for step in graph.steps}
        if not complete:
            reached = _reached_directly(interlocking, origin)
        for border in reached & exits.keys() - {origin}:
            exits[origin].add(border)
            if two_way:
                exits[border].add(origin)
    pairs = [(a, b) for a in network.borders for b in network.borders if b in exits[a]]
    return (total if complete and total <= MOST_COUNTED else None), pairs


def _count_routes(graph: RouteGraph) -> int:
    beyond = [0] * len(graph.steps)
    for i in reversed(range(len(beyond))):
        beyond[i] = sum(beyond[j] for j in graph.successors[i]) or 1
    return sum(beyond[i] for i in graph.first)


def _reached_directly(interlocking: Interlocking, origin: str) -> set[str]:
    """Nodes on routes from `origin`, by one way to each arc: for too tangled a network."""
    bit = {node: 1 << i for i, node in enumerate(interlocking.network.switches)}
    allows = interlocking.network.allows
    passed = dict.fromkeys(filter(allows, interlocking.network.leaving[origin]), 0)
    queue = deque(passed)
    while queue:
        arc = queue.popleft()
        behind = passed[arc] | bit.get(arc.end, 0)
        for following in filter(allows, interlocking.onward[arc]):
            if following not in passed and not behind & bit.get(following.end, 0):
                passed[following] = behind
                queue.append(following)
    return {arc.end for arc in passed}
