"""The stations of a map, and which of them a platform or stop belongs to."""

import unicodedata
from difflib import get_close_matches
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pointwork.errors import InputError, quoted
from pointwork.formats.osm.extract import Extract, Key, Relation
from pointwork.formats.osm.tags import HEAVY, URBAN, Tags, is_out_of_use, serves
from pointwork.formats.sphere import METRES_PER_DEGREE
from pointwork.model.project import Place

SAME_STATION_M = 400.0
_NAMESAKES_APART_M = 3000.0


class _Anchor(NamedTuple):
    """A place that is known to belong to a station."""

    name: str
    place: Place
    kinds: frozenset[str]
    is_centre: bool


def is_station(tags: Tags) -> bool:
    by_mode = tags.get("public_transport") == "station" and bool(serves(tags))
    return (tags.get("railway") in ("station", "halt") or by_mode) and not is_out_of_use(tags)


def is_stop(tags: Tags) -> bool:
    by_mode = tags.get("public_transport") == "stop_position" and bool(serves(tags))
    return (tags.get("railway") in ("stop", "tram_stop") or by_mode) and not is_out_of_use(tags)


def is_platform(tags: Tags) -> bool:
    by_mode = tags.get("public_transport") == "platform" and bool(serves(tags))
    by_tag = tags.get("railway") in ("platform", "platform_edge")
    return (by_tag or by_mode) and not is_out_of_use(tags)


class Stations:
    def __init__(self, extract: Extract, trams: bool) -> None:
        self._extract = extract
        self._wanted = HEAVY | URBAN if trams else HEAVY
        self._tags = dict(extract.tagged())
        heavy = (way for way in extract.ways.values() if way.tags.get("railway") in HEAVY)
        self._on_heavy_rail = {node for way in heavy for node in way.nodes}
        self._by_member: dict[Key, str] = {}
        for _, relation in sorted(extract.relations.items()):
            if relation.tags.get("public_transport") == "stop_area":
                self._add_area(relation)
        self._anchors: list[_Anchor] = []
        for key, tags in self._tags.items():
            if is_station(tags):
                self._add_anchor(key, tags.get("name") or self._by_member.get(key), True)
        self._places = np.array([anchor.place for anchor in self._anchors]).reshape(-1, 2)
        # Extracts of the tracks alone have no stations, but their stops are named.
        for key, tags in self._tags.items():
            name = self._by_member.get(key)
            if is_stop(tags) and not name and (place := self._centre(key)):
                near = self.nearest(place, HEAVY, SAME_STATION_M)
                name = near if near and (serves(tags) or HEAVY) & HEAVY else tags.get("name")
            if is_stop(tags) or is_platform(tags):
                self._add_anchor(key, name, False)
        self._places = np.array([anchor.place for anchor in self._anchors]).reshape(-1, 2)

    def names(self) -> list[str]:
        names = {anchor.name for anchor in self._anchors if anchor.kinds & self._wanted}
        return sorted(names, key=lambda name: (name.casefold(), name))

    def of_member(self, key: Key) -> str | None:
        """The station whose stop_area relation holds this element."""
        return self._by_member.get(key)

    def nearest(self, place: Place, kinds: frozenset[str], within_m: float) -> str | None:
        distances_m = _distances_m(self._places, place)
        near = np.flatnonzero(distances_m <= within_m)
        anchors = (self._anchors[i] for i in near[np.argsort(distances_m[near], kind="stable")])
        return next((anchor.name for anchor in anchors if anchor.kinds & kinds), None)

    def locate(self, wanted: str) -> tuple[str, Place]:
        """The station's name as the map spells it, and its place."""
        by_folded = {_folded(name): name for name in self.names()}
        name = wanted if wanted in self.names() else by_folded.get(_folded(wanted))
        if name is None:
            raise InputError(f'there is no station "{wanted}". {self._remedy(wanted, by_folded)}')
        own = [a for a in self._anchors if a.name == name and a.kinds & self._wanted]
        own = [anchor for anchor in own if anchor.kinds & HEAVY] or own
        places = np.array([anchor.place for anchor in [a for a in own if a.is_centre] or own])
        if _distances_m(places, own[0].place).max() > _NAMESAKES_APART_M:
            raise InputError(f'several stations are called "{name}". Crop to a box instead.')
        return name, (fmean(places[:, 0]), fmean(places[:, 1]))

    def _remedy(self, wanted: str, by_folded: dict[str, str]) -> str:
        folded = _folded(wanted)
        if any(_folded(anchor.name) == folded for anchor in self._anchors):
            return "Only trams or metros stop at a place of that name: ask for trams too."
        if not by_folded:
            return "The file names no stations, so crop to a box instead."
        near = [*get_close_matches(folded, by_folded), *(n for n in by_folded if folded in n)]
        if near:
            return f"Did you mean {quoted(dict.fromkeys(by_folded[n] for n in near[:6]), 'or')}?"
        return f"The file has {quoted(by_folded.values())}."

    def _add_area(self, area: Relation) -> None:
        """An interchange is named after its railway station."""
        members = [self._tags.get(key, {}) for key in area.members]
        stations = [tags for tags in members if is_station(tags) and tags.get("name")]
        for key, tags in zip(area.members, members, strict=True):
            kinds = serves(tags) or HEAVY
            fitting = (own["name"] for own in stations if (serves(own) or HEAVY) & kinds)
            if name := next(fitting, area.tags.get("name")):
                self._by_member.setdefault(key, name)

    def _add_anchor(self, key: Key, name: str | None, is_centre: bool) -> None:
        if name and (place := self._centre(key)):
            kinds = serves(self._tags[key]) or HEAVY
            if key[0] == "node" and key[1] in self._on_heavy_rail:
                kinds |= HEAVY
            self._anchors.append(_Anchor(name, place, kinds, is_centre))

    def _centre(self, key: Key) -> Place | None:
        places = [place for line in self._extract.lines(key) for place in line]
        return (fmean(p[0] for p in places), fmean(p[1] for p in places)) if places else None


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def _distances_m(places: NDArray[np.float64], place: Place) -> NDArray[np.float64]:
    east, north = (places - place).T * METRES_PER_DEGREE
    distances_m: NDArray[np.float64] = np.hypot(east * np.cos(np.radians(place[1])), north)
    return distances_m
