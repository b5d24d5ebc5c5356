"""`pointwork study` with real processes: local ones, a Dask cluster, and kills."""

import csv
import json
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from statistics import fmean

import psutil
import pytest

import pointwork
from pointwork.analysis.study import processes
from pointwork.analysis.study.design import Outcome, Solved, Study, failed
from pointwork.analysis.study.distributions import distribution
from pointwork.analysis.study.execution import run_study
from pointwork.analysis.study.journal import open_journal
from pointwork.analysis.study.options import StudyOptions
from pointwork.analysis.study.scenarios import prepared, scenario
from pointwork.analysis.study.summary import Tally
from pointwork.dispatch.engines.processes import spawning
from support.commands import command, written
from support.projects import CASES, ROOT

LOOP = ROOT / "sample_layouts" / "passing_loop.json"
FIXED = CASES / "fixed_entry_infeasible.json"
SMALL = LOOP, "--runs", 8, "--seed", 5, "--time-limit", 120, "--json"
FIFO = LOOP, "--method", "fifo", "--json"


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def results(path):
    keys = "scenario", "method", "draw", "status"
    return {tuple(row[key] for key in keys): float(row["objective"]) for row in rows(path)}


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def lines(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    return True


@contextmanager
def started(*arguments):
    words = [sys.executable, "-m", *map(str, arguments)]
    with psutil.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def design(path, **options):
    delay = distribution("exp:120", 0.5, "--delay")
    projects = (prepared(pointwork.load(path)),)
    return Study(projects=projects, seed=0, delay=delay, dwell=delay, **options)


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "one.csv"
    outcome = command("study", *SMALL, "--jobs", 1, "-o", path)
    assert outcome.json["variants"][0]["methods"]["auto"]["counts"]["optimal"] == 8
    return path, outcome.json


def test_two_workers_give_what_one_gives(alone, tmp_path):
    before = psutil.Process().children()
    assert command("study", *SMALL, "--jobs", 2, "-o", tmp_path / "two.csv").status == 0
    assert results(tmp_path / "two.csv") == pytest.approx(results(alone[0]), abs=0.01)
    assert set(psutil.Process().children()) <= set(before)


def test_a_dask_cluster_gives_what_one_worker_gives_and_may_lose_one(alone, tmp_path):
    card, path = tmp_path / "scheduler.json", tmp_path / "dask.csv"
    local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"

    def address():
        with suppress(OSError, ValueError):
            return json.loads(card.read_text())["address"]

    with ExitStack() as stack:
        stack.enter_context(
            started("dask", "scheduler", *local, "--port", 0, "--scheduler-file", card)
        )
        options = "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path
        workers = [
            stack.enter_context(started("dask", "worker", until(address), *local, *options))
            for _ in range(2)
        ]
        arguments = "study", *SMALL, "--scheduler", address(), "-o", path
        study = stack.enter_context(started("pointwork", *arguments))
        assert json.loads(study.communicate(timeout=300)[0])["finished"] == 8
        until(lambda: not any(worker.children() for worker in workers))
        assert results(path) == pytest.approx(results(alone[0]), abs=0.01)

        path = tmp_path / "long.csv"
        arguments = "study", *FIFO, "--runs", 200, "--scheduler", address(), "-o", path
        study = stack.enter_context(started("pointwork", *arguments))
        until(lambda: lines(path) > 5)
        victim = until(lambda: next((worker for worker in workers if worker.children()), None))
        orphans, before = victim.children(), path.read_bytes()
        victim.kill()
        counts = json.loads(study.communicate(timeout=300)[0])["variants"][0]["methods"]["fifo"]
        until(lambda: all(map(has_ended, orphans)))
    assert counts["counts"]["feasible"] == 200 > before.count(b"\n")
    assert path.read_bytes().startswith(before)
    assert sorted(int(row["scenario"]) for row in rows(path)) == list(range(1, 201))


def test_objectives_and_infeasible_draws_follow_from_the_headway(tmp_path):
    data = json.loads(FIXED.read_text())
    data["settings"]["entry"] = "wait"
    files = written(tmp_path, data), FIXED
    found = command("study", *files, "--runs", 12, "--jobs", 1, "--dwell", "none", "--json").json
    study, objectives, clear = design(FIXED), [], []
    for number in range(1, 13):
        a, b = scenario(study, number)[0].trains
        # 1,100 m at 20 m/s, 5 s to release and 10 s to form.
        held_s = max(70 - abs(a.ready_s - b.ready_s), 0)
        objectives.append(a.delay_s + b.delay_s + held_s)
        clear.append(not held_s)
    fixed = found["variants"][1]["methods"]["auto"]
    assert found["mean_objective"]["auto"] == pytest.approx(fmean(objectives), abs=0.01)
    assert 0 < fixed["counts"]["infeasible"] == clear.count(False) < 12
    assert not found["same_draws"]
    paired = next(d for d in found["differences"] if d["base_method"] == "auto")["objective"]
    assert (paired["value"], paired["draws"]) == (pytest.approx(0, abs=0.01), sum(clear))


@pytest.mark.parametrize("ending", ["kill", "interrupt"])
def test_killing_a_worker_and_then_the_study_loses_nothing(tmp_path, ending):
    path = tmp_path / "results.csv"
    with started("pointwork", "study", *FIFO, "--runs", 10**6, "--jobs", 2, "-o", path) as study:
        until(lambda: lines(path) > 3)
        victim = study.children()[0]
        victim.kill()
        count = lines(path)
        until(lambda: lines(path) > count + 5 and len(set(study.children()) - {victim}) == 2)
        assert "a study is writing" in command("study", *FIFO, "-o", path).err
        workers, before = study.children(), path.read_bytes()
        study.kill() if ending == "kill" else study.send_signal(signal.SIGINT)
        out, _ = study.communicate(timeout=120)
    if ending == "interrupt":
        assert (study.returncode, json.loads(out)["finished"]) == (130, lines(path) - 1)
    until(lambda: all(map(has_ended, workers)))
    runs = lines(path) + 10
    found = command("study", *FIFO, "--runs", runs, "--jobs", 1, "-o", path).json
    assert path.read_bytes().startswith(before)
    assert sorted(int(row["scenario"]) for row in rows(path)) == list(range(1, runs + 1))
    assert found["variants"][0]["methods"]["fifo"]["counts"]["feasible"] >= runs - 1


def test_a_worker_that_hangs_costs_one_scenario(monkeypatch):
    study, before = design(LOOP, methods=("fifo",), time_limit_s=0.5), psutil.Process().children()
    tally = Tally(study, ["loop"], 3, 180)
    with closing(processes.ScenarioPool(study)) as pool:
        tally.add(pool.solve(1))
        (worker,) = set(psutil.Process().children()) - set(before)
        worker.suspend()
        with monkeypatch.context() as patch:
            patch.setattr(processes, "GRACE_S", 0)
            tally.add(pool.solve(2))
        tally.add(pool.solve(3))
    counts = tally.summary().variants[0].methods["fifo"].counts
    assert (counts["feasible"], counts["failed"], has_ended(worker)) == (2, 1, True)
    assert "Scenario 2: its process gave no answer" in tally.summary().warnings[0]


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("sys.modules['ortools'] = None", '"cpsat" could not be started'),
        ("sys.exit(3)", "status 3"),
    ],
)
def test_workers_that_cannot_start_fail_no_scenario(monkeypatch, tmp_path, fault, words):
    monkeypatch.setattr(spawning, "_BOOT", f"import sys; {fault}; {spawning._BOOT}")
    outcome = command("study", *SMALL, "--jobs", 1, "-o", tmp_path / "none.csv")
    assert (outcome.status, rows(tmp_path / "none.csv")) == (2, [])
    assert words in outcome.err


