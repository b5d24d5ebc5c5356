"""The areas that the tracks enclose, and the corners at which their outlines double back."""

from collections.abc import Collection

from pointwork.schematic.graph import Leg, Link, Vertex

# Between two legs of one side an outline has a sharp corner. Round a track end it has a wide one.
SHARP, WIDE = 1, -1


def following(leg: Leg, without: Collection[Link] = ()) -> Leg:
    """The next leg of its vertex, clockwise."""
    legs = [own for own in leg.vertex.legs if own is leg or own.link not in without]
    return legs[(legs.index(leg) + 1) % len(legs)]


def corner(before: Leg, after: Leg) -> int:
    """SHARP or WIDE, or 0 where an outline passes from one side of the vertex to the other."""
    fan = before.fan
    if after not in fan:
        return 0
    return SHARP if fan.index(after) > fan.index(before) else WIDE


def face_from(first: Leg, without: Collection[Link] = ()) -> list[Leg]:
    """The legs by which a walk sets out that keeps one face on its left."""
    legs = [first]
    while (leg := following(legs[-1].twin, without)) is not first:
        legs.append(leg)
    return legs


def excess_of(outline: list[Leg]) -> int:
    """Tracks that never turn back enclose a face with two more sharp corners than wide ones."""
    return sum(corner(outline[i - 1].twin, leg) for i, leg in enumerate(outline)) - 2


class Faces:
    def __init__(self, part: list[Vertex], without: Collection[Link] = ()) -> None:
        self.outlines: list[list[Leg]] = []
        self.left_of: dict[Leg, int] = {}
        for vertex in part:
            for leg in vertex.legs:
                if leg not in self.left_of and leg.link not in without:
                    outline = face_from(leg, without)
                    self.left_of |= dict.fromkeys(outline, len(self.outlines))
                    self.outlines.append(outline)

    def excess(self) -> list[int]:
        return [excess_of(outline) for outline in self.outlines]
