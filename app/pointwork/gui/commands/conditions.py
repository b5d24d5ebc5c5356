"""What a command can need in order to be enabled, and whether each need is met."""

from pointwork.editing.items import ids_of, surviving
from pointwork.gui.state.document import PLAN_NAMES, Document

NEEDING_A_PLAN = ("plan", "planned trains", "driven plan", "two plans", *PLAN_NAMES)


def conditions(document: Document, working: bool, opened: bool, **more: bool) -> dict[str, bool]:
    """By the names in the table of commands. `working` is false at the welcome view.

    `more` has the conditions that the document does not know.
    """
    project, history = document.project, document.history
    chosen = surviving(project, document.selection)  # not a later period's run
    kinds = {ref.kind for ref in chosen}
    at_work = {
        "project": True,
        "track": project.edges,
        "trains": project.trains,
        "items": project.nodes or project.trains,
        "selection": kinds,
        "one item": len(chosen) == 1,
        "chosen track": kinds - {"train"},
        "signals": "signal" in kinds,
        "chosen trains": "train" in kinds,
        "one chosen train": "train" in kinds and len(ids_of(document.selection, "train")) == 1,
        "planned trains": "train" in kinds and document.replay,
        "two trains": len(project.trains) > 1,
        "undo": history.undo_name,
        "redo": history.redo_name,
        "plan": document.replay,
        "constant speed": not project.settings.dynamics,
        "driven plan": document.replay and project.settings.dynamics,
        "two plans": document.replay and document.comparable,
        **more,
        **{name: name in document.plans for name in PLAN_NAMES},
    }
    always = {"nothing": True, "opened": opened}
    return {name: working and bool(met) for name, met in at_work.items()} | always
