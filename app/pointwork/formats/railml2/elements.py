"""Values of railML 2 elements, with errors that name the element."""

import math

from pointwork.errors import InputError
from pointwork.formats.xml_text import Element

_FARTHEST = 1e9


def label(element: Element) -> str:
    return element.get("id") or element.get("name") or f"{element.tag!s}{element.sourceline}"


def number(element: Element, key: str) -> float:
    text = element.get(key)
    try:
        if math.isfinite(value := float(text or "")) and abs(value) <= _FARTHEST:
            return value
    except ValueError:
        pass
    found = "is missing" if text is None else f'is "{text[:40]}"'
    raise InputError(f'{place(element)}: "{key}" {found}. Give a number, such as 12.5.')


def place(element: Element) -> str:
    name = f' "{element.get("id")}"' if element.get("id") else ""
    return f"line {element.sourceline}, {element.tag!s}{name}"


def flag(element: Element, key: str) -> bool | None:
    return {"true": True, "1": True, "false": False, "0": False}.get(word(element, key))


def word(element: Element, key: str) -> str:
    """A value from one of railML's lists, in lower case."""
    return element.get(key, "").strip().lower()


def headings(element: Element) -> tuple[int, ...]:
    return {"up": (1,), "down": (-1,), "both": (1, -1)}.get(word(element, "dir"), ())
