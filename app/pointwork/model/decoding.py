"""Turns plain JSON data into typed values, with errors that name the item and the remedy."""

import json
import math
import re
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from pointwork.errors import InputError, quoted, suggest

T = TypeVar("T")

_EXPECTED = {
    "float": "a number, without quotes or a unit",
    "int": "a whole number",
    "str": "text in double quotes",
    "bool": "true or false",
    "array": "a list in [ ]",
    "object": "an object in { }",
}
_COMPARISONS = {">=": "at least", ">": "more than", "<=": "at most", "<": "less than"}


def decode(data: object, kind: type[T], where: str = "") -> T:
    """`where` starts the message of an error."""
    try:
        return msgspec.convert(data, kind)
    except msgspec.ValidationError as error:
        complaint = str(error)
    if re.match(r"Expected `int[^`]*`, got `float`", complaint):
        try:
            return msgspec.convert(data := whole_numbers(data), kind)
        except msgspec.ValidationError as error:
            complaint = str(error)
    message = _explain(complaint, data, inspect.type_info(kind))
    raise InputError(f"{where}: {message}" if where else message)


def whole_numbers(value: Any) -> Any:
    """With 5.0 as 5, which JSON does not tell apart."""
    if isinstance(value, dict):
        return {key: whole_numbers(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [whole_numbers(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def item_name(key: str, index: int, item: object) -> str:
    """`edge "A-B"` for an item of the list `edges`, or `edge 3` where it has no id."""
    identity = item.get("id") if isinstance(item, dict) else None
    noun = key.removesuffix("s").replace("_", " ")
    return (
        f'{noun} "{identity}"' if isinstance(identity, str) and identity else f"{noun} {index + 1}"
    )


def _explain(message: str, value: Any, expected: inspect.Type) -> str:
    complaint, _, path = message.partition(" - at `$")
    places: list[str] = []
    key = ""
    for name, index in re.findall(r"\.(\w+)|\[(\d+)\]", path):
        expected = _bare(expected, value)
        if name and isinstance(expected, inspect.StructType):
            places += [key] * bool(key)
            value, key = value[name], name
            expected = next(f.type for f in expected.fields if f.encode_name == name)
        elif isinstance(expected, inspect.VarTupleType):
            value, expected = value[int(index)], expected.item_type
            if isinstance(_bare(expected, value), inspect.StructType):
                places.append(item_name(key, int(index), value))
                key = ""
        else:
            break
    where = ", ".join(places + [f'"{key}"'] * bool(key))
    sentence = _remedy(complaint, value, _bare(expected, value))
    return f"{where}: {sentence}" if where else sentence


def _bare(kind: inspect.Type, value: object) -> inspect.Type:
    """The type under any metadata; of several, the one that `value` was meant to be."""
    if isinstance(kind, inspect.Metadata):
        return _bare(kind.type, value)
    if isinstance(kind, inspect.UnionType):
        kinds = [_bare(t, value) for t in kind.types if not isinstance(t, inspect.NoneType)]
        return max(
            kinds, key=lambda t: isinstance(t, inspect.StructType) == isinstance(value, dict)
        )
    return kind


def _remedy(complaint: str, value: Any, expected: inspect.Type) -> str:
    if isinstance(expected, inspect.StructType) and isinstance(value, dict):
        known = [field.encode_name for field in expected.fields]
        for key in value:
            if key not in known and expected.forbid_unknown_fields:
                return f'unknown key "{key}". ' + suggest(key, known, f"Use {quoted(known, 'or')}.")
        if match := re.search(r"missing required field `(.*)`", complaint):
            return f'"{match[1]}" is missing. Add it.'
    shown = json.dumps(value, ensure_ascii=False, default=str)
    shown = shown if len(shown) <= 40 else shown[:37] + "..."
    if isinstance(expected, inspect.LiteralType):
        return f"{shown} is not allowed. Use {quoted(map(str, expected.values), 'or')}."
    if isinstance(value, float) and math.isnan(value):
        return "NaN is not a number. Give one."
    if match := re.match(r"Expected `\w+` ([<>]=?) (\S+)", complaint):
        return f"{shown} is out of range. Make it {_COMPARISONS[match[1]]} {float(match[2]):.10g}."
    if "of length >= 1" in complaint:
        return "it is empty. Fill it in."
    if match := re.search(r"`array` of length ([<>]=) (\d+)", complaint):
        bound = f"{_COMPARISONS[match[1]]} {int(match[2]):,} items"
        return f"the list has {len(value):,}. Give {bound}."
    if "`array` of length 2" in complaint:
        return f"{shown} is not a pair. Give a list of two values."
    if (match := re.match(r"Expected `(\w+)", complaint)) and match[1] in _EXPECTED:
        return f"{shown} is not allowed. Give {_EXPECTED[match[1]]}."
    return f"{shown} is not allowed ({complaint})."
