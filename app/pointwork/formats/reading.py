"""Opens any file that holds a project, recognising its format by content."""

import json
from pathlib import Path

from pointwork.errors import InputError
from pointwork.formats.files import read_bytes
from pointwork.formats.json_text import parse_json
from pointwork.formats.opened import Opened
from pointwork.formats.project_file import project_from_json


def read_project(path: Path) -> Opened:
    try:
        return _read(read_bytes(path), path.stem)
    except InputError as error:
        raise error.in_file(path) from None


def _read(data: bytes, name: str) -> Opened:
    text = data[:4096].decode(json.detect_encoding(data), "ignore").lstrip()
    if text.startswith("<"):
        from pointwork.formats.railml2 import read_railml2

        return read_railml2(data, name)
    if text.startswith(("{", "[")) or '"pointwork"' in text:
        return Opened(project_from_json(parse_json(data)))
    if not data.strip():
        raise InputError("the file is empty.")
    raise InputError("the format is unknown. Pointwork reads its own projects and railML 2.")
