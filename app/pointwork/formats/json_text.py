"""JSON as people save it, and as it diffs well: one item per line."""

import json
import re
from array import array
from contextlib import suppress
from itertools import accumulate
from typing import Any

import msgspec

from pointwork.errors import InputError
from pointwork.formats.unicode_text import encoding_of, undecodable

MOST_DEPTH = 100
MOST_VALUES = 10_000_000  # an empty list or object counts twice
_CHUNK_BYTES = 2**20
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}",'))


def parse_json(data: bytes) -> Any:
    """Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark."""
    _check_size(data)
    with suppress(ValueError, RecursionError):
        # Several times faster, for plain UTF-8. A repeated key shows as a colon that is lost.
        value = msgspec.json.decode(data)
        if b"\\u003" not in data and msgspec.json.encode(value).count(b":") == data.count(b":"):
            return value
    try:
        value = json.loads(data, object_pairs_hook=_without_repeats)
        json.dumps(value, ensure_ascii=False).encode()  # finds half of a surrogate pair
    except UnicodeDecodeError as error:
        raise undecodable(data, encoding_of(data), error, "Save the file as UTF-8.") from None
    except UnicodeEncodeError:
        raise InputError("it holds a broken \\u escape. Save the file as UTF-8.") from None
    except json.JSONDecodeError as error:
        raise InputError(_fault(error)) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds an endless number.") from None
    return value


def _fault(error: json.JSONDecodeError) -> str:
    text, where = error.doc, f"line {error.lineno}, column {error.colno}"
    before, rest = text[: error.pos].rstrip(), text[error.pos :].strip()
    if not (before or rest):
        return "the file is empty."
    if rest.startswith(("//", "/*", "#")):
        return f"the JSON is broken at {where}: it allows no comments. Remove this one."
    # Since Python 3.13, the error points at the comma itself.
    if (before.endswith(",") and rest.startswith(("]", "}"))) or re.match(r",\s*[]}]", rest):
        line = text.count("\n", 0, error.pos if rest[0] == "," else len(before)) + 1
        return f"the JSON is broken at line {line}: a comma follows the last item. Remove it."
    if "\n" not in rest and text.count("{") > text.count("}"):
        return f"the JSON is cut off at {where}. Restore the rest of it."
    return f"the JSON is broken at {where}: {error.msg}. Mend that line."


def _check_size(data: bytes) -> None:
    """Counts brackets and commas outside strings. The parsers' own limits vary, or are none."""
    if not (encoding := encoding_of(data)).startswith("utf-8"):
        data = data.decode(encoding, "replace").encode()
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    depth = quotes = values = 0
    for start in range(0, len(data), _CHUNK_BYTES):
        marks = data[start : start + _CHUNK_BYTES].translate(_STEPS, _NOT_STRUCTURE)
        parts = marks.replace(b'""', b"").split(b'"')
        outside = b"".join(parts[quotes % 2 :: 2])
        steps = outside.replace(b",", b"")
        values += len(outside) - steps.count(0xFF)
        if max(accumulate(array("b", steps), initial=depth)) > MOST_DEPTH:
            raise InputError(
                f"the JSON is nested too deeply: Pointwork reads {MOST_DEPTH} levels. "
                "Export it again."
            )
        if values > MOST_VALUES:
            raise InputError(
                f"the JSON has more than {MOST_VALUES:,} values. Export a smaller part."
            )
        depth += 2 * steps.count(1) - len(steps)
        quotes += len(parts) - 1


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            owner = next((f' in "{v}"' for k, v in pairs if k == "id"), "")
            raise InputError(f'the key "{key}" is given twice{owner}. Keep one.')
        result[key] = value
    return result


def format_json(document: dict[str, Any]) -> str:
    def line(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    entries = []
    for key, value in document.items():
        if isinstance(value, list | tuple) and value and isinstance(value[0], dict):
            items = ",\n".join(f"    {line(item)}" for item in value)
            entries.append(f"  {line(key)}: [\n{items}\n  ]")
        else:
            entries.append(f"  {line(key)}: {line(value)}")
    return "{\n" + ",\n".join(entries) + "\n}\n"
