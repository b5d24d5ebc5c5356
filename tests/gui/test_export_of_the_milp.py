from support.projects import CASES


def test_the_milp_is_exported_from_the_menu(window, qtbot, tmp_path):
    window.filing.open(CASES / "meet.json")
    qtbot.waitUntil(window.commands["export_milp"].isEnabled)
    window.filing.dialogs.target = lambda *_: tmp_path / "meet.lp"
    window.commands["export_milp"].trigger()
    qtbot.waitUntil((tmp_path / "meet.lp").exists, timeout=30_000)
    assert "y_train0_train1" in (tmp_path / "meet.lp").read_text()