def test_the_windows_own_file_is_mended_and_its_failures_are_solved_again(tmp_path):
    study, path = design(LOOP, methods=("fifo",)), tmp_path / "own.csv"
    with open_journal(path, study, ["loop"]) as journal:
        assert not list(journal.recorded())
        journal.add(Solved(2, (Outcome(status="feasible", objective=12345.0),)))
        journal.add(failed(study, 1, "killed"))
        journal.add(Solved(9, (Outcome(status="no_plan"),)))
    path.write_bytes(path.read_bytes() + bytes(50) + b"\n")
    with open_journal(path, study, ["loop"], own=True) as journal:
        run_study(study, ["loop"], StudyOptions(runs=3, jobs=1), journal=journal)
        path.with_name("out.csv").write_bytes(journal.as_csv(3))
    found = rows(path.with_name("out.csv"))
    assert [(row["scenario"], row["status"]) for row in found] == [(n, "feasible") for n in "123"]
    assert (found[1]["objective"], journal.highest) == ("12345.0", 9)


def test_a_scenario_that_was_cut_short_is_solved_again(alone, tmp_path):
    path = tmp_path / "cut.csv"
    path.write_bytes(alone[0].read_bytes()[:-20])
    assert command("study", *SMALL, "-o", path).json == alone[1]
    assert len(rows(path)) == 16


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (bytes, ("--seed", 6), "another study"),
        (bytes, ("--delay", "exp:60"), "another study"),
        (lambda data: b"train,delay\n", (), "not a file of results"),
        (lambda data: data.replace(b"optimal", b"best"), (), "line 3 is damaged"),
        (lambda data: data.replace(b"optimal", b"no_plan"), (), "line 3 is damaged"),
    ],
)
def test_another_file_is_refused_and_left_alone(alone, tmp_path, change, options, words):
    path, data = tmp_path / "other.csv", change(alone[0].read_bytes())
    path.write_bytes(data)
    outcome = command("study", *SMALL, *options, "-o", path)
    assert (outcome.status, path.read_bytes()) == (2, data)
    assert words in outcome.err


