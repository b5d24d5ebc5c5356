from pointwork.cli import progress
from pointwork.cli.commands import run
from support.projects import CASES


def test_a_long_solve_logs_its_progress_apart_from_the_result(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_S", 0)
    assert run(["solve", str(CASES / "station.json"), "--time-limit", "50"]) == 0
    out, err = capsys.readouterr()
    assert err.startswith("Solving, ")
    assert "of at most 50 s" in err
    assert "Solving" not in out
