"""Every command of the window, as data. Menus, toolbars and shortcuts are built from this."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import qtawesome
from PySide6.QtGui import QAction, QActionGroup, QIcon, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from pointwork.gui.commands.conditions import NEEDING_A_PLAN

_Key = QKeySequence.StandardKey


class Command(NamedTuple):
    name: str
    text: str
    shortcut: str | QKeySequence.StandardKey = ""  # several are joined by "; "
    icon: str = ""
    needs: str = "project"  # the condition under which it is enabled
    group: str = ""  # makes it a check mark; of those in one group, one is checked

    def sequences(self) -> list[QKeySequence]:
        if isinstance(self.shortcut, str):
            return [QKeySequence(key) for key in self.shortcut.split("; ") if key]
        return QKeySequence.keyBindings(self.shortcut)


class Menu(NamedTuple):
    text: str
    entries: "list[Command | Menu | None]"


SOLVE_SETTINGS = Command("solve_settings", "So&lve Settings…", icon="tune")
THEMES = Menu("&Theme", [
    Command("theme_system", "As the &System", needs="nothing", group="theme"),
    Command("theme_light", "&Light", needs="nothing", group="theme"),
    Command("theme_dark", "&Dark", needs="nothing", group="theme"),
])  # fmt: skip
HELP = Menu("&Help", [
    Command("manual", "&Manual", _Key.HelpContents, "book-open-outline", "nothing"),
    Command("tutorial", "&Tutorial", icon="school-outline", needs="nothing"),
    Command("shortcuts", "&Keyboard Shortcuts", icon="keyboard-outline", needs="nothing"),
    None,
    Command("about", "&About Pointwork", needs="nothing"),
])  # fmt: skip

MENUS = [
    Menu("&File", [
        Command("new", "&New", _Key.New, "file-outline", "nothing"),
        Command("open", "&Open…", _Key.Open, "folder-open-outline", "nothing"),
        Menu("Open &Recent", []),
        Command("welcome", "Sa&mples", "Ctrl+Shift+O", "view-grid-outline", "opened"),
        None,
        Command("save", "&Save", _Key.Save, "content-save-outline", "opened"),
        Command("save_as", "Save &As…", "Ctrl+Shift+S", needs="opened"),
        Menu("&Import", [
            Command("import_layout", "&Layout from OpenStreetMap, railML, RailJSON or GTFS…",
                    needs="nothing"),
            Command("import_timetable", "&Timetable…", "Ctrl+I", needs="track"),
            Command("import_stock", "Rolling &Stock…"),
            None,
            Command("import_report", "Show the &Report", needs="imported"),
        ]),
        Menu("&Export", [
            Command("export_diagram", "&Diagram…", "Ctrl+E", needs="plan"),
            Command("export_layout", "&Layout…", "Ctrl+Shift+E", needs="track"),
            Command("export_animation", "&Animation…", "Ctrl+Shift+A", needs="plan"),
            Command("export_results", "&Results…", "Ctrl+Shift+R", needs="plan"),
            Command("export_report", "Re&port…", "Ctrl+P", needs="plan"),
            Command("export_advice", "Dri&ving Advice…", needs="driven plan"),
            Command("export_interlocking", "&Interlocking Table…", "Ctrl+Shift+I", needs="track"),
            None,
            Command("export_infrastructure", "In&frastructure…", needs="track"),
            Command("export_timetable", "&Timetable…", needs="trains"),
            Command("export_milp", "&MILP…", needs="trains"),
        ]),
        None,
        Command("settings", "&Project Settings", "Ctrl+,", "cog-outline"),
        Command("rolling_stock", "Ro&lling Stock…", "Ctrl+T", "train-car"),
        Command("quit", "&Quit", "Ctrl+Q", needs="nothing"),
    ]),
    Menu("&Edit", [
        Command("undo", "&Undo", _Key.Undo, "undo", "undo"),
        Command("redo", "&Redo", _Key.Redo, "redo", "redo"),
        None,
        Command("cut", "Cu&t", _Key.Cut, "content-cut", "selection"),
        Command("copy", "&Copy", _Key.Copy, "content-copy", "selection"),
        Command("paste", "&Paste", _Key.Paste, "content-paste"),
        Command("duplicate", "Dup&licate", "Ctrl+D", "content-duplicate", "selection"),
        Command("delete", "&Delete", "Del; Backspace", "delete-outline", "selection"),
        Command("select_all", "Select &All", _Key.SelectAll, needs="items"),
        None,
        Command("rename", "Re&name", "F2", needs="one item"),
        Command("flip", "Flip &Signal", "X", "swap-horizontal", "signals"),
        Command("buffer", "&Border or Buffer Stop", "B", needs="ends"),
        Command("mirror_x", "&Mirror Left to Right", "M", "flip-horizontal", "chosen track"),
        Command("mirror_y", "Mirror T&op to Bottom", "Shift+M", "flip-vertical", "chosen track"),
        Command("make_schematic", "Make Sc&hematic", "Ctrl+Shift+C", needs="track"),
        Command("open_ends", "Open Outer &Ends", needs="track"),
        None,
        Command("find", "&Find", _Key.Find, "magnify"),
    ]),
    Menu("&Tools", [
        Command("select", "&Select", "V", "cursor-default-outline", group="tool"),
        Command("track", "&Track", "T", "vector-polyline", group="tool"),
        Command("signal", "Si&gnal", "S", "traffic-light-outline", group="tool"),
        Command("platform", "&Platform", "P", "bench-back", group="tool"),
        Command("joint", "&Joint", "J", "align-vertical-center", group="tool"),
        Command("train", "Trai&n", "N", "train", group="tool"),
    ]),
    Menu("&Insert", [
        Command("loop", "&Loop", "Ctrl+1"),
        Command("crossover", "&Crossover", "Ctrl+2"),
        Command("station", "&Station…", "Ctrl+3"),
        Command("terminus", "&Terminus…", "Ctrl+4"),
        None,
        Command("place_signals", "&Place Signals", "Shift+S", "auto-fix", "track"),
        Command("repeat", "&Repeat Trains…", "Ctrl+R", "repeat", "chosen trains"),
    ]),
    Menu("&Rules", [
        Command("connection", "Add &Connection…", "Ctrl+K", needs="two trains"),
        Command("closure", "Close &Track…", "Ctrl+Shift+K", needs="track"),
        Command("speed_limit", "&Limit Speed…", "Ctrl+L", needs="track"),
        None,
        Command("pin_route", "Pin &Route", "Ctrl+5", "pin-outline", "planned trains"),
        Command("pin_platforms", "Pin &Platforms…", "Ctrl+6", needs="one chosen train"),
        Command("pin_order", "Pin &Order…", "Ctrl+7", needs="two trains"),
        Command("unpin", "&Unpin", "Ctrl+U", "pin-off-outline", "chosen trains"),
    ]),
    Menu("&Plan", [
        Command("solve", "&Solve", "F5", "lightning-bolt", "trains"),
        Command("stop", "S&top Solving", "Shift+F5", "stop", "solving"),
        SOLVE_SETTINGS,
        Command("automatic", "Solve as I &Edit", "Ctrl+Shift+F5", group="automatic"),
        Command("dynamics", "Tr&ain Dynamics", "Ctrl+Shift+D", group="dynamics"),
        None,
        Command("show_optimised", "&Optimised Plan", "F6", needs="optimised", group="plan"),
        Command("show_FIFO", "&FIFO Plan", "F7", needs="FIFO", group="plan"),
        Command("show_timetable", "Timetable &Conflicts", "F8", needs="timetable", group="plan"),
        Command("show_energy", "Ener&gy Plan", "F9", needs="energy", group="plan"),
        Command("compare", "Co&mpare Two Plans", "C", needs="two plans", group="compare"),
        None,
        Command("open_plan", "Ope&n Plan…", "F3", needs="trains"),
        Command("save_plan", "Sa&ve Plan…", "Shift+F3", needs="plan"),
    ]),
    Menu("Play&back", [
        Command("play", "&Play", "Space", "play", "plan"),
        Command("step", "&Step", ".", "chevron-right", "plan"),
        Command("step_back", "Step &Back", ",", "chevron-left", "plan"),
        Command("next_event", "&Next Event", "]; Ctrl+Right", "skip-next", "plan"),
        Command("previous_event", "P&revious Event", "[; Ctrl+Left", "skip-previous", "plan"),
        None,
        Command("faster", "&Faster", "+", needs="plan"),
        Command("slower", "S&lower", "-", needs="plan"),
        None,
        Command("profile_stop", "S&top at Signals", "W", needs="constant speed", group="profile"),
        Command("profile_slow", "Slow &Down Instead of Stopping", "Shift+W",
                needs="constant speed", group="profile"),
    ]),
    Menu("&What If", [
        Command("hold_train", "&Hold Train…", "Ctrl+Shift+H", "hand-back-right", "plan"),
        Command("long_dwell", "Long &Dwell…", needs="plan"),
        Command("late_entry", "Late &Entry…", needs="plan"),
        None,
        Command("close_now", "&Close Track from Now…", "Ctrl+Shift+T", "boom-gate", "plan"),
        Command("slow_running", "&Slow Running from Now…", needs="plan"),
        None,
        Command("withdraw", "&Withdraw All", needs="pending"),
        Command("replan", "&Replan", "F4", "source-branch", "plan"),
        Command("replan_settings", "Replan Se&ttings…"),
    ]),
    Menu("&Analyse", [
        Command("save_energy", "Save &Energy…", "Ctrl+G", "leaf", "trains"),
        Command("energy_curve", "Energy C&urve…", "Ctrl+Shift+G", needs="trains"),
        Command("run_train", "&Run Train on a Path File…"),
        None,
        Command("capacity", "&Capacity…", "Ctrl+Shift+P", needs="plan"),
        Command("live_control", "Run &Live Control…", "Ctrl+Shift+L", needs="trains"),
        None,
        Command("study", "&Study…", "Ctrl+Shift+M", "dice-multiple-outline", "track"),
        Command("compare_solvers", "Co&mpare Solvers…", needs="track"),
    ]),
    Menu("&View", [
        Command("zoom_in", "Zoom &In", _Key.ZoomIn, "magnify-plus-outline"),
        Command("zoom_out", "Zoom &Out", _Key.ZoomOut, "magnify-minus-outline"),
        Command("fit", "&Fit Layout", "F", "fit-to-screen-outline"),
        None,
        Menu("O&verlay", [
            Command("overlay_none", "&None", "0", group="overlay"),
            Command("overlay_circuits", "Track &Circuits", "1", group="overlay"),
            Command("overlay_blocks_right", "Block Sections to the &Right", "2", group="overlay"),
            Command("overlay_blocks_left", "Block Sections to the &Left", "3", group="overlay"),
            Command("overlay_moves", "&Moves at Switches", "4", group="overlay"),
        ]),
        THEMES,
        Menu("&Panels", []),
        Command("reset_panels", "&Reset Panels"),
    ]),
    HELP,
]  # fmt: skip

_DURING_GESTURES = ("undo", "redo", "zoom_in", "zoom_out", "fit")


def icon(name: str) -> QIcon:
    """Drawn from a font, so crisp at any size, in the colours of the current palette."""
    result: QIcon = qtawesome.icon(f"mdi6.{name}")
    return result


class Actions(dict[str, QAction]):
    """The window's actions by name, put into its menu bar."""

    def __init__(
        self,
        window: QMainWindow,
        handlers: Mapping[str, Callable[[], object]],
        menus: Sequence[Menu] = MENUS,
        end_gesture: Callable[[], None] = lambda: None,
    ) -> None:
        super().__init__()
        self._end_gesture = end_gesture
        self.menus: dict[str, QMenu] = {}
        self._commands: list[Command] = []
        self._groups: dict[str, QActionGroup] = {}
        for menu in menus:
            self._fill(window.menuBar().addMenu(menu.text), menu, handlers)
        for group in self._groups.values():
            group.setExclusive(len(group.actions()) > 1)
        self.paint_icons()

    def enable(self, conditions: Mapping[str, bool]) -> None:
        for command in self._commands:
            self[command.name].setEnabled(conditions[command.needs])

    def paint_icons(self) -> None:
        qtawesome.reset_cache()
        for command in self._commands:
            if command.icon:
                self[command.name].setIcon(icon(command.icon))

    def _fill(
        self, widget: QMenu, menu: Menu, handlers: Mapping[str, Callable[[], object]]
    ) -> None:
        self.menus[menu.text.replace("&", "")] = widget
        for entry in menu.entries:
            if entry is None:
                widget.addSeparator()
            elif isinstance(entry, Menu):
                self._fill(widget.addMenu(entry.text), entry, handlers)
            else:
                self._add(widget, entry, handlers[entry.name])

    def _add(self, menu: QMenu, command: Command, handler: Callable[[], object]) -> None:
        action = self[command.name] = menu.addAction(command.text)
        self._commands.append(command)
        action.setShortcuts(command.sequences())
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(f"{action.toolTip()} ({keys})" if keys else action.toolTip())
        if command.group:
            action.setCheckable(True)
            self._groups.setdefault(command.group, QActionGroup(menu)).addAction(action)
        # Ending a gesture is an edit, after which there is no plan.
        if command.name not in _DURING_GESTURES and command.needs not in NEEDING_A_PLAN:
            action.triggered.connect(lambda _=False: self._end_gesture())
        action.triggered.connect(lambda _=False: handler())
