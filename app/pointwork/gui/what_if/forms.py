"""The forms that ask for a disturbance."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QWidget

from pointwork.analysis.control import ClosedTrack, HeldTrain, LateEntry, LongDwell, SlowRunning
from pointwork.analysis.control.disturbances import span_text
from pointwork.editing.items import Ref, ids_of
from pointwork.editing.text.columns import names_of, names_text, typed_names
from pointwork.editing.values import known_name
from pointwork.errors import InputError, quoted, suggest
from pointwork.gui.what_if.pending import Request
from pointwork.gui.widgets.form_dialog import FormDialog, Offer
from pointwork.gui.widgets.typed import typed_within
from pointwork.model.clock import format_clock
from pointwork.plan.plan import TrainPlan
from pointwork.plan.playback.replay import Replay

_TRAIN, _STATION, _TRACK, _MINUTES = "&Train", "&Station", "&Track", "&Minutes"
_DAY_MIN = 1440


def _typed_span_s(text: str) -> float:
    return 60 * typed_within(text, "a time", "min", 0.1, _DAY_MIN)


class Forms:
    """For one moment of one plan. Each proposes what is selected."""

    def __init__(
        self,
        parent: QWidget,
        replay: Replay,
        now_s: float,
        selection: frozenset[Ref],
        add: Callable[[Request], None],
    ) -> None:
        self._parent, self._replay, self._now_s = parent, replay, now_s
        self._selection, self._add = selection, add
        self._trains = {train.id: train for train in replay.plan.trains}

    def hold(self) -> None:
        def take(name: str, minutes: str) -> None:
            event = HeldTrain(train=self._train(name).id, hold_s=_typed_span_s(minutes))
            self._add(Request(f"Hold {event.train} for {span_text(event.hold_s)}", (event,)))

        text = "The train is held at the next signal or stop where it can still stand."
        self._ask_train("Hold Train", text, {_MINUTES: "5"}, take, lambda _: True)

    def late_entry(self) -> None:
        def take(name: str, minutes: str) -> None:
            if (train := self._train(name)).entry_s < self._now_s:
                when = format_clock(train.entry_s)
                raise InputError(f'"{train.id}" started at {when}. Use Hold Train instead.')
            event = LateEntry(train=train.id, delay_s=_typed_span_s(minutes))
            self._add(Request(f"Start {train.id} {span_text(event.delay_s)} late", (event,)))

        text = "The train is ready to start this much later."
        self._ask_train(
            "Late Entry", text, {_MINUTES: "5"}, take, lambda own: own.entry_s >= self._now_s
        )

    def long_dwell(self) -> None:
        def take(name: str, station: str, minutes: str) -> None:
            if not (ahead := self._stops_ahead(train := self._train(name))):
                raise InputError(f'"{train.id}" has no stop ahead. Use Hold Train instead.')
            if (station := known_name(station, ahead) or ahead[0]) not in ahead:
                raise InputError(
                    f'"{train.id}" has no stop ahead at "{station}". Use {quoted(ahead, "or")}.'
                )
            event = LongDwell(train=train.id, station=station, extra_s=_typed_span_s(minutes))
            text = f"Keep {train.id} {span_text(event.extra_s)} longer at {station}"
            self._add(Request(text, (event,)))

        text, fields = "The train needs this much more than its dwell time.", {_STATION: ""}
        self._ask_train("Long Dwell", text, fields | {_MINUTES: "2"}, take, self._stops_ahead)

    def close_track(self) -> None:
        def take(track: str, minutes: str) -> None:
            edges, span_s = self._edges(track), _typed_span_s(minutes)
            events = tuple(ClosedTrack(edge=edge, from_=0, until=span_s) for edge in edges)
            self._add(Request(f"Close {', '.join(edges)} for {span_text(span_s)}", events))

        text = "A train that has already reserved the track still passes."
        self._ask_track("Close Track from Now", text, {_MINUTES: "15"}, take)

    def slow_running(self) -> None:
        def take(track: str, speed: str, minutes: str) -> None:
            edges, kmh = self._edges(track), typed_within(speed, "a speed", "km/h", 1, 500)
            span_s = _typed_span_s(minutes)
            events = tuple(
                SlowRunning(edge=edge, max_speed_kmh=kmh, from_=0, until=span_s) for edge in edges
            )
            text = f"Limit {', '.join(edges)} to {kmh:g} km/h for {span_text(span_s)}"
            self._add(Request(text, events))

        text = "The limit begins behind any train that can no longer slow down."
        self._ask_track(
            "Slow Running from Now", text, {"&Speed (km/h)": "40", _MINUTES: "15"}, take
        )

    def _stops_ahead(self, train: TrainPlan) -> list[str]:
        waits = (wait for wait in train.waits if wait.until_s >= self._now_s)
        return list(dict.fromkeys(wait.station for wait in waits if wait.station))

    def _train(self, text: str) -> TrainPlan:
        if (train := self._trains.get(known_name(text, self._trains))) is None:
            remedy = suggest(text, self._trains, "Choose one from the list.")
            raise InputError(f'there is no train "{text}". {remedy}' if text else "choose a train.")
        if train.cancelled:
            raise InputError(f'"{train.id}" is cancelled. Choose a train that runs.')
        if train.exit_s <= self._now_s:
            when = format_clock(train.exit_s)
            raise InputError(f'"{train.id}" ended its run at {when}. Go back to an earlier moment.')
        return train

    def _edges(self, text: str) -> list[str]:
        known = names_of(self._replay.project, "edge")
        if not (edges := list(dict.fromkeys(typed_names(text, known)))):
            raise InputError("name the track, or click it on the layout first.")
        for edge in (own for own in edges if own not in known):
            remedy = suggest(edge, known, "Choose one from the list.")
            raise InputError(f'there is no track "{edge}". {remedy}')
        return edges

    def _ask_train(
        self,
        title: str,
        text: str,
        fields: Mapping[str, str],
        take: Callable[..., None],
        suits: Callable[[TrainPlan], object],
    ) -> None:
        running = (t for t in self._trains.values() if not t.cancelled and t.exit_s > self._now_s)
        names = [train.id for train in sorted(running, key=lambda t: t.entry_s) if suits(train)]
        chosen = sorted(ids_of(self._selection, "train"))
        offers = {
            _TRAIN: Offer(names),
            _STATION: Offer(names_of(self._replay.project, "station"), "its next stop"),
        }
        fields = {_TRAIN: next(iter([*chosen, *names]), ""), **fields}
        self._open(FormDialog(self._parent, title, fields, take, offers, text), bool(chosen))

    def _ask_track(
        self, title: str, text: str, fields: Mapping[str, str], take: Callable[..., None]
    ) -> None:
        project, selection = self._replay.project, self._selection
        platforms = (p for p in project.platforms if p.id in ids_of(selection, "platform"))
        chosen = ids_of(selection, "edge").union(*(platform.edges for platform in platforms))
        fields = {_TRACK: names_text(e.id for e in project.edges if e.id in chosen), **fields}
        offers = {_TRACK: Offer([names_text([edge.id]) for edge in project.edges])}
        text += "" if chosen else " To pick a track on the layout, cancel and right-click it."
        self._open(FormDialog(self._parent, title, fields, take, offers, text), bool(chosen))

    def _open(self, form: FormDialog, chosen: bool) -> None:
        form.open()
        if chosen:  # only the duration is left to say
            form.inputs[-1].setFocus()
            form.inputs[-1].selectAll()
