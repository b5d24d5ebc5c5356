"""Sets fields from what people type, within the ranges that the project file allows."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, TypeVar

import msgspec
from msgspec.structs import replace

from pointwork.editing.items import items_of
from pointwork.editing.track.draft import Draft
from pointwork.errors import InputError
from pointwork.model.clock import format_clock, parse_typed_time
from pointwork.model.decoding import decode
from pointwork.model.edges import turned
from pointwork.model.project import Mix, Project

_S = TypeVar("_S", bound=msgspec.Struct)
# Letters that Unicode does not take apart into a plain one and an accent.
_PLAIN_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "\u0131": "i"})


def typed_number(text: str, unit: str = "") -> float:
    """Takes a decimal comma, and the unit after the number."""
    bare = "".join(text.split()).removesuffix(unit)
    if re.fullmatch(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}", bare):
        raise InputError(f'"{text}" could be read two ways. Write it with no comma.')
    if not re.fullmatch(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)", bare):
        raise InputError(f'"{text}" is not a number{f" of {unit}" if unit else ""}.')
    return float(bare.replace(",", "."))


def typed_time(text: str) -> float:
    if (time_s := parse_typed_time(text)) is None:
        raise InputError(f'"{text}" is not a time. Write it like 8:05, 0805 or 8:05:30 pm.')
    return time_s


def number_text(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")


def time_text(time_s: float | None) -> str:
    return "" if time_s is None else format_clock(time_s, 6)


def exact_number_text(value: float) -> str:
    """With every digit that is needed to read the same value back."""
    return f"{Decimal(repr(float(value))):f}".removesuffix(".0")


def exact_time_text(time_s: float) -> str:
    if parse_typed_time(text := time_text(time_s)) == time_s:
        return text
    minutes, seconds = divmod(abs(time_s), 60)
    clock = format_clock(minutes * 60).removesuffix("00") + "0" * (seconds < 10)
    return "-" * (time_s < 0) + clock + exact_number_text(seconds)


def folded(text: str) -> str:
    """Without letter case and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_PLAIN_LETTERS)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def known_name(text: str, names: Iterable[str]) -> str:
    """The name that is meant, where only the letter case differs."""
    alike = [name for name in names if name.casefold() == text.casefold()]
    return text if text in alike or len(set(alike)) != 1 else alike[0]


def changed(item: _S, **fields: Any) -> _S:
    """Like `replace`, but refuses a value that a file could not hold."""
    return decode(msgspec.to_builtins(replace(item, **fields)), type(item))


def set_fields(project: Project, kind: str, names: set[str], /, **fields: Any) -> Project:
    """For fields that are neither an id nor a reference to another item."""
    items = [changed(item, **fields) for item in items_of(project, kind) if item.id in names]
    if kind not in ("node", "edge"):
        new = {item.id: item for item in items}
        return replace(
            project, **{kind + "s": tuple(new.get(i.id, i) for i in items_of(project, kind))}
        )
    draft = Draft(project)
    for item in items:
        if kind == "node":
            draft.change_node(item.id, **fields)
        else:
            draft.put_edge(item)
    return draft.finish()


def set_direction(project: Project, names: set[str], rightwards: bool | None) -> Project:
    """One-way to the right (or straight down), to the left, or with None both ways."""
    draft = Draft(project)
    for name in sorted(names):
        edge = draft.edges[name]
        if rightwards not in (None, draft.point(edge.from_) < draft.point(edge.to)):
            edge = turned(edge)
        draft.put_edge(replace(edge, one_way=rightwards is not None))
    return draft.finish()


def set_gradient(project: Project, names: set[str], permille: float) -> Project:
    """Rising to the right, or straight down."""
    draft = Draft(project)
    for name in sorted(names):
        edge = draft.edges[name]
        sign = 1 if draft.point(edge.from_) < draft.point(edge.to) else -1
        draft.put_edge(changed(edge, gradient_permille=sign * permille + 0.0))
    return draft.finish()


def set_settings(project: Project, **fields: Any) -> Project:
    draft = Draft(project)
    draft.settings = changed(project.settings, **fields)
    if draft.settings.mix == Mix() and "objective" in fields:
        raise InputError("every weight would be 0. Give another measure a weight first.")
    if "metres_per_unit" in fields:
        for edge in project.edges:
            draft.put_edge(edge)
    return draft.finish()
