"""Reads the attributes that many railML 3 elements share."""

import math
from collections import Counter
from collections.abc import Iterable

from pointwork.errors import InputError
from pointwork.formats.xml_text import Element

_LARGEST = 1e9


def text(element: Element, key: str) -> str:
    return element.get(key, "").strip()


def identity(element: Element) -> str:
    return text(element, "id") or f"{element.tag!s}@{element.sourceline}"


def where(element: Element) -> str:
    """For a message: the nearest item that has an id, and the line."""
    owner = next((e for e in (element, *element.iterancestors()) if e.get("id")), None)
    line = f"line {element.sourceline}"
    return line if owner is None else f'{owner.tag!s} "{owner.get("id")}", {line}'


def number(element: Element, key: str) -> float | None:
    if not (given := text(element, key)):
        return None
    try:
        value = float(given)
    except ValueError:
        value = math.nan
    if not abs(value) <= _LARGEST:
        raise InputError(
            f'{where(element)}: {key}="{given[:40]}" is not a usable number. '
            "Write one such as 1250.5, without a unit."
        )
    return value


def is_true(element: Element, key: str) -> bool:
    return text(element, key).lower() in ("true", "1")


def refs(element: Element, path: str) -> list[str]:
    return [ref for child in element.iterfind(path) if (ref := text(child, "ref"))]


def name_of(element: Element) -> str:
    return next((name for child in element.iterfind("name") if (name := text(child, "name"))), "")


def labels(names: Iterable[tuple[Element, str]]) -> dict[Element, str]:
    """Each element's name where no other has it, else its id."""
    given = dict(names)
    uses = Counter(given.values())
    return {e: name if name and uses[name] == 1 else identity(e) for e, name in given.items()}
