"""What the inspector shows for trains: the usual fields, each stop, and folded groups of others."""

from collections.abc import Sequence
from functools import partial

from msgspec.structs import replace

from pointwork.editing.rolling_stock import type_of
from pointwork.editing.text.columns import (
    Column,
    flag_column,
    list_column,
    names_of,
    number_column,
    time_column,
)
from pointwork.editing.text.train_columns import COLUMNS, RARE_GROUPS, STOCK_TYPE
from pointwork.editing.timetable import in_use, set_cells
from pointwork.editing.trains import with_train
from pointwork.editing.values import changed
from pointwork.gui.inspector.field import Field, Section, column_field, common
from pointwork.interlocking.network import Network
from pointwork.model.project import Project, Train

_STOP = (
    number_column("Dwell", "dwell_s", "s"),
    time_column(
        "Arrival", "arrival", "earliest", "When it is due. Some objectives count delay here"
    ),
    time_column("Departure", "departure", "when ready", "It does not leave before this"),
    list_column("Platforms", "platforms", "platform", "any", "Those that it may use, with commas"),
    flag_column("Reverses here", "reverse", "It leaves the way that it came"),
)
_MOST_OPEN_STOPS = 2


def train_fields(project: Project, network: Network, trains: Sequence[Train]) -> list[Field]:
    places = [*network.borders, *names_of(project, "station")]
    fields = []
    for column in COLUMNS[1:]:
        field = _field(column, trains)
        if column.names == "place":
            # Trains start inside the area where a signal can hold them.
            joints = [signal.node for signal in project.signals if column.field == "from_"]
            choices = dict.fromkeys([*places, *joints, *(getattr(t, column.field) for t in trains)])
            field = field._replace(form="choice", choices=tuple(choices))
        fields.append(field)
    return fields + [_type_field(project, trains)] * project.settings.dynamics


def train_sections(project: Project, trains: Sequence[Train]) -> list[Section]:
    """A group starts folded unless one of its fields is in use."""
    stops = trains[0].stops if len(trains) == 1 else ()
    sections = [
        Section(
            f"Stop {i + 1}: {stop.station}",
            [column_field(c, [stop], partial(_put_stop, trains[0], i, c)) for c in _STOP],
            folded=len(stops) > _MOST_OPEN_STOPS,
        )
        for i, stop in enumerate(stops)
    ]
    for title, columns in RARE_GROUPS.items():
        # Under the dynamics the type is among the usual fields.
        own = [c for c in columns if not (c is STOCK_TYPE and project.settings.dynamics)]
        fields = [
            _type_field(project, trains) if c is STOCK_TYPE else _field(c, trains) for c in own
        ]
        sections.append(Section(title, fields, not any(in_use(c, trains) for c in own)))
    return sections


def _type_field(project: Project, trains: Sequence[Train]) -> Field:
    return _field(STOCK_TYPE, trains)._replace(
        form="choice",
        value=common([type_of(train) for train in trains]),
        choices=tuple(names_of(project, "stock")),
    )


def _field(column: Column, trains: Sequence[Train]) -> Field:
    def put(project: Project, text: str) -> Project:
        names = {train.id for train in trains}
        rows = (i for i, train in enumerate(project.trains) if train.id in names)
        return set_cells(project, [(row, column, text) for row in rows])

    return column_field(column, trains, put)


def _put_stop(train: Train, i: int, column: Column, project: Project, text: str) -> Project:
    stop = changed(train.stops[i], **{column.field: column.read(text, project)})
    return with_train(
        project, replace(train, stops=(*train.stops[:i], stop, *train.stops[i + 1 :]))
    )
