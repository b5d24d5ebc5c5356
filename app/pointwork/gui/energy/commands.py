"""Save Energy, the curve of energy against delay, and the export of driving advice."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from threading import Event
from typing import Any, TypeVar

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from pointwork.analysis import energy
from pointwork.analysis.energy import EnergyResult
from pointwork.analysis.energy.saving import DEFAULT_SUBSECTIONS, MOST_DELAY_S, MOST_SUBSECTIONS
from pointwork.editing.values import number_text, set_settings
from pointwork.errors import quoted, sentence
from pointwork.formats.files import write_atomically
from pointwork.formats.reports.result_files import table_csv
from pointwork.gui.energy.curve_view import EnergyCurve
from pointwork.gui.export.commands import CSV, STILLS, Exporting
from pointwork.gui.export.kinds import STILL_FORMATS, format_of
from pointwork.gui.look import Look
from pointwork.gui.pictures import encode, figure_picture
from pointwork.gui.state.dispatcher import Dispatcher, replay_of
from pointwork.gui.state.document import Document
from pointwork.gui.theme import LIGHT
from pointwork.gui.widgets.focus import finish_typing
from pointwork.gui.widgets.form_dialog import FormDialog
from pointwork.gui.widgets.messages import ask, tell
from pointwork.gui.widgets.typed import typed_count, typed_within
from pointwork.gui.work.background import Background
from pointwork.gui.work.long_work import start_long_work
from pointwork.model.built_in_stock import DEFAULT_STOCK
from pointwork.plan.plan import Plan
from pointwork.plan.playback.replay import Replay
from pointwork.plan.tables import Table
from pointwork.plan.wording import plan_name

T = TypeVar("T")

# Of the longest delay. They crowd at the start, where the curve is steepest.
_CURVE_SHARES = (0, 0.05, 0.1, 0.2, 0.4, 0.6, 1)


class EnergyCommands:
    def __init__(
        self,
        window: QWidget,
        document: Document,
        dispatcher: Dispatcher,
        exporting: Exporting,
        look: Look,
        shown: Callable[[], None],
    ) -> None:
        """`shown` is called when a new energy plan is on show."""
        self._window, self._document, self._dispatcher = window, document, dispatcher
        self._exporting, self._look, self._shown = exporting, look, shown
        self._delay_s, self._longest_s = energy.DEFAULT_DELAY_S, 300.0
        self._subsections = DEFAULT_SUBSECTIONS
        self.background = Background(window)
        document.changed.connect(self.background.drop)

    def handlers(self) -> dict[str, Callable[[], object]]:
        return {
            "save_energy": self._ask_delay,
            "energy_curve": self._ask_longest,
            "export_advice": self._export_advice,
        }

    def _ask_delay(self) -> None:
        def take(text: str, subsections: str) -> None:
            delay_s = typed_within(text or "0", "a delay", "s", 0, MOST_DELAY_S)
            self._subsections = typed_count(subsections, "subsections", MOST_SUBSECTIONS)
            self._save(delay_s, self._base())

        if self._has_dynamics():
            fields = {
                "&Allowed delay (s)": number_text(self._delay_s),
                "&Subsections": str(self._subsections),
            }
            text = (
                "Trains keep their routes and their order, and use the slack in the timetable. "
                "Each may also arrive this much later, but crosses a border no slower. "
                "More subsections of a block section are finer and slower."
            )
            FormDialog(self._window, "Save Energy", fields, take, text=text + self._stock()).open()

    def _ask_longest(self) -> None:
        def take(text: str, subsections: str) -> None:
            self._longest_s = typed_within(text, "a delay", "s", 1, MOST_DELAY_S)
            self._subsections = typed_count(subsections, "subsections", MOST_SUBSECTIONS)
            delays_s = sorted({float(round(share * self._longest_s)) for share in _CURVE_SHARES})
            work = partial(energy.energy_curve, self._document.project, self._base(), delays_s)
            self._start(f"Saving energy at {len(delays_s)} delays", work, self._show_curve)

        if self._has_dynamics():
            fields = {
                "&Longest delay (s)": number_text(self._longest_s),
                "&Subsections": str(self._subsections),
            }
            FormDialog(
                self._window, "Energy Curve", fields, take, text=self._stock().strip()
            ).open()

    def _stock(self) -> str:
        """Energy depends on it more than on anything, and a train has one without asking."""
        names = [t.id for t in self._document.project.trains if t.rolling_stock is None]
        text = f"\n\nWith no stock type, these run as {DEFAULT_STOCK}: {quoted(names)}."
        return text * bool(names)

    def _has_dynamics(self) -> bool:
        finish_typing()
        if self._document.project.settings.dynamics:
            return True
        text = (
            "Energy follows from how trains accelerate and brake. Their running times will change, "
            "and they are dispatched again. This can be undone."
        )
        answer = ask(self._window, "Switch the train dynamics on?", text, "Switch On", "Cancel")
        return answer == "Switch On" and self._document.apply(
            "Change Train dynamics", partial(set_settings, dynamics=True)
        )

    def _base(self) -> Plan | None:
        """The plan whose routes and orders are kept. With none, the trains are dispatched first."""
        document = self._document
        if document.showing == "energy" and document.saving:
            return document.saving.fastest_plan
        names = ("FIFO", "optimised") if document.showing == "FIFO" else ("optimised",)
        replay = next(filter(None, map(document.plans.get, names)), None)
        return replay.plan if replay else None

    def _start(self, text: str, work: Callable[..., T], done: Callable[[T], None]) -> None:
        dispatcher, cancel = self._dispatcher, Event()
        dispatcher.stand_by()
        limit_s = dispatcher.time_limit_s
        options: dict[str, Any] = {
            "solver": dispatcher.solver,
            "time_limit": limit_s,
            "seed": dispatcher.seed,
            "subsections": self._subsections,
        }
        if dispatcher.method != "none":
            options["method"] = dispatcher.method

        def run(tell_share: Callable[[float], None]) -> T:
            return work(
                progress=lambda progress: tell_share(min(progress.elapsed_s / limit_s, 0.99)),
                cancel=cancel,
                **options,
            )

        start_long_work(self._window, self.background, text, run, done, self._refuse, cancel)

    def _save(self, delay_s: float, base: Plan | None, known: EnergyResult | None = None) -> None:
        project, self._delay_s = self._document.project, delay_s

        def work(**options: Any) -> tuple[EnergyResult, Replay | None, Replay | None]:
            result = known or energy.save_energy(project, base, allowed_delay_s=delay_s, **options)
            # It must not take the place of the plan that it came from, even if it saves nothing.
            plan = replace(result.plan, method="energy")
            return result, replay_of(project, plan), replay_of(project, result.fastest_plan)

        text = "Saving energy" if base else "Dispatching, and then saving energy"
        self._start(text, work, lambda outcome: self._show(*outcome))

    def _show(self, result: EnergyResult, replay: Replay | None, fastest: Replay | None) -> None:
        document = self._document
        if result.energy_mj is None or replay is None:
            self._refuse(result.plan.reason)
            return
        if fastest and plan_name(fastest.plan) not in document.plans:
            document.add_plans([fastest])
        document.note_saving(replay, result)
        self._dispatcher.show(replay.plan, replay)
        self._shown()
        if result.warnings:
            document.refused.emit(result.warnings[-1])

    def _refuse(self, reason: object) -> None:
        tell(self._window, "No energy can be saved.", sentence(str(reason or "there is no plan.")))

    def _show_curve(self, results: Sequence[EnergyResult]) -> None:
        if not (found := [result for result in results if result.energy_mj is not None]):
            self._refuse(results[0].plan.reason if results else None)
            return
        for earlier in self._window.findChildren(EnergyCurve):
            earlier.close()
        known = {result.allowed_delay_s: result for result in found}
        curve = EnergyCurve(self._window, self._document, self._look, found)
        curve.view.picked.connect(
            lambda s: self._save(min(s, MOST_DELAY_S), found[0].fastest_plan, known.get(s))
        )
        curve.export.clicked.connect(lambda: self._export_curve(curve))
        curve.show()

    def _export_curve(self, curve: EnergyCurve) -> None:
        project = self._document.project

        def write(path: Path) -> None:
            if (kind := format_of(path, (*STILL_FORMATS, "csv"))) == "csv":
                write_atomically(path, table_csv(project, _curve_table(curve.results)))
                return
            summary = f"Flat out, the trains need {curve.results[0].fastest_energy_mj:.1f} MJ"
            picture = figure_picture(self._document.title, summary, curve.figure(LIGHT))
            write_atomically(path, encode(picture._replace(credit=project.attribution), kind))

        self._exporting.export("Energy Curve", [*STILLS, CSV], write)

    def _export_advice(self) -> None:
        if replay := self._document.replay:

            def prepare(*_: object) -> bytes:
                return table_csv(replay.project, energy.advice_table(replay.project, replay.plan))

            self._exporting.export_prepared("Driving Advice", [CSV], prepare, write_atomically)


def _curve_table(results: Sequence[EnergyResult]) -> Table:
    return Table(
        ("Allowed delay (s)", "Energy (MJ)", "Saving (%)"),
        [
            (own.allowed_delay_s, round(own.energy_mj or 0.0, 2), round(own.saving_percent, 1))
            for own in results
        ],
    )
