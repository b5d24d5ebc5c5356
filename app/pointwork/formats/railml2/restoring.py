"""Reads Pointwork's own export, where each track is one edge, with nothing moved or merged."""

from collections.abc import Iterator
from typing import Any

from pointwork.formats.notes import Notes
from pointwork.formats.railml2 import extension
from pointwork.formats.railml2.drawing import positions
from pointwork.formats.railml2.elements import number
from pointwork.formats.railml2.surveying import attribution
from pointwork.formats.railml2.tracks import Branch, Leg, RailTrack, Switch, TrackEnd
from pointwork.formats.xml_text import Element
from pointwork.model.integrity import sound_project
from pointwork.model.project import Point, Project

_Item = dict[str, Any]


def restored(root: Element, tracks: list[RailTrack], notes: Notes) -> Project | None:
    """None for any other file, and for an export whose tracks have been edited since."""
    layout = next((e for e in root.iter("layout") if extension.CHECKSUM in e.attrib), None)
    if layout is None:
        return None
    if layout.get(extension.CHECKSUM) != extension.checksum(root):
        notes.left_out(
            "The file has been edited since Pointwork wrote it, so these are left out: "
            "settings, time factors, overlaps and the times of signals"
        )
        return None
    edges = [track for track in tracks if _is_edge(track)]
    points = positions(root)
    return sound_project(
        {
            "name": next((e.get("name", "") for e in root.iter("infrastructure")), ""),
            "attribution": attribution(root),
            "settings": {
                k: v for e in layout.iter("settings") for k, v in extension.keys(e).items()
            },
            "nodes": _nodes(layout, edges, points),
            "edges": [_edge(track, points) for track in edges],
            "signals": [_signal(*placed) for placed in _in_order(edges, "signal")],
            "platforms": _platforms(root, edges),
        }
    )


def _is_edge(track: RailTrack) -> bool:
    """The others have no length, and lie inside a switch with many legs."""
    return extension.NODE in track.ends[0].element.attrib


def _name(track: RailTrack) -> str:
    return track.element.get("name", "")


def _node(end: TrackEnd) -> str:
    return end.element.get(extension.NODE, "")


def _place(element: Element) -> list[float] | None:
    given = element.find("geoCoord")
    return None if given is None else [float(v) for v in given.get("coord", "").split()[::-1]]


def _nodes(layout: Element, edges: list[RailTrack], points: dict[str, Point]) -> list[_Item]:
    ends: dict[str, list[TrackEnd]] = {}
    moves: dict[str, set[tuple[str, ...]]] = {}
    for track in edges:
        for end in track.ends:
            ends.setdefault(_node(end), []).append(end)
        for name, *pair in _moves(track):
            moves.setdefault(name, set()).add(tuple(sorted(pair)))
    nodes = []
    for element in layout.iter("node"):
        name = element.get("name", "")
        node: _Item = {"id": name}
        if own := ends.get(name):
            node["x"], node["y"] = points.get(own[0].element.get("id", ""), (None, None))
            node["geo"] = _place(own[0].element)
            node["kind"] = "buffer" if len(own) == 1 and own[0].kind == "bufferStop" else None
        if extension.LISTED in element.attrib:
            node["moves"] = sorted(moves.get(name, ()))
        nodes.append(node | extension.keys(element))
    return nodes


def _moves(track: RailTrack) -> Iterator[tuple[str, str, str]]:
    """Each is a node and two edges."""
    for end in track.ends:
        if isinstance(end.joins, TrackEnd) and _is_edge(end.joins.track):
            yield _node(end), _name(track), _name(end.joins.track)
    for switch in track.switches:
        end = track.ends[switch.at_m > 0]
        for a, b in switch.moves():
            yield _node(end), _edge_along(switch, end, a), _edge_along(switch, end, b)


def _edge_along(switch: Switch, end: TrackEnd, leg: Leg) -> str:
    if leg == end.inward:
        return _name(switch.track)
    reached = (leg if isinstance(leg, Branch) else end).joins
    if isinstance(reached, TrackEnd) and not _is_edge(reached.track):
        reached = reached.track.ends[reached.inward > 0].joins
    return _name(reached.track) if reached else ""


def _edge(track: RailTrack, points: dict[str, Point]) -> _Item:
    mappings = [item for item, _ in track.placed("geoMapping")]
    edge: _Item = {
        "id": _name(track),
        "from": _node(track.ends[0]),
        "to": _node(track.ends[1]),
        "length_m": track.length_m,
        "via": [points[name] for item in mappings if (name := item.get("id")) in points],
        "geo": [place for item in mappings if (place := _place(item))],
    }
    for item, _ in track.placed("speedChange"):
        edge["max_speed_kmh"] = number(item, "vMax")
    for item, _ in track.placed("gradientChange"):
        edge["gradient_permille"] = number(item, "slope")
    for item, _ in track.placed("radiusChange"):
        edge["radius_m"] = number(item, "radius") or None
    return edge | extension.keys(track.element)


def _in_order(edges: list[RailTrack], tag: str) -> list[tuple[RailTrack, Element]]:
    placed = ((track, item) for track in edges for item, _ in track.placed(tag))
    return sorted(placed, key=lambda own: number(own[1], extension.ORDER))


def _signal(track: RailTrack, item: Element) -> _Item:
    node = _node(track.ends[item.get("dir") == "down"])
    return {"id": item.get("name"), "node": node, "edge": _name(track)} | extension.keys(item)


def _platforms(root: Element, edges: list[RailTrack]) -> list[_Item]:
    stations = {ocp.get("id"): ocp.get("name") for ocp in root.iter("ocp")}
    platforms: dict[str | None, _Item] = {}
    for track, item in _in_order(edges, "platformEdge"):
        new: _Item = {
            "id": item.get("name"),
            "station": stations.get(item.get("ocpRef")),
            "edges": [],
        }
        own = platforms.setdefault(item.get("name"), new | extension.keys(item))
        own["edges"].append(_name(track))
    return list(platforms.values())