def test_a_scenario_that_was_deleted_in_an_editor_is_solved_again(alone, tmp_path):
    path, kept = tmp_path / "edited.csv", alone[0].read_text(encoding="utf-8-sig").splitlines()
    del kept[3:5]
    path.write_text("\n".join(kept) + "\n", encoding="utf-8")
    assert command("study", *SMALL, "-o", path).json == alone[1]
    assert len(rows(path)) == 16


def test_the_table_gives_the_same_means(alone):
    out = command("study", *SMALL[:-1], "-o", alone[0]).out
    line = next(line for line in out.splitlines() if line.startswith("Mean objective"))
    assert all(f"{mean:.1f} (" in line for mean in alone[1]["mean_objective"].values())


@pytest.mark.parametrize(
    "options",
    [
        ("--delay", "gauss:3"),
        ("--delay", "exp:nan"),
        ("--dwell", "uniform:9:1"),
        ("--delay-share", "2"),
        ("--time-limit", "nan"),
        ("--punctual", "-1"),
        ("--runs", "0"),
        ("--dwell", "none", "--traffic", "3"),
    ],
)
def test_a_bad_option_is_named(options):
    outcome = command("study", LOOP, *options)
    assert outcome.status == 2
    assert options[0] in outcome.err


def test_the_function_gives_what_the_command_gives(alone):
    shares = []
    project = pointwork.load(LOOP)
    result = pointwork.study(
        project, project, runs=8, seed=5, methods="fifo", progress=shares.append
    )
    assert result.mean_objective["fifo"] == alone[1]["mean_objective"]["fifo"]
    assert [variant.file[-3:] for variant in result.variants] == ["(1)", "(2)"]
    assert (result.differences[0].objective.value, shares[-1]) == (0, 1)
    with pytest.raises(pointwork.InputError, match="delay_share"):
        pointwork.study(project, delay_share=2)


def test_percentiles_are_the_sorted_objectives(alone):
    """Of 8 draws, the k-th is the percentile 12.5 k, to three digits."""
    values = sorted(v for key, v in results(alone[0]).items() if key[1] == "auto")
    found = alone[1]["variants"][0]["methods"]["auto"]["percentiles"]
    assert [found[int(12.5 * k)] for k in range(1, 9)] == pytest.approx(values, rel=0.005)
    assert found[0] == found[1]
