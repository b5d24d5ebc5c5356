"""The part of a map that concerns railways, whichever encoding it came in."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from pointwork.errors import InputError
from pointwork.formats.notes import Notes
from pointwork.formats.osm.tags import Tags, cleaned, concerns_railways
from pointwork.model.project import Place

Box = tuple[float, float, float, float]  # west, south, east, north
Key = tuple[str, int]  # "node", "way" or "relation", and an id
# Nodes that the file does not number get ids from here upwards.
FIRST_UNNUMBERED = 2**62


class Way(NamedTuple):
    id: int
    nodes: Sequence[int]
    tags: Tags


class Relation(NamedTuple):
    id: int
    members: list[Key]
    tags: Tags


@dataclass
class Extract:
    """A node that a way names may be missing from `places`."""

    places: dict[int, Place] = field(default_factory=dict)
    node_tags: dict[int, Tags] = field(default_factory=dict)
    ways: dict[int, Way] = field(default_factory=dict)
    relations: dict[int, Relation] = field(default_factory=dict)
    bounds: list[Box] = field(default_factory=list)
    notes: Notes = field(default_factory=Notes)
    unused_ids: Iterator[int] = field(default_factory=lambda: count(FIRST_UNNUMBERED))

    def tagged(self) -> Iterator[tuple[Key, Tags]]:
        """In an order that does not depend on the file's."""
        yield from ((("node", n), self.node_tags[n]) for n in sorted(self.node_tags))
        yield from ((("way", w), self.ways[w].tags) for w in sorted(self.ways))
        yield from ((("relation", r), self.relations[r].tags) for r in sorted(self.relations))

    def lines(self, key: Key) -> list[list[Place]]:
        """The shape of an element, as far as the file has it. A node is a line of one place."""
        kind, number = key
        if kind == "relation":
            members = self.relations[number].members if number in self.relations else []
            return [line for m in members if m[0] != "relation" for line in self.lines(m)]
        nodes = (
            [number] if kind == "node" else self.ways[number].nodes if number in self.ways else []
        )
        lines: list[list[Place]] = [[]]
        for node in nodes:
            if node in self.places:
                lines[-1].append(self.places[node])
            else:
                lines.append([])
        return [line for line in lines if line]


def label(key: Key) -> str:
    """As OpenStreetMap's editors write it, such as w123."""
    return f"{key[0][0]}{key[1]}"


class Collector:
    """Takes elements in any order, and more than once, as Overpass repeats them without tags.

    Until the last relation is read, any node or way may be needed. They wait in compact arrays.
    """

    def __init__(self) -> None:
        self.extract = Extract()
        self._ids, self._longitudes, self._latitudes = array("q"), array("d"), array("d")
        self._other_ways: dict[int, array[int]] = {}
        self._unnumbered: dict[int, tuple[Sequence[Place | None], Tags]] = {}

    def node(self, number: int, place: Place | None, tags: Tags | None = None) -> None:
        if place is not None:
            longitude, latitude = place
            if not (-180 <= longitude <= 180 and -90 <= latitude <= 90):
                raise InputError(
                    f"node {number}: longitude {longitude:g} and latitude {latitude:g} are not "
                    "a place on Earth. Export the map in degrees (WGS 84)."
                )
            self._ids.append(number)
            self._longitudes.append(longitude)
            self._latitudes.append(latitude)
        if tags and concerns_railways(tags):
            self.extract.node_tags[number] = cleaned(tags)

    def way(
        self, number: int, nodes: Sequence[int], places: Sequence[Place | None], tags: Tags
    ) -> None:
        """`places` is empty unless the way carries its own geometry."""
        if not nodes and places:
            if tags or number not in self._unnumbered:
                self._unnumbered[number] = places, cleaned(tags)
            return
        if places and len(places) != len(nodes):
            raise InputError(
                f"way {number}: it has {len(nodes)} nodes but {len(places)} places. "
                "Export it again."
            )
        for node, place in zip(nodes, places, strict=False):
            self.node(node, place)
        if nodes:
            self._other_ways[number] = array("q", nodes)
        if concerns_railways(tags):
            self.extract.ways[number] = Way(number, (), cleaned(tags))

    def relation(self, number: int, members: list[Key], tags: Tags) -> None:
        if concerns_railways(tags):
            self.extract.relations[number] = Relation(number, members, cleaned(tags))

    def remark(self, text: str) -> None:
        """Overpass ends an answer with a remark when it runs out of time or memory."""
        text = " ".join(text.split()).rstrip(".")
        if "error" in text:
            raise InputError(
                f"Overpass did not finish this answer ({text}). Ask for a smaller area."
            )

    def finish(self) -> Extract:
        extract = self.extract
        members = {key for relation in extract.relations.values() for key in relation.members}
        for number in {*extract.ways, *(n for kind, n in members if kind == "way")}:
            tags = extract.ways[number].tags if number in extract.ways else {}
            extract.ways[number] = Way(number, self._other_ways.get(number, ()), tags)
        needed = {node for way in extract.ways.values() for node in way.nodes}
        needed.update(extract.node_tags, (n for kind, n in members if kind == "node"))
        extract.places = {
            number: (longitude, latitude)
            for number, longitude, latitude in zip(
                self._ids, self._longitudes, self._latitudes, strict=True
            )
            if number in needed
        }
        self._number_by_place()
        return extract

    def _number_by_place(self) -> None:
        """Ways that have a geometry but no nodes meet where their places are equal."""
        extract = self.extract
        at = {place: n for n, place in extract.places.items()} if self._unnumbered else {}
        for number, (places, tags) in sorted(self._unnumbered.items()):
            known = extract.ways.get(number)
            if known.nodes if known else not concerns_railways(tags):
                continue
            nodes = []
            for place in places:
                node = at[place] if place in at else next(extract.unused_ids)
                if place is not None:
                    if not (-180 <= place[0] <= 180 and -90 <= place[1] <= 90):
                        raise InputError(
                            f"way {number}: its geometry is not on Earth. "
                            "Export the map in degrees (WGS 84)."
                        )
                    at[place], extract.places[node] = node, place
                nodes.append(node)
            extract.ways[number] = Way(number, nodes, tags or (known.tags if known else {}))
            if tags and len(nodes) > 1:
                extract.notes.assumed("Ways that list no nodes join where their places are equal")
