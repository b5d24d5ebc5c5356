"""What railtoolkit's two schemas have in common."""

import re
from collections.abc import Iterable
from typing import Any

from msgspec import Struct

from pointwork.errors import InputError, suggest
from pointwork.formats.json_text import parse_json
from pointwork.formats.notes import Notes
from pointwork.formats.unicode_text import head_text
from pointwork.formats.yaml_text import parse_yaml

_OLDEST, _NEWEST = "2022.05", "2024.07"
_TEXT_KEYS = ("id", "name", "label", "formation", "schema_version")
_DESCRIPTIVE = {"name", "description", "UUID", "picture", "power_type", "train_type", "groups"}


def read_document(data: bytes, notes: Notes) -> dict[str, Any]:
    is_json = re.match(r'\s*\{\s*"', head_text(data, 4096))
    document = parse_json(data) if is_json else parse_yaml(data, _TEXT_KEYS)
    if not isinstance(document, dict):
        raise InputError('it has no keys such as "schema". Export it again.')
    version = document.get("schema_version")
    if version is not None and not re.fullmatch(r"\d{4}\.\d\d", version := str(version)):
        raise InputError(f'"schema_version" is "{version[:20]}". Write it like "{_OLDEST}".')
    if document.keys() & {"train", "vehicle", "path"} or (version or _OLDEST) < _OLDEST:
        raise InputError(
            f"its schema is older than {_OLDEST}, the first that Pointwork reads. "
            'Use that one, with lists of "trains", "vehicles" or "paths".'
        )
    if version is None:
        notes.assumed(f'There is no "schema_version", so it is read as {_OLDEST}')
    elif version > _NEWEST:
        notes.assumed(f"Schema {version} is read as {_NEWEST}, the newest that Pointwork knows")
    return document


def note_unread(items: Iterable[dict[str, Any]], kind: type[Struct], notes: Notes) -> None:
    """A misspelt optional key would otherwise change the result unseen."""
    known = kind.__struct_fields__
    unread = dict.fromkeys(
        key for item in items for key in item if key not in known and key not in _DESCRIPTIVE
    )
    for i, key in enumerate(unread):
        if i < 12 and (hint := suggest(key, known, "")):
            notes.left_out(f'The key "{key}" is not read (d{hint[1:]})')
        else:
            notes.left_out("These keys are not read", key)
