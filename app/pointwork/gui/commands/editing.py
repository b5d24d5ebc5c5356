"""What the Edit and Insert menus do."""

from collections.abc import Callable

from PySide6.QtWidgets import QApplication

from pointwork.editing.items import Ref, ids_of, next_name
from pointwork.editing.track import arranging, templates
from pointwork.editing.track.lineside import flip_signals
from pointwork.editing.track.signalling import place_signals
from pointwork.editing.trains import repeat
from pointwork.editing.values import set_fields, typed_number
from pointwork.errors import InputError
from pointwork.formats.json_text import parse_json
from pointwork.formats.project_file import project_from_json, project_to_json
from pointwork.gui.canvas.canvas import Canvas
from pointwork.gui.panels.timetable import Timetable
from pointwork.gui.tools.place_tool import PlaceTool, TemplateTool
from pointwork.gui.widgets.form_dialog import FormDialog
from pointwork.gui.widgets.typed import typed_count
from pointwork.gui.work.background import Reading
from pointwork.gui.work.long_work import start_long_work
from pointwork.gui.work.waiting import waiting
from pointwork.model.integrity import sound_project
from pointwork.model.project import Project

_MOST_TRACKS = 40
_MOST_COPIES = 2000
_MOST_NEW_TRAINS = 5000
_SIGNALLED_AT_ONCE = 1000  # edges, which take about a tenth of a second


def _copied(project: Project, refs: frozenset[Ref]) -> frozenset[Ref]:
    """Those that go to the clipboard with the selected track. Cut must delete no others."""
    fragment = arranging.extract(project, refs)
    nodes = ids_of(refs, "node")
    edges = ids_of(refs, "edge") | {e.id for e in project.edges if {e.from_, e.to} <= nodes}
    ends = {end for edge in project.edges if edge.id in edges for end in (edge.from_, edge.to)}
    names = {
        "edge": edges,
        "node": nodes & ends,
        "signal": ids_of(refs, "signal") & {signal.id for signal in fragment.signals},
        "platform": ids_of(refs, "platform") & {platform.id for platform in fragment.platforms},
    }
    return frozenset(Ref(kind, name) for kind, own in names.items() for name in own)


