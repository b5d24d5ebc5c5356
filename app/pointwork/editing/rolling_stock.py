"""Adds, changes, renames and deletes the project's types of rolling stock."""

import re
from collections.abc import Iterable

from msgspec.structs import replace

from pointwork.editing.items import next_name
from pointwork.editing.values import changed
from pointwork.errors import InputError
from pointwork.model.built_in_stock import BUILT_IN, DEFAULT_STOCK
from pointwork.model.project import Project, RollingStock, Train


def stock_types(project: Project) -> dict[str, RollingStock]:
    """The built-in ones, and then the project's own, which hide any of the same name."""
    return BUILT_IN | {stock.id: stock for stock in project.rolling_stock}


def is_own(project: Project, name: str) -> bool:
    return any(stock.id == name for stock in project.rolling_stock)


def type_of(train: Train) -> str:
    return train.rolling_stock or DEFAULT_STOCK


def users_of(project: Project, name: str) -> list[str]:
    return [train.id for train in project.trains if type_of(train) == name]


def add_stock(project: Project, stocks: Iterable[RollingStock]) -> Project:
    """They come last. One whose name is taken gets a number."""
    for stock in stocks:
        named = changed(stock, id=next_name(stock.id, stock_types(project)))
        project = replace(project, rolling_stock=(*project.rolling_stock, named))
    return project


def change_stock(project: Project, name: str, **fields: object) -> Project:
    _refuse_built_in(project, name)
    try:
        stocks = [changed(s, **fields) if s.id == name else s for s in project.rolling_stock]
    except InputError as error:
        raise InputError(re.sub(r'^"\w+": ', "", str(error))) from None
    return replace(project, rolling_stock=tuple(stocks))


def rename_stock(project: Project, old: str, new: str) -> Project:
    """Its trains follow."""
    if not new:
        raise InputError("a type needs a name. Type one.")
    if new == old:
        return project
    if new in stock_types(project):
        raise InputError(f'there is already a type "{new}". Choose another name.')
    trains = (replace(t, rolling_stock=new) if type_of(t) == old else t for t in project.trains)
    return replace(change_stock(project, old, id=new), trains=tuple(trains))


def delete_stock(project: Project, name: str) -> Project:
    """Its trains keep the name, as problems: no other type is put in its place unasked."""
    _refuse_built_in(project, name)
    return replace(project, rolling_stock=tuple(s for s in project.rolling_stock if s.id != name))


def _refuse_built_in(project: Project, name: str) -> None:
    if not is_own(project, name):
        raise InputError(f'"{name}" is built in. Duplicate it, and change the copy.')
