"""Adds flyovers where the order of the legs leaves no way to draw the tracks without them."""

from collections.abc import Callable

from pointwork.schematic.faces import Faces, following
from pointwork.schematic.graph import Leg, Link, Vertex, links_of, spanning_tree


def add_flyovers(part: list[Vertex], checkpoint: Callable[[], None]) -> None:
    """Lifts links until the rest is planar, and lays each back across as few others as it can."""
    links = links_of(part)
    lifted: dict[Link, None] = {}
    while len(part) - len(links) + len(lifted) + len((faces := Faces(part, lifted)).outlines) < 2:
        checkpoint()
        lifted[_most_tangled(part, faces, lifted)] = None
    for link in list(reversed(lifted)):
        checkpoint()
        flyovers = _lay(link, part, lifted)
        part += flyovers
        before = _disorder(part, lifted)
        for vertex in flyovers:
            skew(vertex)
        if _disorder(part, lifted) > before:
            for vertex in flyovers:
                skew(vertex)


def skew(crossing: Vertex) -> None:
    """Makes its other two angles the sharp ones."""
    a, b, c, d = crossing.legs
    crossing.sides = [b, c], [d, a]


def _disorder(part: list[Vertex], lifted: dict[Link, None]) -> int:
    return sum(map(abs, Faces(part, lifted).excess()))


def _most_tangled(part: list[Vertex], faces: Faces, lifted: dict[Link, None]) -> Link:
    """Best is a link on a cycle that has one face on both sides: only a flyover can have that."""
    excess = faces.excess()

    def tangle(link: Link) -> tuple[bool, int, float]:
        left, right = faces.left_of[link.start], faces.left_of[link.end]
        return left == right, abs(excess[left]) + abs(excess[right]), link.length_m

    return max(_on_cycles(part, lifted), key=tangle)


def _on_cycles(part: list[Vertex], lifted: dict[Link, None]) -> list[Link]:
    tree = spanning_tree(part[0], lifted)
    branches = {leg.link for leg in tree.values() if leg}
    found = [link for link in links_of(part) if link not in branches and link not in lifted]
    # A bit for each link outside the tree; it cancels where the paths from its two ends meet.
    cycles = dict.fromkeys(part, 0)
    for bit, link in enumerate(found):
        cycles[link.start.vertex] ^= 1 << bit
        cycles[link.end.vertex] ^= 1 << bit
    for vertex, leg in reversed(tree.items()):
        if leg and cycles[vertex]:
            cycles[leg.twin.vertex] ^= cycles[vertex]
            found.append(leg.link)
    return found


def _lay(link: Link, part: list[Vertex], lifted: dict[Link, None]) -> list[Vertex]:
    faces = Faces(part, lifted)
    start, goal = (faces.left_of[following(leg, lifted)] for leg in (link.start, link.end))
    entered: dict[int, Leg | None] = {start: None}
    queue = [start]
    for face in queue:
        for leg in faces.outlines[face]:
            if (beyond := faces.left_of[leg.twin]) not in entered:
                entered[beyond] = leg
                queue.append(beyond)
    del lifted[link]
    flyovers: list[Vertex] = []
    path: list[Leg] = []
    while crossed := entered[goal]:
        path.append(crossed)
        goal = faces.left_of[crossed]
    for i, crossed in enumerate(path):  # from the link's end, so `link` remains the first piece
        flyovers.append(vertex := Vertex())
        back, ahead = link.split(vertex, link.to_m - link.length_m / (len(path) - i + 1))
        forward = crossed is crossed.link.start
        behind, onward = crossed.link.split(vertex)[:: 1 if forward else -1]
        vertex.sides = [behind, back], [onward, ahead]
        vertex.moves = [(behind, onward), (back, ahead)]
    return flyovers
