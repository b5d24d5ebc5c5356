"""The project file."""

import json
from collections.abc import Iterator
from typing import Any

import msgspec

from pointwork.errors import InputError
from pointwork.formats.json_text import format_json
from pointwork.model.clock import CLOCK_PATTERN, format_clock, parse_clock
from pointwork.model.decoding import item_name, whole_numbers
from pointwork.model.integrity import sound_project
from pointwork.model.project import PERIODIC_SETTINGS, Project, Settings

FORMAT = "pointwork"
VERSION = 1
_RARE_KEYS = ("attribution", "connections", "orders", "closures", "speed_limits", "rolling_stock")


def project_from_json(document: Any) -> Project:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        if isinstance(document, dict) and {"status", "method"} <= document.keys():
            raise InputError("this is a plan. Name the project that it was made for.")
        raise InputError(f'this is not a Pointwork project, which holds "format": "{FORMAT}".')
    version = document.get("version", 0)
    if type(version) not in (int, float) or not version >= 1:
        raise InputError(f'"version" is missing or wrong. Write "version": {VERSION}.')
    if version != VERSION:
        raise InputError(
            f"the file has version {version}, and this Pointwork reads up to version {VERSION}. "
            "Upgrade Pointwork."
        )
    for name, owner, key in _times(document):
        if isinstance(text := owner[key], str):
            owner[key] = parse_clock(text)
            if owner[key] is None:
                raise InputError(
                    f'{name}, "{key}": "{text}" is not a time. '
                    'Write it like "8:05" or "8:05:30", or give seconds without quotes.'
                )
    envelope = ("format", "version", "$schema")
    return sound_project({key: value for key, value in document.items() if key not in envelope})


def project_to_json(project: Project) -> str:
    document = whole_numbers(msgspec.to_builtins(sound_project(project)))
    for _, owner, key in _times(document):
        # Small numbers are more likely meant as seconds from a start than as times of day.
        if owner[key] >= 3600 and parse_clock(text := format_clock(owner[key], 3)) == owner[key]:
            owner[key] = text
    for key in PERIODIC_SETTINGS:  # rare, so left out at their defaults
        if getattr(project.settings, key) == getattr(Settings(), key):
            del document["settings"][key]
    document = {k: v for k, v in document.items() if v or k not in _RARE_KEYS}
    return format_json({"format": FORMAT, "version": VERSION} | document)


def project_schema() -> str:
    """The JSON Schema, as `resources/project.schema.json` holds it."""
    definitions = msgspec.json.schema(Project)["$defs"]
    top = definitions.pop("Project")
    envelope = {
        "$schema": {"type": "string"},
        "format": {"const": FORMAT},
        "version": {"const": VERSION},
    }
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **top,
        "title": "Pointwork project",
        "properties": envelope | top["properties"],
        "required": ["format", "version"],
        "$defs": definitions,
    }
    return (
        json.dumps(json.loads(json.dumps(whole_numbers(schema)), object_hook=_or_clock), indent=2)
        + "\n"
    )


def _or_clock(schema: dict[str, Any]) -> dict[str, Any]:
    """A Project holds times as seconds, but a file may also hold them as text."""
    if schema.get("title") != "Time":
        return schema
    text = "Seconds, or H:MM[:SS[.f]]. Hours go past 24."
    return schema | {"type": ["number", "string"], "pattern": CLOCK_PATTERN, "description": text}


def _times(document: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any], str]]:
    """Each time in a document that is not yet known to be sound: whose it is, where, which key."""

    def objects(owner: dict[str, Any], key: str) -> Iterator[tuple[str, dict[str, Any]]]:
        if isinstance(items := owner.get(key), list):
            for i, item in enumerate(items):
                if isinstance(item, dict):
                    yield item_name(key, i, item), item

    for name, train in objects(document, "trains"):
        yield from ((name, train, key) for key in ("entry", "exit") if key in train)
        for stop_name, stop in objects(train, "stops"):
            for key in sorted(stop.keys() & {"arrival", "departure"}):
                yield f"{name}, {stop_name}", stop, key
    for name, span in *objects(document, "closures"), *objects(document, "speed_limits"):
        yield from ((name, span, key) for key in ("from", "until") if key in span)
