"""Makes every link run from west to east, by turning back the fewest: in triangles and loops.

A turn gives a sharp corner to the face inside it and a wide one to the face outside. The turns that
leave no face with an excess are therefore a flow between the faces.
"""

from collections.abc import Callable

from pointwork.schematic.faces import SHARP, Faces, corner, following
from pointwork.schematic.flyovers import skew
from pointwork.schematic.graph import Leg, Link, Vertex, orient
from pointwork.schematic.simplex import HARD, Gap, solve

_DEAREST = 1000


def add_turns(part: list[Vertex], outside: Leg | None, checkpoint: Callable[[], None]) -> Leg:
    """Gives a leg that has the outer face on its left."""
    faces = Faces(part)
    excess = faces.excess()
    outer = faces.left_of[outside] if outside else excess.index(min(excess))
    excess[outer] += 4
    _skew_crossings(part, faces, excess)
    if any(excess):
        for leg, count in _turns(faces, excess, checkpoint).items():
            for _ in range(count):
                part.append(turn := Vertex())
                forward = leg is leg.link.start
                turn.sides = list(leg.link.split(turn)[:: 1 if forward else -1]), []
    orient(part)
    return faces.outlines[outer][0]


def _skew_crossings(part: list[Vertex], faces: Faces, excess: list[int]) -> None:
    """Where tracks only cross, either pair of angles may be drawn as the sharp one."""
    for vertex in part:
        if vertex.is_x and len(vertex.moves) == 2:
            change: dict[int, int] = {}
            for leg in vertex.legs:
                face, sharp = faces.left_of[following(leg)], corner(leg, following(leg)) == SHARP
                change[face] = change.get(face, 0) + (-1 if sharp else 1)
            if sum(abs(excess[face] + by) - abs(excess[face]) for face, by in change.items()) < 0:
                skew(vertex)
                for face, by in change.items():
                    excess[face] += by


def _turns(faces: Faces, excess: list[int], checkpoint: Callable[[], None]) -> dict[Leg, int]:
    """How often each leg's link turns towards the face on its left."""
    cheapest: dict[tuple[int, int], Leg] = {}
    for leg, face in faces.left_of.items():
        pair = faces.left_of[leg.twin], face
        if pair[0] != face and _cost(leg.link) <= _cost(cheapest.get(pair, leg).link):
            cheapest[pair] = leg
    hub, reward = len(excess), _DEAREST * len(excess)
    gaps = [Gap(*pair, -_cost(leg.link), HARD) for pair, leg in cheapest.items()]
    gaps += [Gap(hub, face, reward, own) for face, own in enumerate(excess) if own > 0]
    gaps += [Gap(face, hub, reward, -own) for face, own in enumerate(excess) if own < 0]
    return dict(zip(cheapest.values(), solve(hub + 1, gaps, checkpoint).flows, strict=False))


def _cost(link: Link) -> int:
    """A long, slow curve turns best."""
    if link.has_platform:
        return _DEAREST
    return round(20 + min(link.chain.speed_kmh, 200) / 2 + 100 / (1 + link.length_m / 200))
