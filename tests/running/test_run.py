"""Running times: the command, the function, and the figures of others."""

import csv
import itertools
import re
from pathlib import Path

import pytest
from msgspec.structs import replace
from pytest import approx  # noqa: PT013

import pointwork
from pointwork.model.running_path import PathSection, RunningPath
from pointwork.running.single_run import fastest_run
from support.commands import command, written
from support.projects import CASES, ROOT, real_file

STOCK, HILL = (Path(__file__).parent / name for name in ("push_pull.yaml", "hill.yaml"))
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def plain(tmp_path):
    """100 t and 100 m, with no resistance. It gains and loses 0.5 m/s each second."""
    stock = {
        "mass": 1e5,
        "length": 100,
        "max_speed": 50,
        "inertia_coefficient": 1,
        "const_gamma": 0.5,
        "rolling_resistance": {"A": 0, "B": 0, "C": 0},
        "effort_curve": {"speeds": [0], "max_efforts": [50_000]},
    }
    return written(tmp_path, stock, "plain.json")


def table(path, **options):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file, **options))


def test_a_run_by_arithmetic(plain, tmp_path):
    outcome = command("run", plain, HILL, "--json", "-o", tmp_path / "profile.csv")
    result = outcome.json
    assert (outcome.status, result["running_time_s"], result["top_speed_kmh"]) == (0, 140, 72)
    # 20 MJ of motion, and 100 t lifted by 5 m.
    assert (result["energy_mj"], result["length_m"]) == (24.903, 2000)
    timed = [(own["time_s"], own["speed_kmh"]) for own in result["points"]]
    assert timed == [(20, 36), (75, 72), (None, None)]
    rows = table(tmp_path / "profile.csv")
    assert list(rows[-1].values()) == ["3000.0", "140.0", "0.0", "72.0", "24.903", ""]
    assert "140.0 s (2 min 20 s)" in command("run", plain, HILL).out


def test_a_stall_names_its_place_and_cause(plain, tmp_path):
    steep = tmp_path / "steep.yaml"
    steep.write_bytes(HILL.read_bytes().replace(b"10.0]", b"100]"))
    outcome = command("run", plain, steep, "--json", "-o", tmp_path / "profile.csv")
    assert (outcome.status, outcome.json["running_time_s"]) == (1, None)
    assert outcome.json["stalls_at_m"] == approx(2000 + 200 / 0.480665, abs=0.1)
    assert "stalls at 2,416 m, on a rise of 100 per mille" in outcome.err
    assert "98.1 kN to move there, and has 50.0 kN" in outcome.err
    assert not (tmp_path / "profile.csv").exists()
    with pytest.raises(pointwork.StalledError, match="cannot start at 1,000 m"):
        pointwork.run_train(replace(pointwork.load_rolling_stock(plain)[0], davis_a_n=6e4), HILL)


def test_choosing_the_train():
    assert "the first is taken" in command("run", STOCK, HILL).err
    assert command("run", STOCK, HILL, "--train", "ore", "--json").json["train"] == "ore"
    regional, freight = (pointwork.run_train(name, HILL) for name in ("regional", "freight"))
    assert 100 < regional.running_time_s < freight.running_time_s


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("run", "regionl", HILL), 'Did you mean "regional"?'),
        (("run", HILL, STOCK), "this is a railtoolkit running path. Name"),
        (("run", STOCK, STOCK), "Name a railtoolkit running path"),
        (("run", STOCK, HILL, "--path", "dale"), 'no path "dale". Use "hill"'),
        (("run", STOCK, HILL, "-o", HILL), "would overwrite the input"),
        (("info", STOCK), "--rolling-stock FILE"),
        (("solve", HILL), "pointwork run TRAIN PATH"),
    ],
)
def test_the_wrong_file(arguments, message):
    outcome = command(*arguments)
    assert outcome.status == 2
    assert message in outcome.err


