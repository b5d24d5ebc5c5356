"""A field of the inspector, as data: its value, and how it is set."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from pointwork.editing.text.columns import Column
from pointwork.model.project import Project


class Field(NamedTuple):
    """`form` is text, check, choice, button or label. `value` is None where the items differ."""

    form: str
    label: str
    value: Any = None
    put: Callable[[Project, Any], Any] | None = None
    unit: str = ""
    choices: tuple[str, ...] = ()
    tip: str = ""
    empty: str = ""  # what it means to leave a text empty


class Section(NamedTuple):
    title: str
    fields: list[Field]
    folded: bool | None = None  # how it first appears; None if it cannot be folded


def common(values: Sequence[Any]) -> Any:
    return values[0] if all(value == values[0] for value in values) else None


def column_field(
    column: Column, items: Sequence[Any], put: Callable[[Project, str], Project]
) -> Field:
    """`put` gets text, even from a check box."""
    values = [getattr(item, column.field) for item in items]
    if isinstance(values[0], bool):
        return Field(
            "check", column.title, common(values), lambda p, on: put(p, str(on)), tip=column.tip
        )
    text = common([column.text(item) for item in items])
    return Field("text", column.title, text, put, column.unit, tip=column.tip, empty=column.empty)
