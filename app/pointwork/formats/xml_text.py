"""XML from strangers: no entity is expanded, nothing is fetched, and size and depth are limited."""

import codecs
import json
import re

from lxml import etree

from pointwork.errors import InputError
from pointwork.formats.files import MOST_BYTES
from pointwork.formats.unicode_text import encoding_of, undecodable
from pointwork.model.project import Project

Element = etree._Element

MOST_ELEMENTS = 3_000_000
MOST_DEPTH = 256  # libxml2's own limit

_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]{1,40})["']""")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ENTITIES = "which are never expanded. Write their text in their place."


def parse_xml(data: bytes) -> Element:
    """The root element. Namespaces are dropped from tags, since producers vary in them."""
    if len(data) > MOST_BYTES:
        raise InputError(f"the XML is larger than {MOST_BYTES >> 20} MB. Export a smaller area.")
    data = declaration_first(_as_utf8(data))
    # Before parsing, since libxml2 expands entities in attributes whatever it is told.
    if b"<!ENTITY" in data and b"<!DOCTYPE" in data:
        raise InputError(f"the XML declares entities, {_ENTITIES}")
    if data.count(b"<") - data.count(b"</") > MOST_ELEMENTS:
        raise InputError(
            f"the XML has more than {MOST_ELEMENTS:,} elements. Export a smaller area."
        )
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_blank_text=True,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        cause = " ".join(error.msg.split())
        if "depth in document" in cause:
            text = f"is nested more than {MOST_DEPTH} deep, at line {error.lineno}"
            raise InputError(f"the XML {text}. Export it again.") from None
        raise InputError(f"the XML is broken: {cause}. Export it again.") from None
    for entry in parser.error_log:
        if entry.type_name == "WAR_UNDECLARED_ENTITY":
            raise InputError(f"line {entry.line} uses entities from another file, {_ENTITIES}")
    for element in root.iter(etree.Element):
        element.tag = str(element.tag).rpartition("}")[2]
    return root


def declaration_first(data: bytes) -> bytes:
    """XML allows no space before it. The space goes behind it, so that lines keep their numbers."""
    if found := re.match(rb"(\s++)(<\?xml\s[^>]*+>)", data):
        return found[2] + found[1] + data[found.end() :]
    return data


def check_names(project: Project) -> None:
    """Refuses a layout that cannot be written as XML."""
    lists = project.nodes, project.edges, project.signals, project.platforms
    ids = (item.id for items in lists for item in items)
    stations = (platform.station for platform in project.platforms)
    for text in project.name, project.attribution, *ids, *stations:
        if _NOT_IN_XML.search(text):
            raise InputError(
                f"{json.dumps(text)} has a control character, which XML cannot hold. Remove it."
            )


def _as_utf8(data: bytes) -> bytes:
    """The first bytes outrank the declaration, which editors leave as it was when they recode."""
    encoding = encoding_of(data)
    if encoding == "utf-8" and (declared := _DECLARED.match(data[:4096])):
        name = declared[1].decode()
        try:
            encoding = codecs.lookup(name).name
            # What was just read as ASCII is neither UTF-16 nor an encoding of domain names.
            if encoding.startswith(("utf-16", "utf-32", "punycode", "idna")):
                encoding = "utf-8"
            b"<".decode(encoding)
        except (LookupError, UnicodeError):
            raise InputError(f'the encoding "{name}" is unknown. Save the file as UTF-8.') from None
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        remedy = "Save the file as UTF-8, or name its encoding in its first line."
        raise undecodable(data, encoding, error, remedy) from None
