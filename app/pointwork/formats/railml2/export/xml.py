"""The XML of a railML 2.4 file under construction: its ids, its tracks and their drawing."""

import re
from decimal import Decimal

from lxml import etree

from pointwork.formats.railml2.places import WGS_84
from pointwork.formats.unique_ids import UniqueIds
from pointwork.formats.xml_text import Element
from pointwork.model.project import Place, Point

RAILML = "https://www.railml.org/schemas/2018"
_NOT_IN_IDS = re.compile(r"[^A-Za-z0-9_.-]")
# The lists of a track that are written, in the order of the schema.
_LISTS = {
    "connections": "trackTopology",
    "speedChanges": "trackElements",
    "gradientChanges": "trackElements",
    "radiusChanges": "trackElements",
    "geoMappings": "trackElements",
    "platformEdges": "trackElements",
    "signals": "ocsElements",
    "trainDetectionElements": "ocsElements",
}


def child(parent: Element, tag: str, values: dict[str, str] | None = None, **more: str) -> Element:
    return etree.SubElement(parent, f"{{{RAILML}}}{tag}", more | (values or {}))


def decimal(value: float) -> str:
    """Exact, and with no exponent, which xs:decimal does not allow."""
    text = repr(float(value) + 0.0)
    return (f"{Decimal(text):f}" if "e" in text else text).removesuffix(".0")


def add_place(element: Element, place: Place | None) -> None:
    if place is not None:
        coord = f"{decimal(place[1])} {decimal(place[0])}"
        child(element, "geoCoord", coord=coord, epsgCode=f"urn:ogc:def:crs:EPSG::{WGS_84}")


class Writer:
    def __init__(self, tracks: Element, line: Element, line_vis: Element) -> None:
        self.tracks, self.line, self.line_vis = tracks, line, line_vis
        self._names = UniqueIds()

    def new_id(self, wanted: str) -> str:
        """An XML id has few letters to choose from, and is unique in the whole file."""
        name = _NOT_IN_IDS.sub("_", wanted)
        return self._names.claim(name if name[:1].isalpha() else f"_{name}")


class WrittenTrack:
    def __init__(
        self, writer: Writer, wanted: str, length_m: float, values: dict[str, str]
    ) -> None:
        self._writer, self.id, self.length_m = writer, writer.new_id(wanted), length_m
        self._element = child(writer.tracks, "track", values, id=self.id)
        topology = child(self._element, "trackTopology")
        self.ends = [
            child(topology, f"track{side}", id=writer.new_id(f"{self.id}.{side.lower()}"), pos=pos)
            for side, pos in (("Begin", "0"), ("End", decimal(length_m)))
        ]
        self._parts = {"trackTopology": topology}
        self._lists: dict[str, Element] = {}
        child(writer.line, "trackRef", ref=self.id)
        self._vis = child(writer.line_vis, "trackVis", ref=self.id)

    def add(self, within: str, tag: str, at_m: float, values: dict[str, str]) -> Element:
        """Its id is made up unless `values` has one."""
        if within not in self._lists:
            if (part := _LISTS[within]) not in self._parts:
                self._parts[part] = child(self._element, part)
            self._lists[within] = child(self._parts[part], within)
        name = values.get("id") or self._writer.new_id(f"{self.id}.{tag}")
        return child(self._lists[within], tag, values, id=name, pos=decimal(at_m))

    def draw(self, element: Element, point: Point) -> None:
        shown = child(self._vis, "trackElementVis", ref=element.get("id", ""))
        child(shown, "position", x=decimal(point[0]), y=decimal(-point[1]))

    def put_in_order(self) -> None:
        """Appending an element moves it to the end."""
        for name, part in _LISTS.items():
            if name in self._lists:
                self._parts[part].append(self._lists[name])
        for part in "trackElements", "ocsElements":
            if part in self._parts:
                self._element.append(self._parts[part])
