"""Exports a project's layout as railML 2.4 infrastructure."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, count, pairwise

from lxml import etree

from pointwork.errors import InputError, counted, quoted
from pointwork.formats.railml2 import extension
from pointwork.formats.railml2.export.nodes import NodeWriter
from pointwork.formats.railml2.export.xml import (
    RAILML,
    Writer,
    WrittenTrack,
    add_place,
    child,
    decimal,
)
from pointwork.formats.xml_text import Element, check_names
from pointwork.interlocking.circuits import derive_pieces
from pointwork.interlocking.network import Arc, Network
from pointwork.model.gc_pause import collector_paused
from pointwork.model.integrity import sound_project
from pointwork.model.project import PERIODIC_SETTINGS, Edge, Point, Project

_DUBLIN_CORE = "http://purl.org/dc/elements/1.1/"
_OF_AN_EDGE = (
    *("id", "from", "to", "length_m", "max_speed_kmh"),
    *("gradient_permille", "radius_m", "via", "geo"),
)


def railml2_bytes(project: Project) -> bytes:
    """It imports to the same layout. `railml2_notes` says what it leaves out."""
    project = sound_project(project)
    if not project.edges:
        raise InputError("the project has no track to write as railML. Draw some first.")
    check_names(project)
    with collector_paused():
        root = _Export(project).root
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def railml2_notes(project: Project) -> list[str]:
    """What the file does not hold, or holds only for Pointwork."""
    lists = {
        "train": project.trains,
        "connection": project.connections,
        "pinned order": project.orders,
        "closure": project.closures,
        "temporary speed limit": project.speed_limits,
    }
    notes = []
    if left := [counted(len(items), noun) for noun, items in lists.items() if items]:
        notes.append(f"railML infrastructure holds only the layout. Left out: {', '.join(left)}.")
    extended = {
        "One-way working on edge": [edge.id for edge in project.edges if edge.one_way],
        "The time factor of edge": [edge.id for edge in project.edges if edge.time_factor != 1],
        "The overlap or the times of signal": [
            signal.id
            for signal in project.signals
            if signal.overlap_m or (signal.formation_s, signal.release_s) != (None, None)
        ],
    }
    notes += [
        f"{what} {quoted(names)}: written in Pointwork's extension, which other programs pass over."
        for what, names in extended.items()
        if names
    ]
    return notes


class _Export:
    def __init__(self, project: Project) -> None:
        self._project, self._network = project, Network(project)
        names = {None: RAILML, "dc": _DUBLIN_CORE, "pw": extension.NAMESPACE}
        self.root = etree.Element(f"{{{RAILML}}}railml", version="2.4", nsmap=names)
        self._add_metadata()
        infrastructure = child(self.root, "infrastructure")
        layout = etree.SubElement(infrastructure, f"{extension.OWN}layout")
        tracks = child(infrastructure, "tracks")
        line = child(child(infrastructure, "trackGroups"), "line")
        picture = child(child(self.root, "infrastructureVisualizations"), "visualization")
        self._writer = Writer(tracks, line, child(picture, "lineVis"))
        # Borders come first: trains name them, so they keep their ids.
        nodes = sorted(project.nodes, key=lambda node: len(self._network.leaving[node.id]) != 1)
        self._ids = {node.id: self._writer.new_id(node.id) for node in nodes}
        self._tracks = {edge.id: self._track(edge) for edge in project.edges}
        node_writer = NodeWriter(self._writer, self._network, self._tracks)
        for node in project.nodes:
            node_writer.write(node, self._ids[node.id])
        self._add_gradients()
        self._add_curves()
        self._add_signals()
        self._add_circuit_borders()
        self._add_platforms(infrastructure)
        for track in self._tracks.values():
            track.put_in_order()
        for element, name in (infrastructure, "layout"), (line, "line"), (picture, "drawing"):
            element.set("id", self._writer.new_id(name))
        infrastructure.set("name", project.name)
        picture.set("infrastructureRef", infrastructure.get("id", ""))
        picture.set("version", "2.4")
        self._writer.line_vis.set("ref", line.get("id", ""))
        self._add_extension(layout)

    def _add_metadata(self) -> None:
        metadata = child(self.root, "metadata")
        project = self._project
        texts = {"title": project.name, "source": "Pointwork", "rights": project.attribution}
        for tag, text in texts.items():
            if text:
                etree.SubElement(metadata, f"{{{_DUBLIN_CORE}}}{tag}").text = text

    def _track(self, edge: Edge) -> WrittenTrack:
        values = {"name": edge.id} | ({"mainDir": "up"} if edge.one_way else {})
        values |= extension.attributes(edge, _OF_AN_EDGE)
        track = WrittenTrack(self._writer, edge.id, edge.length_m, values)
        first, last = (self._network.nodes[name] for name in (edge.from_, edge.to))
        for end, node in zip(track.ends, (first, last), strict=True):
            end.set(extension.NODE, node.id)
            add_place(end, node.geo)
            track.draw(end, (node.x, node.y))
        for at_m, way in (0.0, "up"), (edge.length_m, "down"):
            speed = {"dir": way, "vMax": decimal(edge.max_speed_kmh)}
            track.add("speedChanges", "speedChange", at_m, speed)
        drawn = self._network.polyline(Arc(edge.id, edge.from_, edge.to))
        for at_m, point in zip(_inner_positions_m(drawn, edge), edge.via, strict=True):
            track.draw(track.add("geoMappings", "geoMapping", at_m, {}), point)
        if edge.geo:
            course = [first.geo or edge.geo[0], *edge.geo, last.geo or edge.geo[-1]]
            across = math.cos(math.radians(course[0][1]))
            flat = [(longitude * across, latitude) for longitude, latitude in course]
            for at_m, place in zip(_inner_positions_m(flat, edge), edge.geo, strict=True):
                add_place(track.add("geoMappings", "geoMapping", at_m, {}), place)
        return track

    def _add_gradients(self) -> None:
        """On level track too, or the last slope would carry on over it."""
        if any(edge.gradient_permille for edge in self._project.edges):
            for edge in self._project.edges:
                slope = {"slope": decimal(edge.gradient_permille)}
                self._tracks[edge.id].add("gradientChanges", "gradientChange", 0.0, slope)

    def _add_curves(self) -> None:
        """A radius of 0 is straight track."""
        if any(edge.radius_m for edge in self._project.edges):
            for edge in self._project.edges:
                radius = {"radius": decimal(edge.radius_m or 0)}
                self._tracks[edge.id].add("radiusChanges", "radiusChange", 0.0, radius)

    def _add_signals(self) -> None:
        for i, signal in enumerate(self._project.signals):
            track, down = self._tracks[signal.edge], self._is_end(signal.node, signal.edge)
            values = {
                "id": self._writer.new_id(signal.id),
                "name": signal.id,
                "dir": "down" if down else "up",
                "type": "main",
                extension.ORDER: str(i),
            } | extension.attributes(signal, ("id", "node", "edge"))
            element = track.add("signals", "signal", track.length_m * down, values)
            track.draw(element, self._network.point(signal.node))

    def _add_circuit_borders(self) -> None:
        pieces = derive_pieces(self._project, self._network)
        within, tag = "trainDetectionElements", "trackCircuitBorder"
        for edge, own in pieces.items():
            for _, following in pairwise(own):
                self._tracks[edge].add(within, tag, round(following.from_m, 6), {})
        signalled = {signal.node for signal in self._project.signals}
        for node in self._project.nodes:
            legs = self._network.leaving[node.id]
            if len(legs) == 2 and (node.joint or node.id in signalled):
                track = self._tracks[legs[0].edge]
                at_m = track.length_m * self._is_end(node.id, legs[0].edge)
                track.add(within, tag, at_m, {"id": self._ids[node.id], "name": node.id})

    def _add_platforms(self, infrastructure: Element) -> None:
        platforms = self._project.platforms
        names = dict.fromkeys(platform.station for platform in platforms)
        stations = {name: self._writer.new_id(name) for name in names}
        if stations:
            points = child(infrastructure, "operationControlPoints")
            for name, xml_id in stations.items():
                child(points, "ocp", id=xml_id, name=name)
        numbers = count()
        for platform in platforms:
            shared = {"name": platform.id, "ocpRef": stations[platform.station]}
            shared |= extension.attributes(platform, ("id", "station", "edges"))
            for track in (self._tracks[edge] for edge in platform.edges):
                own = {
                    "id": self._writer.new_id(platform.id),
                    "length": decimal(track.length_m),
                    extension.ORDER: str(next(numbers)),
                }
                track.add("platformEdges", "platformEdge", 0.0, own | shared)
                shared.setdefault("parentPlatformEdgeRef", own["id"])

    def _add_extension(self, layout: Element) -> None:
        idle = () if self._project.settings.period_s else PERIODIC_SETTINGS
        settings = extension.attributes(self._project.settings, idle)
        etree.SubElement(layout, f"{extension.OWN}settings", settings)
        for node in self._project.nodes:
            legs = self._network.leaving[node.id]
            standard = ["id", "moves", *(("x", "y", "geo") if legs else ())]
            standard += ["kind"] * (len(legs) == 1 and node.kind == "buffer")
            values = {"name": node.id} | extension.attributes(node, standard)
            values |= {} if node.moves is None else {extension.LISTED: "true"}
            etree.SubElement(layout, f"{extension.OWN}node", values)
        layout.set(extension.CHECKSUM, extension.checksum(self.root))

    def _is_end(self, node: str, edge: str) -> bool:
        return self._network.edges[edge].to == node


def _inner_positions_m(line: Sequence[Point], edge: Edge) -> Iterator[float]:
    *inner, whole = accumulate(math.dist(a, b) for a, b in pairwise(line))
    return (min(round(edge.length_m * part / (whole or 1), 3), edge.length_m) for part in inner)
