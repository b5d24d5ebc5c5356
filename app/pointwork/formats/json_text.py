"""JSON as people save it, and as it diffs well: one item per line."""

import json
from contextlib import suppress
from typing import Any

import msgspec

from pointwork.errors import InputError


def parse_json(data: bytes) -> Any:
    """Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark."""
    with suppress(ValueError, RecursionError):
        # Several times faster, for plain UTF-8. A repeated key shows as a colon that is lost.
        value = msgspec.json.decode(data)
        if b"\\u003" not in data and msgspec.json.encode(value).count(b":") == data.count(b":"):
            return value
    try:
        value = json.loads(data, object_pairs_hook=_without_repeats)
        json.dumps(value, ensure_ascii=False).encode()  # finds half of a surrogate pair
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text. Save the file as UTF-8.") from None
    except UnicodeEncodeError:
        raise InputError("it holds a broken \\u escape. Save the file as UTF-8.") from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        if "\n" not in error.doc[error.pos :].strip() and error.doc.count("{") > error.doc.count(
            "}"
        ):
            raise InputError(f"the JSON is cut off at {where}. Restore the rest of it.") from None
        raise InputError(f"the JSON is broken at {where}: {error.msg}. Mend that line.") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds an endless number.") from None
    return value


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
