"""The editor of rolling stock, and a train's type."""

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pointwork.editing.items import Ref
from pointwork.editing.trains import new_train
from support.even_stock import open_even
from support.operating_cases import line
from support.projects import train
from support.window_steps import PATIENCE_MS, answer_next_question, control, dismiss_message, focus

RAILCAR = """\
schema: https://railtoolkit.org/schema/rolling-stock.json
schema_version: "2022.05"
trains:
  - {name: even, id: even, formation: [car]}
vehicles:
  - name: car
    id: car
    vehicle_type: multiple unit
    length: 40
    mass: 70
    speed_limit: 120
    tractive_effort: [[0, 90000], [120, 15000]]
"""


@pytest.fixture
def user(qtbot, window, tmp_path):
    return open_even(qtbot, window, tmp_path, line(train("A", "W", "E"), train("B", "W", "E")))


@pytest.fixture
def editor(user):
    """At the type of train A."""
    user.window.document.select([Ref("train", "A")])
    user.keys("Ctrl+T")
    focus(user.qtbot, editor := user.window.stock.editor)
    return editor


def enter(user, editor, title, text):
    editor.inputs[title].setFocus()
    user.keys("Ctrl+A")
    user.type(text)
    user.keys("Return")


def press(button):
    QTest.mouseClick(button, Qt.LeftButton)


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))


def fix_button(user):
    user.derived()
    problems = user.window.problems
    return problems.indexWidget(problems.rows.index(0, 2))


def test_a_change_is_plotted_and_undone_in_one_step(user, editor):
    enter(user, editor, "Mass", "200 t")
    assert user.project.rolling_stock[0].mass_t == 200
    *_, (steepest,) = editor.plot.chart.figure.lines.values()
    assert steepest.rows[0, 1] == pytest.approx(200 * 9.80665 * 0.030)
    user.keys("Ctrl+Z")
    assert editor.inputs["Mass"].text() == "100"
    assert not user.window.document.modified


def test_bad_input_is_refused_with_a_reason(user, editor):
    for title, text, reason in (
        ("Mass", "heavy", 'Mass: "heavy" is not a number'),
        ("Braking", "0", "0.01"),
        ("Name", "freight", 'There is already a type "freight"'),
    ):
        enter(user, editor, title, text)
        assert reason in editor.note.text()
    assert editor.isVisible()
    assert not user.window.document.modified


def test_a_built_in_type_is_changed_only_as_a_copy(user, editor):
    editor.types.setFocus()
    user.keys("Up")
    assert not editor.inputs["Mass"].isEnabled()
    QApplication.clipboard().setText("0\t1")
    editor.effort.setFocus()
    user.keys("Ctrl+V")
    assert "is built in" in editor.note.text()
    press(editor.buttons["Duplicate"])
    user.type("ore")
    user.keys("Return")
    press(editor.buttons["Add"])
    own = [(stock.id, stock.mass_t) for stock in user.project.rolling_stock]
    assert own == [("even", 100), ("ore", 1400), ("new type", 150)]


def test_the_effort_is_pasted_typed_and_thinned(user, editor):
    QApplication.clipboard().setText("0\t200\n100\t50\n")
    editor.effort.setFocus()
    user.keys("Ctrl+V")
    for column, text in enumerate(("40", "180")):
        user.click_cell(editor.effort, 2, column)
        user.type(text)
        user.keys("Return")
    assert user.project.rolling_stock[0].tractive_effort == ((0, 200), (40, 180), (100, 50))
    user.click_cell(editor.effort, 0, 0)
    user.keys("Del")
    assert user.project.rolling_stock[0].tractive_effort == ((40, 180), (100, 50))


def test_trains_follow_a_new_name_and_are_told_of_a_deletion(user, editor):
    enter(user, editor, "Name", "freigt")
    assert [own.rolling_stock for own in user.project.trains] == ["freigt"] * 2
    asked = answer_next_question(editor, "Delete")
    press(editor.buttons["Delete"])
    assert '2 trains: "A" and "B"' in asked[0]
    assert len(user.derived().errors) == 2
    press(fix_button(user))
    assert [own.rolling_stock for own in user.project.trains] == ["freight"] * 2


def test_a_dropped_file_is_imported_beside_a_namesake(qtbot, user, tmp_path):
    (path := tmp_path / "railcar.yaml").write_text(RAILCAR)
    with qtbot.waitSignal(user.window.document.edited, timeout=PATIENCE_MS):
        drop(user.window, path)
    assert [(s.id, s.mass_t) for s in user.project.rolling_stock] == [("even", 100), ("even 2", 70)]
    assert user.window.stock.editor.inputs["Name"].text() == "even 2"
    path.write_text(RAILCAR.replace("mass: 70", "mass: much"))
    drop(user.window.stock.editor, path)
    assert "railcar.yaml cannot be imported" in dismiss_message(qtbot, user.window)


def test_a_file_dropped_on_the_welcome_view_starts_a_project(qtbot, window, tmp_path):
    (path := tmp_path / "railcar.yaml").write_text(RAILCAR)
    with qtbot.waitSignal(window.document.edited, timeout=PATIENCE_MS):
        drop(window, path)
    assert window.commands["save"].isEnabled()
    assert window.document.project.rolling_stock[0].id == "even"


def test_the_type_is_chosen_typed_and_copied(user):
    window, table = user.window, user.window.timetable
    window.document.select([Ref("train", "A")])
    QTest.keyClick(control(window, "Stock type"), Qt.Key_Up)
    user.click_cell(table, 1, [c.title for c in table.rows.columns].index("Stock type"))
    user.type("Intercity")
    user.keys("Return")
    window.document.select([Ref("train", "A")])
    user.keys("Ctrl+X", "Ctrl+V")
    types = [(own.id, own.rolling_stock) for own in user.project.trains]
    assert types == [("B", "intercity"), ("A", "freight")]
    assert new_train(user.project).rolling_stock == "freight"


def test_a_curve_is_set_and_made_straight(user):
    user.window.document.select([Ref("edge", "A-B")])
    radii = []
    for text in "400", "5", " ":
        user.set_field("Curve radius", text)
        radii += [edge.radius_m for edge in user.project.edges if edge.id == "A-B"]
    assert radii == [400, 400, None]


@pytest.mark.parametrize(("permille", "fix"), [(100, "Use regional"), (450, "Dynamics Off")])
def test_a_stall_has_a_fix_that_helps(qtbot, window, tmp_path, permille, fix):
    # Per tonne, even pulls 0.5 kN and regional 1.13 kN. 100 per mille takes 0.98 kN.
    user = open_even(qtbot, window, tmp_path, line(train("A", "W", "E")))
    window.document.select(Ref("edge", edge.id) for edge in user.project.edges)
    user.set_field("Gradient", str(permille))
    assert fix_button(user).text() == fix
    press(fix_button(user))
    assert not user.derived().errors
