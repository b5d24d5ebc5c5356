"""Tells rolling stock and running paths by their content, without parsing them."""

import re
from typing import Literal

from pointwork.formats.unicode_text import head_text

Kind = Literal["railtoolkit rolling stock", "railtoolkit running path", "RailJSON rolling stock"]

_LOOKED_AT_BYTES = 10 * 2**20
_SCHEMA = re.compile(
    r"""schema["']?\s{0,80}:\s{1,80}["']?https?://railtoolkit\.org/schema/(rolling|running)"""
    r"""|"schema":"https?://railtoolkit\.org/schema/(rolling|running)"""
)
_TOP_KEY = re.compile(r"^(vehicle|path)s?:\s", re.MULTILINE)
_EFFORT = re.compile(r'"effort_curves?"\s*:')


def kind_of(data: bytes) -> Kind | None:
    text = head_text(data, _LOOKED_AT_BYTES)
    if found := _SCHEMA.search(text) or _TOP_KEY.search(text):
        is_stock = {"rolling", "vehicle"} & set(found.groups())
        return "railtoolkit rolling stock" if is_stock else "railtoolkit running path"
    if text.lstrip().startswith(("{", "[")) and _EFFORT.search(text):
        return "RailJSON rolling stock"
    return None


def advice(kind: Kind) -> str:
    """For such a file in the place of a layout."""
    if kind == "railtoolkit running path":
        return (
            f"this is a {kind}, not infrastructure. "
            "Run a train over it with `pointwork run TRAIN PATH`."
        )
    return (
        f"this is {kind}, not infrastructure. Add it to a project with "
        "`pointwork convert IN OUT --rolling-stock FILE`, "
        "or run it with `pointwork run TRAIN PATH`."
    )
