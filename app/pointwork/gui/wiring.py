"""How the window's panels answer one another."""

from functools import partial
from typing import TYPE_CHECKING

from pointwork.editing.items import Ref
from pointwork.editing.text.train_columns import with_labels
from pointwork.gui.commands.context_menu import show_context_menu
from pointwork.gui.widgets.messages import tell

if TYPE_CHECKING:
    from pointwork.gui.window import Window


def connect_panels(window: "Window") -> None:
    document, canvas, docks = window.document, window.canvas, window.docks

    def show_comparison() -> None:
        if document.compared:
            docks.bring_up("Results")

    def leave_why() -> None:
        if any(ref.kind != "train" for ref in document.selection):
            docks["Inspector"].raise_()

    def report_refusal(text: str) -> None:
        if window.dispatcher.asked:
            docks.bring_up("Problems")
            tell(window, "This cannot be solved.", with_labels(text))

    def reveal(refs: frozenset[Ref]) -> None:
        canvas.reveal(refs)
        canvas.setFocus()
        if any(ref.kind == "train" for ref in refs):
            docks.bring_up("Timetable")

    window.timetable.import_requested.connect(window.importing.pasted_timetable)
    window.importing.redrawn.connect(canvas.fit)
    window.importing.trains_read.connect(partial(docks.bring_up, "Timetable"))
    # An overlay hides the trains.
    window.commands["play"].triggered.connect(window.commands["overlay_none"].trigger)
    window.what_if.shown.connect(partial(docks.bring_up, "Changes"))
    window.what_if.shown.connect(window.commands["overlay_none"].trigger)
    document.refused.connect(window.notice.say)
    document.changed.connect(window.notice.hide)
    canvas.train_clicked.connect(partial(docks.bring_up, "Why"))
    document.selection_changed.connect(leave_why)
    window.playback.comparing.activated.connect(show_comparison)
    window.commands["compare"].triggered.connect(show_comparison)
    canvas.hint_changed.connect(lambda: window.hint.setText(canvas.tool.hint()))
    context_menu = partial(show_context_menu, window, window.commands, document)
    canvas.menu_requested.connect(context_menu)
    window.timetable.menu_requested.connect(context_menu)
    window.rules.chosen.connect(document.select)
    window.problems.rule_chosen.connect(window.rules.show_rule)
    window.problems.rule_chosen.connect(lambda: docks.bring_up("Rules"))
    window.problems.chosen.connect(canvas.reveal)
    window.finder.found.connect(reveal)
    window.dispatcher.refused.connect(report_refusal)
    for table in window.routes, window.interlocking:
        table.lit.connect(canvas.light_route)
    for title, counted in (
        ("Conflicts", window.conflicts.counted),
        ("Rules", window.rules.counted),
        ("Routes", window.routes.counted),
        ("Interlocking", window.interlocking.counted),
        ("Problems", window.problems.counted),
    ):
        counted.connect(partial(docks.show_count, title))


def show_energy(window: "Window") -> None:
    for title in "Results", "Speed":
        window.docks.bring_up(title)
