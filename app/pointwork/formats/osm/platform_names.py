"""Finds the number of each platform among the refs of its shapes, its stops and its track."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from pointwork.formats.notes import Notes
from pointwork.formats.osm.alongside import Piece
from pointwork.formats.osm.extract import Key, label
from pointwork.formats.osm.runs import Network
from pointwork.formats.osm.tags import Tags, values
from pointwork.formats.unique_ids import UniqueIds

_LONGEST_NUMBER = 3  # longer refs of stops are the codes of a transport authority


@dataclass
class Sighting:
    """An element of the map, and the track that it lies beside."""

    key: Key
    tags: Tags
    pieces: list[Piece]
    stops: list["Sighting"] = field(default_factory=list)

    def meets(self, pieces: list[Piece]) -> bool:
        return any(own.meets(piece) for own in self.pieces for piece in pieces)


class Face(NamedTuple):
    """A platform of the project: one track's side of a platform on the map."""

    station: str
    pieces: list[Piece]
    sightings: list[Sighting]


def refs_of(tags: Tags) -> list[str]:
    name = tags.get("name", "")
    text = tags.get("local_ref") or tags.get("ref") or (name if name[:1].isdigit() else "")
    return values(text.replace("/", ";").replace(",", ";").replace("+", ";"))


def platform_ids(faces: list[Face], network: Network, chief: str | None, notes: Notes) -> list[str]:
    """Ids are unique in a project, so a ref stands alone only at one station, or if none clash."""
    by_station: dict[str, list[int]] = defaultdict(list)
    for i, face in enumerate(faces):
        by_station[face.station].append(i)
    refs: dict[int, str] = {}
    for own in by_station.values():
        refs |= zip(own, _refs([faces[i] for i in own], network, notes), strict=True)
    if chief not in by_station:
        chief = max(sorted(by_station), key=lambda name: len(by_station[name]), default=None)
    uses = Counter(refs.values())
    clashing = {faces[i].station for i, ref in refs.items() if uses[ref] > 1} - {chief}
    return [
        "_".join([*face.station.split(), refs[i]]) if face.station in clashing else refs[i]
        for i, face in enumerate(faces)
    ]


def _refs(faces: list[Face], network: Network, notes: Notes) -> list[str]:
    """Of the platforms of one station."""
    refs = [_stated_ref(face, network) for face in faces]
    for i, face in enumerate(faces):
        if refs[i] is not None:
            continue
        listed = [ref for sighting in face.sightings for ref in refs_of(sighting.tags)]
        free = [ref for ref in dict.fromkeys(listed) if ref not in refs]
        refs[i] = next(iter(free or listed), None)
        if len(free) > 1:
            text = "Where the map does not say which side has which ref, they are given in turn"
            notes.assumed(text, label(face.sightings[0].key))
    unused = (str(number) for number in count(1) if str(number) not in refs)
    names, unique = UniqueIds({ref for ref in refs if ref}), []
    for face, ref in zip(faces, refs, strict=True):
        unique.append(names.claim(ref or next(unused)))
        if unique[-1] != ref:
            text = "Platforms without a ref of their own are numbered"
            notes.assumed(text, f"{face.station} {unique[-1]}")
    return unique


def _stated_ref(face: Face, network: Network) -> str | None:
    """An edge or a stop names one track. An area may name both of its sides."""
    listed = [refs_of(sighting.tags) for sighting in face.sightings]
    known = {ref for refs in listed for ref in refs}
    for sighting, refs in zip(face.sightings, listed, strict=True):
        if sighting.tags.get("railway") == "platform_edge" and refs:
            return refs[0]
    for stop in (stop for sighting in face.sightings for stop in sighting.stops):
        refs = refs_of(stop.tags)
        if len(refs) == 1 and (refs[0] in known or len(refs[0]) <= _LONGEST_NUMBER):
            return refs[0]
    piece = face.pieces[0]
    way = network.runs[piece.track].way_at((piece.from_m + piece.to_m) / 2)
    track_ref = way.tags.get("railway:track_ref", "")
    same = (ref for ref in sorted(known) if ref.lstrip("0") == track_ref.lstrip("0"))
    if track_ref and (ref := next(same, None) if known else track_ref):
        return ref
    return next((refs[0] for refs in listed if len(refs) == 1), None)
