"""The open project: its history, its file, the selection, and what has been derived from it."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary, WeakSet

from PySide6.QtCore import QObject, Signal

from pointwork.editing.history import History
from pointwork.editing.items import Ref, surviving
from pointwork.errors import InputError
from pointwork.gui.state.derived import Derived, derive_all, same_layout
from pointwork.gui.state.story import Story
from pointwork.gui.work.background import Background
from pointwork.interlocking.derive import Interlocking, derive
from pointwork.model.project import Project
from pointwork.model.titles import title_of
from pointwork.plan.plan import Plan
from pointwork.plan.playback.replay import Replay
from pointwork.plan.profile import PROFILES
from pointwork.plan.wording import plan_name

if TYPE_CHECKING:
    from pointwork.analysis.energy import EnergyResult

PLAN_NAMES = ("optimised", "FIFO", "timetable", "energy")
_STEPS_WITH_PLANS = 10  # plans are large

# An edit may also say what is selected afterwards.
Edit = Callable[[Project], Project | tuple[Project, Iterable[Ref]]]


class _Kept(NamedTuple):
    """The plans at one step of the history. Solving again might not give them back."""

    project: Project
    plans: dict[str, Replay]
    showing: str


class Document(QObject):
    opened = Signal()
    edited = Signal()
    changed = Signal()  # after either of those
    saved = Signal()
    refused = Signal(str)
    selection_changed = Signal()
    derived_changed = Signal()
    plan_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.history = History(Project())
        self.path: Path | None = None
        self.selection: frozenset[Ref] = frozenset()
        self.background = Background(self)
        self._on_disk: Project | None = self.project
        self._derived: Derived | None = None
        self._plans: dict[str, Replay] = {}
        self._kept: dict[int, _Kept] = {}  # on either side of a replan, by the project's identity
        self._lately: dict[int, _Kept] = {}  # of the latest steps of any kind
        self._stories: WeakKeyDictionary[Replay, Story] = WeakKeyDictionary()
        self._saving: tuple[Replay, EnergyResult] | None = None
        self._settled: WeakSet[Replay] = WeakSet()
        self._failure: tuple[Project, str] | None = None
        self.showing, self.comparing, self.profile = PLAN_NAMES[0], "", PROFILES[0]

    @property
    def project(self) -> Project:
        return self.history.project

    @property
    def modified(self) -> bool:
        return self.project != self._on_disk

    @property
    def title(self) -> str:
        return title_of(self.project, self.path)

    @property
    def derived(self) -> Derived | None:
        """None until the background has caught up with the latest edit."""
        return self._derived if self._derived and self._derived.project is self.project else None

    @property
    def stem(self) -> str:
        """What files that are made from this project are named after."""
        return self.path.stem if self.path else self.title

    @property
    def plans(self) -> dict[str, Replay]:
        """By name; but only while they are for the project as it stands."""
        known = ((name, self._plans.get(name)) for name in PLAN_NAMES)
        return {name: plan for name, plan in known if plan and plan.source is self.project}

    @property
    def replay(self) -> Replay | None:
        return self.plans.get(self.showing)

    @property
    def story(self) -> Story | None:
        """If the plan on show was replanned here."""
        return self._stories.get(self.replay) if self.replay else None

    @property
    def unsaved_replan(self) -> Replay | None:
        """Solving again would not give it back."""
        replans = (own for own in self.plans.values() if own in self._stories)
        return next((own for own in replans if own not in self._settled), None)

    @property
    def comparable(self) -> dict[str, Replay]:
        """By name, the plans that the one on show can be compared with."""
        rivals = self.story.rivals if self.story else {}
        return rivals | {name: plan for name, plan in self.plans.items() if name != self.showing}

    @property
    def compared(self) -> Replay | None:
        return self.comparable.get(self.comparing) if self.replay else None

    @property
    def saving(self) -> "EnergyResult | None":
        """How the energy plan came about, unless it was opened from a file."""
        known = self._saving
        return known[1] if known and known[0] is self.plans.get("energy") else None

    @property
    def why_no_plan(self) -> str | None:
        """Why solving this project failed, unless another method's plan is on show."""
        if self._failure is None or self._failure[0] is not self.project:
            return None
        return None if self.replay and self.showing != "timetable" else self._failure[1]

    @property
    def baseline(self) -> Plan | None:
        """What an export compares the plan with."""
        other = self.compared or (self.plans.get("FIFO") if self.showing == "optimised" else None)
        return other.plan if other else None

    def interlocking(self) -> Interlocking:
        """For a gesture that cannot wait for the background."""
        if self._derived is not None and same_layout(self._derived.project, self.project):
            return self._derived.interlocking
        return derive(self.project)

    def open(self, project: Project, path: Path | None, saved: bool = True) -> None:
        """`path` is None for a sample or an import, which Save must not overwrite."""
        self.history = History(project)
        self.path, self._on_disk, self._plans = path, project if saved else None, {}
        self.comparing, self._failure, self._kept, self._lately = "", None, {}, {}
        self._announce(frozenset())
        self.opened.emit()

    def apply(self, name: str, edit: Edit) -> bool:
        """One step that can be undone. If the edit refuses, the user is told why."""
        try:
            result = edit(self.project)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        project, selection = (result, self.selection) if isinstance(result, Project) else result
        self._note_plans()
        if self.history.record(name, project):
            self._announce(frozenset(selection))
            self.edited.emit()
        return True

    def apply_with_plan(self, name: str, replay: Replay, story: Story) -> None:
        """One step to the replay's project, which must be a new object, and to its plan."""
        self._keep_plans()
        self.history.add_step(name, replay.source)
        self.showing, self._stories[replay] = plan_name(replay.plan), story
        self._plans = {self.showing: replay}
        self._keep_plans()
        self._announce(self.selection)
        self.edited.emit()

    def undo(self) -> None:
        self._travel(self.history.undo)

    def redo(self) -> None:
        self._travel(self.history.redo)

    def select(self, refs: Iterable[Ref]) -> None:
        if (selection := frozenset(refs)) != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path, self._on_disk = path, self.project
        self.saved.emit()

    def mark_plan_saved(self, replay: Replay) -> None:
        self._settled.add(replay)

    def mark_unsaved(self) -> None:
        self._on_disk = None
        self.saved.emit()

    def note_outcome(self, plan: Plan) -> None:
        """A timetable with conflicts is no plan, so it leaves the reason standing."""
        if plan.objective is None:
            self._failure = self.project, plan.reason or "none was found."
        elif not plan.conflicts:
            self._failure = None

    def note_saving(self, replay: Replay, result: "EnergyResult") -> None:
        self._saving = replay, result

    def add_plans(self, replays: Iterable[Replay], show: str | None = None) -> None:
        self._plans = self.plans | {plan_name(replay.plan): replay for replay in replays}
        if kept := self._kept.get(id(self.project)):
            kept.plans.update(self._plans | kept.plans)
        self.set_view(showing=show)

    def set_view(
        self, showing: str | None = None, comparing: str | None = None, profile: str | None = None
    ) -> None:
        if showing == self.comparing and self.compared:
            comparing = self.showing  # the two change places
        self.showing = showing or self.showing
        self.comparing = self.comparing if comparing is None else comparing
        self.profile = profile or self.profile
        self.plan_changed.emit()

    def _keep_plans(self) -> None:
        self._kept[id(self.project)] = _Kept(self.project, self.plans, self.showing)

    def _note_plans(self) -> None:
        """So that Undo brings back the plan of a long solve, which the next solve would evict."""
        if self.plans.keys() - {"timetable"} and self.why_no_plan is None:
            self._lately.pop(id(self.project), None)
            self._lately[id(self.project)] = _Kept(self.project, self.plans, self.showing)
            self._lately = dict(list(self._lately.items())[-_STEPS_WITH_PLANS:])

    def _travel(self, step: Callable[[], None]) -> None:
        self._note_plans()
        step()
        if kept := self._kept.get(id(self.project)) or self._lately.get(id(self.project)):
            self._plans, self.showing = dict(kept.plans), kept.showing
        self._announce(self.selection)
        self.edited.emit()

    def _announce(self, selection: frozenset[Ref]) -> None:
        project, earlier = self.project, self._derived
        self.selection = surviving(project, selection)
        if project.settings.dynamics:  # its plans say themselves how a train slows down
            self.profile = PROFILES[0]
        for signal in self.changed, self.selection_changed, self.plan_changed:
            signal.emit()
        self.background.start(lambda: derive_all(project, earlier), self._take_derived)

    def _take_derived(self, derived: Derived) -> None:
        self._derived = derived
        self.derived_changed.emit()
