"""The steps of docs/tutorial.md, for its test and for its pictures. A grid square is 20 units."""

from PySide6.QtCore import QUrl

from support.window_steps import PATIENCE_MS

WEST, EAST = (-440, 0), (440, 0)
CLEAR_OF_TRACK = 0, -100
FREIGHT, LOCAL = 0, 1  # rows of the timetable


def draw_track(user):
    user.draw(WEST, EAST)
    user.draw((-160, 0), (-120, 40), (120, 40), (160, 0))


def add_platforms(user):
    user.keys("P")
    user.drag((-60, 0), (60, 0))
    user.fill_form("Midway")
    user.drag((-60, 40), (60, 40))
    user.fill_form()


def place_signals(user):
    user.keys("Shift+S", "V", "1")
    user.click(CLEAR_OF_TRACK)
    user.derived()


def add_trains(user):
    user.keys("0", "N")
    user.click(WEST, EAST)
    user.click(EAST, WEST, (0, 0))
    user.keys("V")
    type_in(user, FREIGHT, {"Train": "Freight", "Speed (km/h)": "60", "Length (m)": "750"})
    type_in(user, LOCAL, {"Train": "Local", "Entry": "8:01"})
    user.click(CLEAR_OF_TRACK)
    await_plans(user)


def show_conflicts(user):
    user.keys("F8")
    user.window.docks.bring_up("Conflicts")


def compare_with_fifo(user):
    user.keys("F6", "C")
    user.window.docks.bring_up("Results")


def ask_why(user):
    window = user.window
    user.keys("C")
    window.docks.bring_up("Timetable")
    user.click_cell(window.timetable, FREIGHT, 0)
    window.docks.bring_up("Why")
    window.why.anchorClicked.emit(QUrl("hold:0"))


def save(user, path):
    write(user, "Ctrl+S", path)


def export_diagram(user, path):
    write(user, "Ctrl+E", path)


def write(user, keys, path):
    user.window.filing.dialogs.target = lambda *_: path
    user.keys(keys)
    user.qtbot.waitUntil(path.exists, timeout=PATIENCE_MS)


def lengthen_the_local(user):
    type_in(user, LOCAL, {"Length (m)": "750"})
    await_plans(user)


def type_in(user, row, cells):
    table = user.window.timetable
    for heading, text in cells.items():
        user.click_cell(table, row, [c.heading for c in table.rows.columns].index(heading))
        user.type(text)
        user.keys("Return")


def await_plans(user):
    """Solve as I Edit makes them."""
    document = user.window.document
    wanted = {"optimised", "FIFO", "timetable"}
    user.qtbot.waitUntil(lambda: wanted <= document.plans.keys(), timeout=PATIENCE_MS)
