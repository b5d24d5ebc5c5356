"""What can go wrong while trains run, as a file holds it."""

from collections.abc import Iterable, Iterator

import msgspec
from msgspec import Struct, field

from pointwork.errors import InputError, quoted, refuse
from pointwork.model.clock import format_clock, parse_clock
from pointwork.model.decoding import decode
from pointwork.model.project import Duration, Id, Project, Speed, Time
from pointwork.model.suggesting import Suggester


class _Event(
    Struct,
    frozen=True,
    kw_only=True,
    omit_defaults=True,
    forbid_unknown_fields=True,
    tag_field="kind",
):
    # Without it, a disturbance becomes known as it happens.
    known_s: Time | None = field(default=None, name="known")


class LateEntry(_Event, frozen=True, kw_only=True, tag="late_entry"):
    """A train is ready this much later than was thought."""

    train: Id
    delay_s: Duration

    def __str__(self) -> str:
        return f"{self.train} is {span_text(self.delay_s)} late to start"


class LongDwell(_Event, frozen=True, kw_only=True, tag="long_dwell"):
    """A train needs this much more than its dwell time, at its next stop at a station."""

    train: Id
    station: Id
    extra_s: Duration

    def __str__(self) -> str:
        return f"{self.train} needs {span_text(self.extra_s)} more at {self.station}"


class HeldTrain(_Event, frozen=True, kw_only=True, tag="held_train"):
    """A train is held where it next can stand."""

    train: Id
    hold_s: Duration

    def __str__(self) -> str:
        return f"{self.train} is held for {span_text(self.hold_s)}"


class SlowRunning(_Event, frozen=True, kw_only=True, tag="slow_running"):
    """A speed limit on an edge, for a time."""

    edge: Id
    max_speed_kmh: Speed
    from_: Time = field(name="from")
    until: Time

    def __str__(self) -> str:
        return f"{self.edge} is limited to {self.max_speed_kmh:g} km/h {_during(self)}"


class ClosedTrack(_Event, frozen=True, kw_only=True, tag="closed_track"):
    """A closure of an edge, for a time."""

    edge: Id
    from_: Time = field(name="from")
    until: Time

    def __str__(self) -> str:
        return f"{self.edge} is closed {_during(self)}"


Disturbance = LateEntry | LongDwell | HeldTrain | SlowRunning | ClosedTrack

_KINDS: dict[str, type[Disturbance]] = {
    "late_entry": LateEntry,
    "long_dwell": LongDwell,
    "held_train": HeldTrain,
    "slow_running": SlowRunning,
    "closed_track": ClosedTrack,
}


def span_text(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return " ".join([f"{minutes} min"] * bool(minutes) + [f"{rest} s"] * bool(rest)) or "0 s"


def _during(event: SlowRunning | ClosedTrack) -> str:
    return f"from {format_clock(event.from_)} until {format_clock(event.until)}"


def sound_disturbances(project: Project, data: object) -> tuple[Disturbance, ...]:
    """The disturbances for JSON data, or for values that were built in code; else InputError."""
    if isinstance(data, dict) and "disturbances" in data:
        data = data["disturbances"]
    if isinstance(data, (str, dict)) or not isinstance(data, Iterable):
        raise InputError('there are no disturbances here. Give {"disturbances": [...]}.')
    found, faults, names = [], [], _Names(project)
    for number, item in enumerate(data, 1):
        try:
            found.append(_decoded(item))
            faults += [f"disturbance {number}: {text}" for text in names.faults(found[-1])]
        except InputError as error:
            faults.append(f"disturbance {number}: {error}")
    refuse(faults)
    return tuple(found)


def _decoded(item: object) -> Disturbance:
    if isinstance(item, _Event):
        item = msgspec.to_builtins(item, enc_hook=float)
    if not isinstance(item, dict) or str(item.get("kind")) not in _KINDS:
        raise InputError(f'it needs a "kind". Use {quoted(_KINDS, "or")}.')
    fields = {key: value for key, value in item.items() if key != "kind"}
    for key in "known", "from", "until":
        if isinstance(text := fields.get(key), str):
            if (time_s := parse_clock(text)) is None:
                raise InputError(f'"{key}": "{text}" is not a time. Give H:MM:SS, or seconds.')
            fields[key] = time_s
    return decode(fields, _KINDS[item["kind"]])


class _Names:
    def __init__(self, project: Project) -> None:
        self._edges = {edge.id for edge in project.edges}
        self._trains = {train.id: train for train in project.trains}
        self._suggest = Suggester()

    def faults(self, event: Disturbance) -> Iterator[str]:
        edges, trains, suggest = self._edges, self._trains, self._suggest
        if isinstance(event, (SlowRunning, ClosedTrack)):
            if event.edge not in edges:
                yield f'there is no edge "{event.edge}". ' + suggest(event.edge, edges, "Name one.")
            if event.until <= event.from_:
                yield 'it does not last any time. Make "until" later than "from".'
            return
        if event.train not in trains:
            yield f'there is no train "{event.train}". ' + suggest(event.train, trains, "Name one.")
        elif isinstance(event, LongDwell):
            stations = [stop.station for stop in trains[event.train].stops]
            if event.station not in stations:
                remedy = f"Use {quoted(stations, 'or')}." if stations else "Hold it instead."
                yield f'train "{event.train}" has no stop at "{event.station}". {remedy}'
