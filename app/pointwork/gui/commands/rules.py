"""What the Rules menu does."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from pointwork.editing import pins
from pointwork.editing.items import ids_of
from pointwork.editing.rule_list import PLATFORM_PIN, ROUTE_PIN, Entry
from pointwork.editing.rules import RULE_KINDS, RuleKind, splice_rules, typed_rules
from pointwork.editing.text.columns import names_of, names_text, typed_names
from pointwork.editing.values import known_name, time_text
from pointwork.errors import InputError
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.form_dialog import FormDialog, Offer
from pointwork.interlocking.findings.operating import arrival_call, departure_call
from pointwork.model.platform_pins import platform_pins
from pointwork.model.project import Train

_SLOW_KMH = "40"


class RuleCommands(QObject):
    added = Signal()

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self._parent, self._document = parent, document

    def handlers(self) -> dict[str, Callable[[], object]]:
        return {
            "connection": self._add_connection,
            "closure": partial(self._add_on_track, RULE_KINDS["closure"]),
            "speed_limit": partial(self._add_on_track, RULE_KINDS["speed limit"]),
            "pin_route": self._pin_route,
            "pin_platforms": lambda: self._pin_platforms(self._trains()[0]),
            "pin_order": self._pin_order,
            "unpin": lambda: self._document.apply("Unpin", lambda p: pins.unpin(p, self._names())),
        }

    def edit(self, entry: Entry) -> None:
        project = self._document.project
        if entry.kind == PLATFORM_PIN:
            self._pin_platforms(project.trains[entry.at])
        elif entry.kind == ROUTE_PIN:
            self._edit_route(project.trains[entry.at])
        else:
            kind = RULE_KINDS[entry.kind]
            self._ask(kind, kind.texts(kind.of(project)[entry.at]), entry.at)

    def _names(self) -> set[str]:
        return ids_of(self._document.selection, "train")

    def _trains(self) -> list[Train]:
        names = self._names()
        return [train for train in self._document.project.trains if train.id in names]

    def _pair(self) -> list[Train]:
        """The selected trains, filled up to two from the timetable; the earlier first."""
        trains = dict.fromkeys([*self._trains(), *self._document.project.trains])
        return sorted(list(trains)[:2], key=lambda train: train.ready_s)

    def _ask(self, kind: RuleKind, texts: Sequence[str], at: int | None = None) -> None:
        document = self._document
        step = f"{'Add' if at is None else 'Change'} {kind.noun.title()}"

        def take(*answers: str) -> None:
            rules = typed_rules(document.project, document.interlocking(), kind, answers)
            if at is None and kind.noun == "order":
                document.apply("Pin Order", lambda p: pins.pin_order(p, rules[0]))
            else:
                document.apply(step, lambda p: splice_rules(p, kind, at, rules))
            self.added.emit()

        fields = {column.heading: text for column, text in zip(kind.columns, texts, strict=True)}
        offers = {
            c.heading: Offer(names_of(document.project, c.names) if c.names else (), c.empty)
            for c in kind.columns
        }
        FormDialog(self._parent, step, fields, take, offers).open()

    def _add_connection(self) -> None:
        network, (a, b) = self._document.interlocking().network, self._pair()
        meetings = (
            (feeder.id, waiting.id, station)
            for feeder, waiting in ((a, b), (b, a))
            for station in names_of(self._document.project, "station")
            if arrival_call(network, feeder, station) is not None
            and departure_call(network, waiting, station) is not None
        )
        self._ask(RULE_KINDS["connection"], [*next(meetings, (a.id, b.id, "")), "120", "", ""])

    def _add_on_track(self, kind: RuleKind) -> None:
        """Proposes the selected track, for the hour in which the first train runs."""
        project, selection = self._document.project, self._document.selection
        platforms = (p for p in project.platforms if p.id in ids_of(selection, "platform"))
        edges = ids_of(selection, "edge").union(*(platform.edges for platform in platforms))
        from_s = min((train.entry for train in project.trains), default=8 * 3600) // 3600 * 3600
        proposed: Mapping[str, str] = {
            "edge": names_text(edge.id for edge in project.edges if edge.id in edges),
            "max_speed_kmh": _SLOW_KMH,
            "from_": time_text(from_s),
            "until": time_text(from_s + 3600),
        }
        self._ask(kind, [proposed[column.field] for column in kind.columns])

    def _pin_route(self) -> None:
        replay, names = self._document.replay, self._names()
        if replay and self._document.apply(
            "Pin Route", lambda p: pins.pin_routes(p, replay, names)
        ):
            self.added.emit()

    def _edit_route(self, train: Train) -> None:
        document = self._document

        def take(text: str) -> None:
            via = typed_names(text, names_of(document.project, "edge"))
            project = pins.pin_edges(document.project, document.interlocking(), train, via)
            document.apply("Pin Route", lambda _: project)

        fields = {"Track edges, in order": names_text(train.via)}
        FormDialog(self._parent, f"Route of {train.id}", fields, take).open()

    def _pin_platforms(self, train: Train) -> None:
        """Proposes the platforms of the plan, where none are pinned yet."""
        document, replay = self._document, self._document.replay
        if not (calls := pins.calls(document.interlocking().network, train)):
            document.refused.emit(f'train "{train.id}" calls at no station. Give it a stop first.')
            return
        planned = {}
        if replay and train.id in replay.number and not platform_pins(train):
            planned = pins.planned_platforms(train, replay.motions[replay.number[train.id]].planned)

        def take(*texts: str) -> None:
            known = names_of(document.project, "platform")
            wanted = [
                call._replace(platforms=typed_names(text, known))
                for call, text in zip(calls, texts, strict=True)
            ]
            project = pins.pin_platforms(document.project, document.interlocking(), train, wanted)
            document.apply("Pin Platforms", lambda _: project)
            self.added.emit()

        fields, offers = {}, {}
        for number, station, platforms in calls:
            role = {-1: "Start", len(train.stops): "End"}.get(number, f"Stop {number + 1}")
            label = f"{role}: {station.replace('&', '&&')}"
            fields[label] = names_text(platforms or filter(None, [planned.get(number)]))
            own = (p.id for p in document.project.platforms if p.station == station)
            offers[label] = Offer([names_text([name]) for name in own], "any")
        FormDialog(self._parent, f"Platforms of {train.id}", fields, take, offers).open()

    def _pin_order(self) -> None:
        """Proposes the order of the plan. Choosing the other train turns it round."""
        document, kind = self._document, RULE_KINDS["order"]
        names = [train.id for train in self._pair()]
        if len(self._names()) != 2:
            self._ask(kind, [*names, ""])
            return

        def take(first: str, edge: str) -> None:
            if (first := known_name(first, names)) not in names:
                raise InputError(f'choose "{names[0]}" or "{names[1]}" to go first.')
            texts = first, names[1 - names.index(first)], edge
            (order,) = typed_rules(document.project, document.interlocking(), kind, texts)
            document.apply("Pin Order", lambda project: pins.pin_order(project, order))
            self.added.emit()

        planned = document.replay and pins.planned_first(document.replay, *names)
        fields = {"Goes first": planned or names[0], "Track": ""}
        offers = {
            "Goes first": Offer(names),
            "Track": Offer(names_of(document.project, "edge"), kind.columns[-1].empty),
        }
        FormDialog(self._parent, f"Order of {' and '.join(names)}", fields, take, offers).open()
