"""Pointwork's own namespace in a railML file, for what railML 2.4 cannot say."""

import hashlib
import json
from collections.abc import Collection
from typing import Any

import msgspec
from lxml import etree

from pointwork.formats.xml_text import Element

NAMESPACE = "urn:pointwork:railml2:1"
OWN = f"{{{NAMESPACE}}}"
CHECKSUM = f"{OWN}checksum"
NODE = f"{OWN}node"  # on a track's end: the node that it lies at
ONE_WAY = f"{OWN}one_way"
ORDER = f"{OWN}order"  # on signals and platform edges: their place in the project's lists
LISTED = f"{OWN}listed_moves"  # on a node: its moves do not follow from the drawing


def attributes(item: msgspec.Struct, standard: Collection[str] = ()) -> dict[str, str]:
    """The keys of an item that differ from their default, less those that railML holds."""
    return {
        OWN + key: value if isinstance(value, str) else json.dumps(value)
        for key, value in msgspec.to_builtins(item).items()
        if key not in standard
    }


def keys(element: Element) -> dict[str, Any]:
    """The reverse of `attributes`."""
    return {
        key.removeprefix(OWN): _value(text)
        for key, text in element.items()
        if key.startswith(OWN) and key not in (ORDER, LISTED)
    }


def _value(text: str) -> Any:
    try:
        return msgspec.json.decode(text)
    except (ValueError, RecursionError):
        return text


def checksum(root: Element) -> str:
    """Of tracks and drawing, however the XML is spelt. It shows whether they have been edited."""
    digest = hashlib.sha256()
    for part in root.iter("{*}infrastructure", "{*}infrastructureVisualizations"):
        for element in part.iter(etree.Element):
            values = sorted(f"{key}={text}" for key, text in element.items() if key != CHECKSUM)
            tag = str(element.tag).rpartition("}")[2]
            digest.update("\0".join([tag, str(len(element)), *values, ""]).encode())
    return digest.hexdigest()[:32]