class EditCommands:
    def __init__(self, canvas: Canvas, timetable: Timetable) -> None:
        self._canvas, self._timetable = canvas, timetable
        self._document = canvas.document
        self.reading = Reading()
        self._document.changed.connect(self.reading.drop)

    def handlers(self) -> dict[str, Callable[[], object]]:
        document = self._document
        return {
            "undo": self._undo,
            "redo": document.redo,
            "cut": self._cut,
            "copy": self._copy,
            "paste": self._paste,
            "duplicate": self._duplicate,
            "delete": lambda: self._delete("Delete"),
            "select_all": self._select_all,
            "flip": lambda: self._on_selection(
                "Flip Signal", lambda p, r: flip_signals(p, ids_of(r, "signal"))
            ),
            "buffer": lambda: self._on_selection("Change End", self._toggle_buffers),
            "mirror_x": lambda: self._on_selection(
                "Mirror", lambda p, r: arranging.mirror(p, r, True)
            ),
            "mirror_y": lambda: self._on_selection(
                "Mirror", lambda p, r: arranging.mirror(p, r, False)
            ),
            "loop": lambda: self._insert("Insert Loop", lambda _: templates.loop()),
            "crossover": lambda: self._insert("Insert Crossover", templates.crossover),
            "station": lambda: self._ask_tracks("Insert Station", templates.station),
            "terminus": lambda: self._ask_tracks("Insert Terminus", templates.terminus),
            "place_signals": self._place_signals,
            "repeat": self._repeat,
        }

    def chosen_ends(self) -> set[str]:
        leaving = self._canvas.shapes.network.leaving
        return {n for n in ids_of(self._document.selection, "node") if len(leaving[n]) == 1}

    def _on_selection(self, name: str, edit: Callable[[Project, frozenset[Ref]], Project]) -> None:
        selection = self._document.selection
        self._document.apply(name, lambda project: edit(project, selection))

    def _only_trains(self) -> bool:
        return all(ref.kind == "train" for ref in self._document.selection)

    def _fragment(self) -> Project | None:
        fragment = arranging.extract(self._document.project, self._document.selection)
        if not fragment.edges:
            self._document.refused.emit(
                "select some track first. Its signals and platforms go with it."
            )
        return fragment if fragment.edges else None

    def _copy(self) -> bool:
        if self._only_trains():
            self._timetable.copy()
        elif fragment := self._fragment():
            QApplication.clipboard().setText(project_to_json(fragment))
        else:
            return False
        return True

    def _cut(self) -> None:
        if not self._copy():
            return
        if self._only_trains():
            self._delete("Cut")
        else:
            self._on_selection("Cut", lambda p, refs: arranging.delete(p, _copied(p, refs)))

    def _delete(self, name: str) -> None:
        if not self._timetable.clear_cells():
            self._on_selection(name, arranging.delete)

    def _undo(self) -> None:
        if self._canvas.tool.step_back():
            self._canvas.update()
        else:
            self._document.undo()

    def _paste(self) -> None:
        text = QApplication.clipboard().text()
        if text.lstrip().startswith("{"):
            try:
                self._carry("Paste", project_from_json(parse_json(text.encode(errors="replace"))))
            except InputError as error:
                self._document.refused.emit(f"the clipboard cannot be pasted: {error}")
        elif self._timetable.hasFocus() or "\t" in text:
            self._timetable.paste()
        else:
            self._document.refused.emit(
                "the clipboard holds neither track nor rows of a timetable."
            )

    def _duplicate(self) -> None:
        if self._only_trains():
            self._on_selection("Duplicate", lambda p, refs: repeat(p, ids_of(refs, "train"), 0, 1))
        elif fragment := self._fragment():
            self._carry("Duplicate", fragment)

    def _carry(self, step: str, fragment: Project) -> None:
        if fragment.edges:
            grip = min((node.x, node.y) for node in fragment.nodes)
            self._canvas.use(PlaceTool(self._canvas, step, fragment, grip))

    def _insert(self, step: str, template: Callable[[float], Project]) -> None:
        self._canvas.use(TemplateTool(self._canvas, step, template))

    def _ask_tracks(self, step: str, template: Callable[[int, str], Project]) -> None:
        def take(tracks: str, name: str) -> None:
            made = template(typed_count(tracks, "tracks", _MOST_TRACKS), name)
            self._insert(step, lambda _: made)

        name = next_name("Station", {p.station for p in self._document.project.platforms})
        FormDialog(self._canvas, step, {"&Tracks": "3", "&Name": name}, take).open()

    def _select_all(self) -> None:
        if self._timetable.hasFocus():
            self._timetable.selectAll()
        else:
            self._document.select(arranging.everything(self._document.project))

    def _toggle_buffers(self, project: Project, _: frozenset[Ref]) -> Project:
        ends = self.chosen_ends()
        any_border = any(map(self._canvas.shapes.network.is_border, ends))
        return set_fields(project, "node", ends, kind="buffer" if any_border else None)

    def _place_signals(self) -> None:
        document, project = self._document, self._document.project

        def take(signalled: Project) -> None:
            if added := signalled.signals[len(project.signals) :]:
                chosen = [Ref("signal", signal.id) for signal in added]
                document.apply("Place Signals", lambda _: (signalled, chosen))
            else:
                document.refused.emit("no track is in need of a signal.")

        if len(project.edges) <= _SIGNALLED_AT_ONCE:
            take(place_signals(project))
            return
        start_long_work(
            self._canvas,
            self.reading,
            "Placing signals",
            lambda _: place_signals(project),
            take,
            lambda error: document.refused.emit(str(error)),
        )

    def _repeat(self) -> None:
        names = ids_of(self._document.selection, "train")

        most = max(min(_MOST_COPIES, _MOST_NEW_TRAINS // len(names)), 1)

        def take(minutes: str, copies: str) -> None:
            every_s = 60 * typed_number(minutes, "min")
            if every_s <= 0:
                raise InputError("give a number of minutes above 0.")
            count = typed_count(copies, "copies", most)
            with waiting():
                project = sound_project(repeat(self._document.project, names, every_s, count))
                self._document.apply("Repeat Trains", lambda _: project)

        fields = {"&Every (minutes)": "30", "&Copies": "3"}
        FormDialog(self._canvas, "Repeat Trains", fields, take).open()
