"""Streams OpenStreetMap XML, as its API, its editors and Overpass write it."""

import re
from typing import NoReturn
from xml.parsers import expat

from pointwork.errors import InputError
from pointwork.formats.osm.extract import Collector, Extract, Key
from pointwork.formats.osm.tags import Tags
from pointwork.formats.unicode_text import encoding_of
from pointwork.formats.xml_text import declaration_first
from pointwork.model.project import Place

MOST_DEPTH = 100
_Attributes = dict[str, str]
_ENTITY = re.compile(rb"&(?!amp;|lt;|gt;|quot;|apos;)\w+;")


def extract_from_xml(data: bytes) -> Extract:
    encoding: str | None = encoding_of(data)
    if encoding and encoding != "utf-8":  # a byte-order mark outranks the declaration
        data, encoding = data.decode(encoding, "replace").encode(), "utf-8"
    else:
        encoding = None
    parser = expat.ParserCreate(encoding)
    reader = _Reader()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.EntityDeclHandler = parser.SkippedEntityHandler = _refuse_entities
    parser.AttlistDeclHandler = _refuse_defaults

    def doctype(_: str, outside: str | None, *__: object) -> None:
        # With a definition in another file, expat drops unknown entities from attributes.
        if outside and _ENTITY.search(data):
            _refuse_entities()

    parser.StartDoctypeDeclHandler = doctype
    reader.parser = parser
    try:
        parser.Parse(declaration_first(data), True)
    except expat.ExpatError as error:
        raise InputError(f"the XML is broken: {error}. Export it again.") from None
    except InputError:
        raise
    except (LookupError, ValueError, OverflowError) as error:
        if not reader.current:
            raise InputError("the XML's encoding is not known. Save it as UTF-8.") from None
        cause = (
            f"has no {error}" if isinstance(error, KeyError) else "has a broken id or coordinate"
        )
        raise InputError(
            f"line {parser.CurrentLineNumber}: <{reader.current}> {cause}. Export the map again."
        ) from None
    return reader.collector.finish()


def _refuse_entities(*_: object) -> NoReturn:
    raise InputError("the XML declares entities, which are never expanded. Remove them.")


def _refuse_defaults(*_: object) -> NoReturn:
    """A default is copied into every element, and so multiplies as an entity does."""
    raise InputError("the XML declares attributes in its DOCTYPE. Remove the DOCTYPE.")


def _place(attributes: _Attributes) -> Place | None:
    if "lat" not in attributes and "lon" not in attributes:
        return None
    return float(attributes["lon"]), float(attributes["lat"])


class _Reader:
    parser: expat.XMLParserType

    def __init__(self) -> None:
        self.collector = Collector()
        self.current = ""  # the element to blame for an error
        self._depth = 0
        self._id = 0
        self._is_deleted = False
        self._place: Place | None = None
        self._tags: Tags = {}
        self._nodes: list[int] = []
        self._places: list[Place | None] = []
        self._members: list[Key] = []
        self._remark: list[str] = []

    def start(self, name: str, attributes: _Attributes) -> None:
        self.current = name
        self._depth += 1
        if self._depth > MOST_DEPTH:
            raise InputError(f"the XML is nested more than {MOST_DEPTH} deep. Export it again.")
        if name == "nd":
            if "ref" in attributes:
                self._nodes.append(int(attributes["ref"]))
            self._places.append(_place(attributes))
        elif name == "tag":
            self._tags[attributes["k"].strip()] = attributes.get("v", "")
        elif name in ("node", "way", "relation"):
            self._id, self._place = int(attributes["id"]), _place(attributes)
            self._is_deleted = (
                attributes.get("action") == "delete" or attributes.get("visible") == "false"
            )
            self._tags, self._nodes, self._places, self._members = {}, [], [], []
        elif name == "member":
            self._members.append((attributes["type"], int(attributes["ref"])))
            self._nodes, self._places = [], []
            if attributes["type"] == "node":
                self.collector.node(self._members[-1][1], _place(attributes))
        elif name == "center":
            self._place = _place(attributes)
        elif name == "bounds" and self._depth == 2 and attributes:
            west, south, east, north = (
                float(attributes[key]) for key in ("minlon", "minlat", "maxlon", "maxlat")
            )
            self.collector.extract.bounds.append((west, south, east, north))
        elif name == "bound" and "box" in attributes:  # as Osmosis used to write it
            south, west, north, east = map(float, attributes["box"].split(","))
            self.collector.extract.bounds.append((west, south, east, north))
        elif name == "remark":
            self.parser.CharacterDataHandler = self._remark.append
        elif name == "osmChange":
            raise InputError("this is a list of changes to a map. Export the map itself.")

    def end(self, name: str) -> None:
        self.current = name
        self._depth -= 1
        if name == "remark":
            self.parser.CharacterDataHandler = None
            self.collector.remark("".join(self._remark))
        elif self._is_deleted:
            if name in ("node", "way", "relation") and "railway" in self._tags:
                text = "Elements that are marked as deleted are left out"
                self.collector.extract.notes.left_out(text, f"{name[0]}{self._id}")
        elif name == "node":
            self.collector.node(self._id, self._place, self._tags)
        elif name == "way":
            places = self._places if any(self._places) else []
            if not (places or self._nodes) and self._place:
                places = [self._place]
            self.collector.way(self._id, self._nodes, places, self._tags)
        elif name == "member" and any(self._places):
            self.collector.way(self._members[-1][1], [], self._places, {})
        elif name == "relation":
            self.collector.relation(self._id, self._members, self._tags)
