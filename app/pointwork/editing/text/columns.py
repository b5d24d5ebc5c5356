"""How a field is shown as text and read back, for tables, forms and the inspector alike."""

import csv
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from pointwork.editing.items import items_of
from pointwork.editing.rolling_stock import stock_types
from pointwork.editing.values import known_name, number_text, time_text, typed_number, typed_time
from pointwork.errors import InputError
from pointwork.model.project import Project

_YES, _NO = ("yes", "y", "true", "x", "1"), ("", "no", "n", "false", "0")


class Column(NamedTuple):
    title: str
    field: str
    show: Callable[[Any], str]
    read: Callable[[str, Project], object]
    unit: str = ""
    empty: str = ""  # what it means to leave it empty
    tip: str = ""
    names: str = ""  # the kind of item that it names

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def text(self, item: object) -> str:
        value = getattr(item, self.field)
        return "" if value is None else self.show(value)


def names_of(project: Project, kind: str) -> list[str]:
    """`kind` is one of the items' kinds, or station, place (a node or station), pool or stock."""
    if kind == "station":
        return list(dict.fromkeys(platform.station for platform in project.platforms))
    if kind == "place":
        return names_of(project, "node") + names_of(project, "station")
    if kind == "stock":
        return list(stock_types(project))
    if kind == "pool":
        pools = (pool for t in project.trains for pool in (t.gives_stock, t.takes_stock) if pool)
        return list(dict.fromkeys(pools))
    return [item.id for item in items_of(project, kind)]


def number_column(
    title: str,
    field: str,
    unit: str = "",
    default: float | None = None,
    empty: str = "",
    tip: str = "",
    whole: bool = False,
) -> Column:
    """With neither a `default` nor a meaning for `empty`, a number must be given."""

    def read(text: str, _: Project) -> float | None:
        if not text and (empty or default is not None):
            return default
        number = typed_number(text, unit)
        return int(number) if whole and number.is_integer() else number

    return Column(title, field, number_text, read, unit, empty, tip)


def time_column(title: str, field: str, empty: str = "", tip: str = "") -> Column:
    def read(text: str, _: Project) -> float | None:
        return None if empty and not text else typed_time(text)

    return Column(title, field, time_text, read, "", empty, tip)


def flag_column(title: str, field: str, tip: str = "") -> Column:
    def read(text: str, _: Project) -> bool:
        if text.lower() not in _YES + _NO:
            raise InputError(f'"{text}" is neither yes nor no.')
        return text.lower() in _YES

    return Column(title, field, lambda value: "yes" * value, read, tip=tip)


def name_column(title: str, field: str, kind: str, empty: str = "", tip: str = "") -> Column:
    def read(text: str, project: Project) -> str | None:
        return None if empty and not text else known_name(text, names_of(project, kind))

    return Column(title, field, str, read, "", empty, tip, kind)


def list_column(title: str, field: str, kind: str, empty: str = "", tip: str = "") -> Column:
    def read(text: str, project: Project) -> tuple[str, ...]:
        return typed_names(text, names_of(project, kind))

    return Column(title, field, names_text, read, "", empty, tip, kind)


def names_text(names: Iterable[str]) -> str:
    """With commas between them, and so in quotes if they hold one."""
    return ", ".join(
        '"' + name.replace('"', '""') + '"' if {",", '"'} & set(name) else name for name in names
    )


def typed_names(text: str, known: list[str]) -> tuple[str, ...]:
    return tuple(known_name(name, known) for name in split_names(text))


def split_names(text: str) -> list[str]:
    try:
        names = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    except csv.Error:
        raise InputError('a name has no end. Close its quote ("), or shorten it.') from None
    return [name.strip() for name in names if name.strip()]
