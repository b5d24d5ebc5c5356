"""YAML 1.2 as plain data, within limits.

The values are built from the parser's events. PyYAML's own loaders recurse without limit, let a
repeated key win, and follow YAML 1.1, in which 3e5 is text and 010 is 8.
"""

import re
from collections.abc import Collection, Iterator
from typing import Any

import yaml

from pointwork.errors import InputError
from pointwork.formats.unicode_text import encoding_of

MOST_BYTES = 10 * 2**20
MOST_DEPTH = 50
MOST_VALUES = 500_000  # an alias counts as all that it stands for

_NUMBER = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_NULLS = ("", "~", "null", "Null", "NULL")
_TAGS = {None, "!", *(f"tag:yaml.org,2002:{own}" for own in ("str", "int", "float", "seq", "map"))}


def parse_yaml(data: bytes, text_keys: Collection[str] = ()) -> Any:
    """Numbers become floats, except under `text_keys`, where 007 is a name."""
    if len(data) > MOST_BYTES:
        raise InputError(
            f"it is larger than {MOST_BYTES >> 20} MB, the most YAML that Pointwork reads. "
            "Split it up."
        )
    # Bytes of an old code page do no harm in a comment.
    text = data.decode(encoding_of(data), "replace").rstrip("\x1a\0")
    events = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    try:
        builder = _Builder(events, text_keys)
        starts = (event for event in events if isinstance(event, yaml.DocumentStartEvent))
        documents = [own for _ in starts if (own := builder.value(next(events))) is not None]
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        where = f" at line {mark.line + 1}, column {mark.column + 1}" if mark else ""
        remedy = "Mend that line."
        if mark and text[mark.index : mark.index + 1] == "\t":
            remedy = "Indent with spaces, not tabs."
        elif mark and (space := re.search(":\xa0", text[: mark.index])):
            line = text.count("\n", 0, space.start()) + 1
            remedy = f"Replace the no-break space after the colon in line {line}."
        raise InputError(f"the YAML is broken{where}: {error.problem}. {remedy}") from None
    except (yaml.YAMLError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError("it holds characters that YAML forbids. Save it as UTF-8 text.") from None
    if len(documents) > 1:
        raise InputError(f"it holds {len(documents)} YAML documents. Give each its own file.")
    return documents[0] if documents else None


def _fault(event: Any, text: str) -> InputError:
    return InputError(f"line {event.start_mark.line + 1}: {text}")


class _Builder:
    def __init__(self, events: Iterator[Any], text_keys: Collection[str]) -> None:
        self._events, self._text_keys = events, text_keys
        self._anchors: dict[str, tuple[Any, int, int]] = {}  # a value, its size and its height
        self._count = self._deepest = 0

    def value(self, event: Any, depth: int = 0, as_text: bool = False) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _fault(event, f'"*{event.anchor}" names nothing before it. Define it first.')
            value, size, height = self._anchors[event.anchor]
            self._spend(event, size, depth + height)
            return value
        if event.tag not in _TAGS:
            raise _fault(event, f'the tag "{event.tag[:60]}" is not read. Remove it.')
        before, deepest, self._deepest = self._count, self._deepest, 0
        self._spend(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event, as_text)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.value(own, depth + 1, as_text) for own in self._members()]
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._count - before, self._deepest - depth
        self._deepest = max(self._deepest, deepest)
        return value

    def _members(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _mapping(self, depth: int) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for event in self._members():
            if not isinstance(key := self.value(event, depth, True), str):
                raise _fault(event, "a key is not a name. Write it as `name: value`.")
            if key in result:
                raise _fault(event, f'the key "{key}" is given twice. Keep one.')
            result[key] = self.value(next(self._events), depth, key in self._text_keys)
            if key == "<<":
                result[key] = result[key] if isinstance(result[key], list) else [result[key]]
                if not all(isinstance(own, dict) for own in result[key]):
                    raise _fault(event, '"<<" merges only keys with values. Name a set of those.')
        for merged in result.pop("<<", ()):
            for key, value in merged.items():
                result.setdefault(key, value)
        return result

    def _spend(self, event: Any, size: int, depth: int) -> None:
        self._count += size
        self._deepest = max(self._deepest, depth)
        if depth > MOST_DEPTH:
            raise _fault(event, f"it is nested more than {MOST_DEPTH} deep. Export it again.")
        if self._count > MOST_VALUES:
            raise _fault(
                event, f"with its aliases it has more than {MOST_VALUES:,} values. Split it up."
            )


def _scalar(event: Any, as_text: bool) -> str | float | None:
    text: str = event.value
    if "\ufffd" in text:
        raise _fault(event, "this is not UTF-8 text. Save the file as UTF-8.")
    if event.style or event.tag == "tag:yaml.org,2002:str":
        return text
    if text in _NULLS:
        return None
    return float(text) if not as_text and _NUMBER.fullmatch(text) else text