def test_convert_adds_types_and_replaces_them_by_id(plain, tmp_path):
    target, heavier = tmp_path / "out.json", tmp_path / "heavier.yaml"
    heavier.write_bytes(STOCK.read_bytes().replace(b"mass: 40", b"mass: 45"))
    for source, stock in (CASES / "meet.json", STOCK), (target, plain), (target, heavier):
        outcome = command("convert", source, target, "--rolling-stock", stock)
    assert 'others with their ids: "push-pull".' in outcome.err
    masses = [(own.id, own.mass_t) for own in pointwork.load(target).rolling_stock]
    assert masses == [("push-pull", 190), ("ore", 260), ("plain", 100)]
    assert command("convert", target, plain, "--rolling-stock", plain).status == 2


def test_the_example_in_the_manual(tmp_path):
    page = (ROOT / "docs" / "dynamics.md").read_text(encoding="utf-8")
    (tmp_path / "ramp.yaml").write_text(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])
    assert command("run", "regional", tmp_path / "ramp.yaml").out in page


def test_nine_kilometres_with_the_train_of_montrone():
    def force_kn(speed):
        return min(184_050, 3.033e6 / speed, 8.883e7 / speed**2) / 1000

    stock = pointwork.RollingStock(
        id="Montrone",
        mass_t=156.75,
        rotating_mass_factor=1.05,
        tractive_effort=tuple((kmh, force_kn(kmh / 3.6)) for kmh in range(1, 161)),
        davis_a_n=1307,
        davis_b_ns_m=32.04,
        davis_c_ns2_m2=5.68,
        braking_m_s2=1.1,
    )
    run = fastest_run(stock, RunningPath("level", (PathSection(0, 9000, 120, 0),)))
    assert (run.running_time_s, run.energy_mj) == approx((301.7, 163.0), rel=0.005)


@pytest.mark.parametrize(
    ("train", "path"),
    list(
        itertools.product(
            ["freight", "local", "longdistance"], ["const", "slope", "speed", "realworld"]
        )
    ),
)
def test_the_runs_of_trainruns(train, path):
    folder = real_file("dynamics")
    rows = table(folder / "expected_running_times.tsv", delimiter="\t")
    (row,) = (row for row in rows if (row["train"], row["path"]) == (train, path))
    (stock,) = pointwork.load_rolling_stock(folder / "trains" / f"{train}.yaml")
    figures = stock.mass_t, stock.length_m, stock.rotating_mass_factor, stock.braking_m_s2
    assert figures == approx(
        [float(row[key]) for key in ("mass_t", "length_m", "xi", "brake_m_s2")], abs=1e-5
    )
    run = pointwork.run_train(stock, folder / "paths" / f"{path}.yaml")
    whole_s = float(row["TrainRuns_snapshot_s"])
    assert run.running_time_s == approx(whole_s, rel=0.01)

    snapshots = table(folder / "points" / f"{train}_{path}.csv")
    for own in snapshots:
        v = float(own["v"])
        davis_n = stock.davis_a_n + stock.davis_b_ns_m * v + stock.davis_c_ns2_m2 * v**2
        assert davis_n == approx(float(own["R_train"]))
    named = {own["label"]: own for own in snapshots if own["label"]}
    assert list(named) == [point.name for point in run.points]
    for point in run.points:
        # Their 20 m steps gain time at the start, so the tolerance is that of the whole run.
        assert point.time_s == approx(float(named[point.name]["t"]), abs=whole_s / 100)
        assert point.speed_kmh / 3.6 == approx(float(named[point.name]["v"]), rel=0.01)


def test_the_fast_train_of_osrd():
    (stock,) = pointwork.load_rolling_stock(real_file("railjson/fast_rolling_stock.json"))
    assert (stock.mass_t, stock.max_speed_kmh, stock.braking_m_s2) == (900, 288, 0.5)
    assert stock.tractive_effort[4] == (72, 400)
