"""Every field of a train, as a column of the timetable."""

from pointwork.editing.text.columns import (
    Column,
    flag_column,
    list_column,
    name_column,
    number_column,
    time_column,
)
from pointwork.editing.text.stops import stops_text, typed_stops
from pointwork.model.built_in_stock import DEFAULT_STOCK

COLUMNS = (
    Column("Train", "id", str, lambda text, _: text),
    name_column("From", "from_", "place", tip="A border, a station, or a joint inside the area"),
    name_column("To", "to", "place", tip="A border, a station, or the node at a platform's end"),
    time_column("Entry", "entry", tip="When it is due to enter, or to leave its first platform"),
    time_column("Exit", "exit", "earliest",
                "When it is due at its end. If empty: as early as it could be, alone"),
    number_column("Speed", "max_speed_kmh", "km/h"),
    number_column("Length", "length_m", "m"),
    number_column("Late by", "delay_s", "s", 0.0, tip="How late it is at its start"),
    number_column("Weight", "weight", "", 1.0, tip="What a second of its delay counts"),
    Column("Stops", "stops", stops_text, typed_stops, empty="none",
           tip="Such as: Midway (60 s, 8:03:30); Hill (arr 8:10, platform 1 or 2, reverse)"),
)  # fmt: skip

STOCK_TYPE = name_column(
    "Stock type", "rolling_stock", "stock", DEFAULT_STOCK,
    "Its type of rolling stock, which sets how it accelerates and brakes under the dynamics",
)  # fmt: skip

# The timetable shows one of these only while a train uses it.
RARE_GROUPS = {
    "Start and end": (
        list_column("Start platforms", "from_platforms", "platform", "any",
                    "The platforms that it may start at, with commas"),
        name_column("Sets out along", "from_edge", "edge", "any edge",
                    "The first edge of a train that starts inside the area"),
        number_column("Stands before", "stand_before_s", "s", empty="for ever",
                      tip="How long it is at its first platform before it is due to leave"),
        list_column("End platforms", "to_platforms", "platform", "any",
                    "The platforms that it may end at, with commas"),
        number_column("Stands after", "stand_after_s", "s", empty="for ever",
                      tip="How long it stays at its last platform, if it forms no other train"),
    ),
    "Rolling stock": (
        STOCK_TYPE,
        list_column("Formed from", "formed_from", "train", "own stock",
                    "One train to turn round, or two to join. Two that name one split it"),
        number_column("Turnaround", "turnaround_s", "s", empty="as project",
                      tip="The least time from the arrival of its stock to its departure"),
        number_column("Cost to leave a part", "uncoupled_penalty", empty="must wait",
                      tip="A join may leave without a part, which adds this to the objective"),
        name_column("Takes from pool", "takes_stock", "pool", "none",
                    "The plan chooses its stock among the trains that give to this pool"),
        name_column("Gives to pool", "gives_stock", "pool", "none",
                    "At its end, its stock may become a train that takes from this pool"),
        number_column("Units", "units", "", 1, tip="How many units it gives or takes", whole=True),
    ),
    "Running": (
        list_column("Pinned route", "via", "edge", "free",
                    "Edges that its route must pass, in order, with commas"),
        number_column("Time factor", "time_factor", "", 1.0, tip="Multiplies its running times"),
        number_column("Braking loss", "braking_loss_s", "s", 0.0,
                      tip="The time that it loses in braking for a signal at stop"),
        number_column("Restart loss", "restart_loss_s", "s", 0.0,
                      tip="The time that it loses in starting again"),
        number_column("Cost to cancel", "cancel_penalty", empty="must run",
                      tip="The plan may cancel it, which adds this to the objective"),
        flag_column("Shunting move", "shunting", "It runs at the project's shunting speed"),
    ),
}  # fmt: skip
RARE_COLUMNS = tuple(column for group in RARE_GROUPS.values() for column in group)


def with_labels(message: str) -> str:
    """A message names a train's field by its key in the file, which the window does not show."""
    for column in RARE_COLUMNS:
        if "_" in column.field:
            message = message.replace(f'"{column.field}"', f'"{column.title}"')
    return message
