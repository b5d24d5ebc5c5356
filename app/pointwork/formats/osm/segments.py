"""Chooses the ways that are wanted track, and breaks them into straight segments."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from pointwork.errors import InputError
from pointwork.formats.osm.cropping import Region
from pointwork.formats.osm.extract import Extract, Way
from pointwork.formats.osm.tags import HEAVY, URBAN, is_out_of_use, is_track
from pointwork.model.project import Place

MOST_SEGMENTS = 500_000


class Segment(NamedTuple):
    """Between two nodes, in the direction of its way."""

    start: int
    end: int
    way: Way


@dataclass
class Selection:
    segments: list[Segment] = field(default_factory=list)
    others: list[Segment] = field(default_factory=list)  # in use, but not asked for
    cut: set[int] = field(default_factory=set)  # nodes where a way goes on out of sight
    closed: set[int] = field(default_factory=set)  # nodes of track that is out of use


def select(extract: Extract, region: Region | None, trams: bool) -> Selection:
    selection, notes = Selection(), extract.notes
    ways = [way for _, way in sorted(extract.ways.items()) if is_track(way.tags)]
    for way in ways:
        name, kind = f"w{way.id}", way.tags.get("railway")
        segments = _segments(way, extract, region, selection.cut)
        if region and not segments:
            continue
        if is_out_of_use(way.tags):
            notes.left_out("Disused, abandoned and planned track is left out", name)
            selection.closed.update(way.nodes)
        elif kind in HEAVY or (trams and kind in URBAN):
            selection.segments += segments
            if not segments:
                notes.left_out(
                    "Ways with fewer than two nodes in a row in the file are left out", name
                )
            elif any(node not in extract.places for node in way.nodes):
                notes.repaired("Ways are cut where their nodes are missing from the file", name)
        else:
            selection.others += segments
            if kind in URBAN:
                notes.left_out("Trams, metros and light rail are left out unless asked for", name)
            else:
                notes.left_out("Monorails, funiculars and miniature railways are left out", name)
        if len(selection.segments) > MOST_SEGMENTS:
            raise InputError(
                f"the track has more than {MOST_SEGMENTS:,} segments, the most that Pointwork "
                "imports. Crop it to a box or around a station."
            )
    _drop_repeats(selection, extract)
    _join_twins(selection, extract)
    if not selection.segments:
        raise InputError(_why_empty(selection, extract, ways, region))
    if region:
        notes.left_out(f"Everything outside {region.words} is left out")
    return selection


def _segments(way: Way, extract: Extract, region: Region | None, cut: set[int]) -> list[Segment]:
    places, segments = extract.places, []
    for start, end in pairwise(way.nodes):
        kept = (places[start], places[end]) if start in places and end in places else None
        if kept and region:
            kept = region.clip(*kept)
        if not kept:
            if not is_out_of_use(way.tags):
                cut.update((start, end))
            continue
        ends = [start, end]
        for i, place in enumerate(kept):
            if place != places[ends[i]]:
                ends[i] = next(extract.unused_ids)
                places[ends[i]] = place
                cut.add(ends[i])
        segments.append(Segment(ends[0], ends[1], way))
    return segments


def _join_twins(selection: Selection, extract: Extract) -> None:
    """Two nodes in one place become one if a segment joins them, or if track ends at both."""
    places, segments = extract.places, selection.segments
    twins = [(a, b) for a, b, _ in segments if a != b and places[a] == places[b]]
    legs = Counter(node for segment in segments for node in segment[:2])
    first_end: dict[Place, int] = {}
    for node, number in legs.items():
        is_buffer = extract.node_tags.get(node, {}).get("railway") == "buffer_stop"
        if number == 1 and not is_buffer and node not in selection.cut:
            if places[node] in first_end:
                twins.append((first_end[places[node]], node))
            else:
                first_end[places[node]] = node
    kept: dict[int, int] = {}
    for group in nx.connected_components(nx.Graph(twins)):
        first, *others = sorted(group)
        for node in others:
            kept[node] = first
            tags = extract.node_tags.pop(node, {}) | extract.node_tags.get(first, {})
            extract.node_tags[first] = tags
            if node in selection.cut:
                selection.cut.add(first)
            extract.notes.repaired("Nodes of a track that lie in one place are joined", f"n{node}")
    if kept:
        selection.segments = [Segment(kept.get(a, a), kept.get(b, b), w) for a, b, w in segments]
        _drop_repeats(selection, extract)


def _drop_repeats(selection: Selection, extract: Extract) -> None:
    distinct: dict[tuple[int, int], Segment] = {}
    for segment in selection.segments:
        start, end, way = segment
        if start == end:
            continue
        if distinct.setdefault((min(start, end), max(start, end)), segment) is not segment:
            extract.notes.repaired("Track that is mapped twice is read once", f"w{way.id}")
    selection.segments = list(distinct.values())


def _why_empty(
    selection: Selection, extract: Extract, ways: list[Way], region: Region | None
) -> str:
    if any(segment.way.tags["railway"] in URBAN for segment in selection.others):
        return "the map has only trams, metros or light rail here. Ask for trams (--trams)."
    in_use = [w for w in ways if not is_out_of_use(w.tags) and w.tags["railway"] in HEAVY | URBAN]
    if not in_use:
        return "the map has no railway track in use. Export an area with ways tagged railway=rail."
    places = [extract.places[n] for way in in_use for n in way.nodes if n in extract.places]
    if region and places:
        longitudes, latitudes = zip(*places, strict=True)
        return (
            f"no track lies in {region.words}. The file's track lies within west "
            f"{min(longitudes):.4f}, south {min(latitudes):.4f}, east {max(longitudes):.4f} "
            f"and north {max(latitudes):.4f}."
        )
    return (
        "the file has ways of track, but not their nodes. "
        'Export those too: in Overpass, end the query with "(._;>;); out;".'
    )
