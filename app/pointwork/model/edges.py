"""What an edge carries along when it is turned round or cut."""

import math
from collections import Counter

from msgspec.structs import replace

from pointwork.model.geometry import part_of_line
from pointwork.model.project import Edge, Place, Project


def turned(edge: Edge) -> Edge:
    """The same track, described from its other end."""
    edge = replace(edge, from_=edge.to, to=edge.from_, via=edge.via[::-1], geo=edge.geo[::-1])
    if edge.gradient_permille:
        return replace(edge, gradient_permille=-edge.gradient_permille)
    return edge


def gradient_from(edge: Edge, node: str) -> float:
    """The rise that a train meets when it sets out from `node`."""
    return edge.gradient_permille if node == edge.from_ else -edge.gradient_permille + 0.0


def cut_course(
    course: list[Place], share: float
) -> tuple[tuple[Place, ...], Place, tuple[Place, ...]]:
    """The inner places before a share of a course on the map, the place there, and those after."""
    across = max(math.cos(math.radians(course[0][1])), 1e-6)
    line = [(longitude * across, latitude) for longitude, latitude in course]
    before, after = (
        [(round(x / across, 7), round(y, 7)) for x, y in part_of_line(line, *shares)]
        for shares in ((0, share), (share, 1))
    )
    return tuple(before[1:-1]), before[-1], tuple(after[1:-1])


def borders_of(project: Project) -> list[str]:
    """The track ends that are no buffer stops."""
    legs = Counter(node for edge in project.edges for node in (edge.from_, edge.to))
    return [node.id for node in project.nodes if legs[node.id] == 1 and node.kind != "buffer"]
