"""Exports a project's layout as GeoJSON (RFC 7946)."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from pointwork.errors import InputError, quoted
from pointwork.formats.graph_export.placing import Placing
from pointwork.formats.graph_export.properties import edge_properties, node_properties
from pointwork.formats.json_text import format_json
from pointwork.interlocking.derive import Interlocking, derive
from pointwork.interlocking.network import Arc
from pointwork.model.integrity import sound_project
from pointwork.model.project import Place, Project

_Object = dict[str, Any]


def geojson_bytes(project: Project) -> bytes:
    """Tracks and platforms as lines; signals, switches and track ends as points."""
    project = sound_project(project)
    if not any(node.geo for node in project.nodes):
        raise InputError(
            "the project has no geographic coordinates, which GeoJSON needs. "
            "Import it from a file that has them, or write GraphML or railML."
        )
    document = {
        "type": "FeatureCollection",
        "name": project.name,
        "attribution": project.attribution,
        "features": list(_features(project, derive(project))),
    }
    return format_json({key: value for key, value in document.items() if value != ""}).encode()


def geojson_notes(project: Project) -> list[str]:
    """Which places are not the project's own."""
    unknown = [node.id for node in project.nodes if node.geo is None]
    places = Placing(derive(project)).places if unknown else {}
    groups = {
        "These nodes have no place on the map, and get one along their track": [
            name for name in unknown if name in places
        ],
        "These nodes lie beyond every place on the map, so they and their edges have no geometry": [
            name for name in unknown if name not in places
        ],
    }
    return [f"{text}: {quoted(names)}." for text, names in groups.items() if names]


def _features(project: Project, interlocking: Interlocking) -> Iterator[_Object]:
    placing = Placing(interlocking)
    lines = {e.id: _lines(placing.course(Arc(e.id, e.from_, e.to))) for e in project.edges}
    for edge in project.edges:
        own = {"kind": "track", **edge_properties(interlocking, edge)}
        yield _feature("edge", edge.id, _line_geometry(lines[edge.id]), own)
    for platform in project.platforms:
        beside = [line for name in platform.edges for line in lines[name]]
        own = {"kind": "platform", "station": platform.station, "edges": list(platform.edges)}
        yield _feature("platform", platform.id, _line_geometry(beside), own)
    for node in project.nodes:
        if len(interlocking.network.leaving[node.id]) != 2:
            point = _point(placing.places.get(node.id))
            yield _feature("node", node.id, point, node_properties(interlocking, node))
    for signal in project.signals:
        own = {"kind": "signal", "node": signal.node, "edge": signal.edge}
        yield _feature("signal", signal.id, _point(placing.places.get(signal.node)), own)


def _feature(item: str, name: str, geometry: _Object | None, own: Mapping[str, object]) -> _Object:
    properties = {"name": name, **own}
    return {
        "type": "Feature",
        "id": f"{item}/{name}",
        "geometry": geometry,
        "properties": properties,
    }


def _point(place: Place | None) -> _Object | None:
    return None if place is None else {"type": "Point", "coordinates": place}


def _line_geometry(lines: list[list[Place]]) -> _Object | None:
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines} if lines else None


def _lines(course: list[Place] | None) -> list[list[Place]]:
    """Cut where it crosses the 180th meridian."""
    if course is None:
        return []
    lines = [course[:1]]
    for (x0, y0), (x1, y1) in pairwise(course):
        if abs(x1 - x0) > 180:
            meridian = math.copysign(180, x0)
            y = round(y0 + (y1 - y0) * (meridian - x0) / ((x1 + 2 * meridian - x0) or 1), 7)
            lines[-1].append((meridian, y))
            lines.append([(-meridian, y)])
        lines[-1].append((x1, y1))
    return lines
