"""Reads PBF with osmium, which keeps all that is not railway out of Python."""

from collections.abc import Iterator
from typing import Any

import osmium
import osmium.filter
import osmium.index
import osmium.io
from osmium.osm import NODE, RELATION, WAY, Location, osm_entity_bits

from pointwork.errors import InputError
from pointwork.formats.osm.extract import Collector, Extract
from pointwork.formats.osm.pbf_blocks import check_blocks
from pointwork.formats.osm.tags import RAILWAY_KEYS, Tags
from pointwork.model.project import Place

_KINDS = {"n": "node", "w": "way", "r": "relation"}


def extract_from_pbf(data: bytes) -> Extract:
    check_blocks(data)
    try:
        return _extract(osmium.io.FileBuffer(data, "pbf"))
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise InputError(f"the PBF data cannot be read ({error}). Export it again.") from None


def _extract(file: osmium.io.FileBuffer) -> Extract:
    collector = Collector()
    with osmium.io.Reader(file, osmium.osm.NOTHING) as reader:
        header = reader.header()
        if header.has_multiple_object_versions:
            raise InputError("this is the history of a map. Export the map as it is on one day.")
        if (box := header.box()).valid():
            low, high = box.bottom_left, box.top_right
            collector.extract.bounds.append((low.lon, low.lat, high.lon, high.lat))
    nodes: set[int] = set()
    ways: set[int] = set()

    def add_way(way: Any) -> None:
        numbers = [node.ref for node in way.nodes]
        nodes.update(numbers)
        collector.way(way.id, numbers, [_place(node.location) for node in way.nodes], _tags(way))

    for element in _of_railways(file, NODE | WAY | RELATION):
        if element.is_node():
            collector.node(element.id, _place(element.location), _tags(element))
        elif element.is_way():
            add_way(element)
        else:
            members = [(_KINDS[member.type], member.ref) for member in element.members]
            collector.relation(element.id, members, _tags(element))
    for relation in collector.extract.relations.values():
        ways.update(number for kind, number in relation.members if kind == "way")
        nodes.update(number for kind, number in relation.members if kind == "node")
    # osmium's IdFilter is no help here: it takes no negative ids, and a gigabyte for large ones.
    if ways := ways - collector.extract.ways.keys():
        for way in osmium.FileProcessor(file, WAY):
            if way.id in ways:
                add_way(way)
    for number, location in _locations(file, nodes):
        collector.node(number, _place(location))
    return collector.finish()


def _of_railways(file: osmium.io.FileBuffer, kinds: osm_entity_bits) -> Iterator[Any]:
    yield from osmium.FileProcessor(file, kinds).with_filter(osmium.filter.KeyFilter(*RAILWAY_KEYS))


def _locations(file: osmium.io.FileBuffer, nodes: set[int]) -> Iterator[tuple[int, Location]]:
    if min(nodes, default=0) < 0:  # which osmium's index does not hold
        every: Any = osmium.FileProcessor(file, NODE)
        yield from ((node.id, node.location) for node in every if node.id in nodes)
        return
    index = osmium.index.create_map("sparse_mem_array")
    indexer = osmium.NodeLocationsForWays(index)
    indexer.ignore_errors()
    for kind in NODE, WAY:  # the first way sorts the index
        with osmium.io.Reader(file, kind) as reader:
            osmium.apply(reader, indexer)
    for number in nodes:
        try:
            yield number, index.get(number)
        except KeyError:
            continue


def _place(location: Location) -> Place | None:
    return (location.lon, location.lat) if location.valid() else None


def _tags(element: Any) -> Tags:
    return {key.strip(): value for key, value in element.tags}
