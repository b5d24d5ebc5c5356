"""Reading rolling stock and running paths."""

import gzip
import json
from pathlib import Path

import pytest
import yaml

from pointwork import InputError, RollingStock
from pointwork.formats.rolling_stock import is_rolling_stock, read_rolling_stock, read_running_paths
from pointwork.formats.yaml_text import parse_yaml

STOCK = (Path(__file__).parent / "push_pull.yaml").read_text(encoding="utf-8")
HILL = (Path(__file__).parent / "hill.yaml").read_text(encoding="utf-8")
G = 9.80665
CURVE = {"speeds": [0, 10, 40], "max_efforts": [2e5, 2e5, 5e4]}
RAILJSON = {
    "railjson_version": "3.3",
    "mass": 200_000,
    "length": 90,
    "max_speed": 40,
    "inertia_coefficient": 1.1,
    "const_gamma": 0.6,
    "rolling_resistance": {"type": "davis", "A": 2000, "B": 30, "C": 6},
    "effort_curves": {
        "default_mode": "25kV",
        "modes": {"diesel": {}, "25kV": {"curves": [], "default_curve": CURVE}},
    },
}


def read(text):
    types, report = read_rolling_stock(text.encode(), "file")
    return {stock.id: stock for stock in types}, " ".join(map(str, report))


def resistance_n(stock, kmh):
    return (
        stock.davis_a_n + stock.davis_b_ns_m * kmh / 3.6 + stock.davis_c_ns2_m2 * (kmh / 3.6) ** 2
    )


@pytest.mark.parametrize("kmh", [0, 35, 85])
def test_resistances_fold_into_davis_coefficients(kmh):
    types, _ = read(STOCK)
    wind = ((kmh + 15) / 100) ** 2
    engine = G * (2.5 * 60 + 1.5 * 20 + 5 * 80 * wind)
    coaches = G * 100 * (2 + 0.5 * kmh / 100 + 3 * wind)
    hoppers = G * 100 * (1.5 + 4 * (kmh / 100) ** 2)
    assert resistance_n(types["push-pull"], kmh) == pytest.approx(engine + coaches)
    assert resistance_n(types["ore"], kmh) == pytest.approx(2 * engine + hoppers)


def test_the_other_figures_of_a_formation():
    types, report = read(STOCK)
    assert [
        (s.mass_t, s.rotating_mass_factor, s.length_m, s.max_speed_kmh, s.braking_m_s2)
        for s in types.values()
    ] == [(180, 1.12, 70, 120, 0.375), (260, 1.16, 70, 140, 0.225)]
    assert types["ore"].tractive_effort == ((0, 400), (50, 400), (100, 200))
    assert "fully loaded" in report
    assert 'brake at 0.225 m/s²: "ore"' in report


def test_vehicles_alone_and_what_is_assumed_of_them():
    types, report = read(
        "vehicles:\n- {id: a, vehicle_type: multiple unit, length: 9, mass: 50, a_braking: -0.7,"
        " load_limt: 5}\n- {id: b, vehicle_type: freight, length: 9, mass: 9}"
    )
    assert list(types) == ["a"]
    assert types["a"].tractive_effort == ((0, pytest.approx(10 * G)),)
    assert (types["a"].braking_m_s2, types["a"].rotating_mass_factor) == (0.7, 1.09)
    assert 'did you mean "load_limit"?' in report
    assert "driven axles" in report


def test_grouped_keys_and_a_step_in_the_curve():
    types, report = read(
        'schema_version: "2031.01"\nvehicles:\n- {id: a, vehicle_type: traction unit, length: 9,'
        " mass: 50, resistances: {rotation_mass: 1.3}, brakes: , traction: {tractive_effort:"
        " [{speed: 40, effort: 9000}, {speed: 40, effort: 5000}, {speed: 0, effort: 9000}]}}"
    )
    assert types["a"].tractive_effort == ((0, 9), (40, 9), (40.001, 5))
    assert types["a"].rotating_mass_factor == 1.3
    assert "2031.01" in report


@pytest.mark.parametrize(
    "data",
    [
        STOCK.encode("utf-8-sig"),
        STOCK.encode("utf-16"),
        STOCK.replace("ü", "u").encode("cp1252"),
        STOCK.replace("\n", "\r\n").encode(),
        STOCK.replace('"2022.05"', "2022.10").encode(),
        gzip.compress(STOCK.encode()),
        json.dumps(yaml.safe_load(STOCK.replace("007", "x").replace("2e5", "200000"))).encode(),
    ],
    ids=["bom", "utf-16", "old comment", "crlf", "bare version", "gzip", "json"],
)
def test_other_ways_to_save_it(data):
    assert is_rolling_stock(data)
    assert list(read_rolling_stock(data, "")[0]) == list(read(STOCK)[0].values())


@pytest.mark.parametrize("data", [HILL.encode(), b"", b"\x1f\x8b", b'{"track_sections": []}'])
def test_other_files_are_not_rolling_stock(data):
    assert not is_rolling_stock(data)
    with pytest.raises(InputError):
        read_rolling_stock(data, "")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("coach, coach", "coach, couch", 'no vehicle "couch". Did you mean "coach"'),
        ("mass: 80", "mass: 80 t", 'vehicle "engine", "mass": "80 t" is not allowed'),
        ("mass: 80", "mass: .nan", 'vehicle "engine", "mass"'),
        ("mass: 80", "mass: 1e999", 'vehicle "engine", "mass"'),
        ("mass: 80", "mass:", 'vehicle "engine": "mass" is missing'),
        ("mass: 80", "mass: 80\n    mass: 8", 'line 16: the key "mass" is given twice'),
        ("mass: 80", "mass: 80\n    a_braking: 0", '"push-pull" comes out with "braking_m_s2"'),
        ("mass: 80", "mass: !!python/name:int 80", "line 15: the tag"),
        ("mass: 80", "mass: [80", "the YAML is broken at line 16"),
        ("mass: 80", "mass: \x01", "characters that YAML forbids"),
        ("    mass: 80", "\tmass: 80", "Indent with spaces"),
        ("mass_traction: 60", "mass_traction: 60000", "Give it in tonnes"),
        ("traction unit", "passenger", "no train that can move"),
        ("id: coach", "id: engine", 'vehicle "engine": this id is used 2 times'),
        ("2022.05", "2022.04", "older than 2022.05"),
        ("vehicles:", "---\nvehicles:", "2 YAML documents"),
    ],
)
def test_bad_rolling_stock(old, new, message):
    with pytest.raises(InputError, match=message):
        read(STOCK.replace(old, new))


def test_the_limits_of_yaml():
    laughs = "a0: &a0 [x]\n" + "".join(
        f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(20)
    )
    tower = "a0: &a0 []\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(60))
    for text, message in [
        (laughs, "more than 500,000 values"),
        (tower, "nested more than 50"),
        ("[" * 60 + "]" * 60, "nested more than 50"),
        ("[" * 100_000, "nested more than 50|nesting depth"),
        ("&a [*a]", "names nothing before it"),
        ("#" * (10 * 2**20 + 1), "larger than 10 MB"),
    ]:
        with pytest.raises(InputError, match=message):
            parse_yaml(text.encode())


def test_railjson():
    types, report = read(json.dumps(RAILJSON))
    assert types["file"] == RollingStock(
        id="file",
        mass_t=200,
        rotating_mass_factor=1.1,
        tractive_effort=((0, 200), (36, 200), (144, 50)),
        davis_a_n=2000,
        davis_b_ns_m=30,
        davis_c_ns2_m2=6,
        braking_m_s2=0.6,
        max_speed_kmh=144,
        length_m=90,
    )
    assert 'left out: "diesel"' in report


def test_a_list_of_older_railjson():
    old = {"const_gamma": None, "gamma": {"type": "MAX", "value": 0.9}}
    old |= {"effort_curves": None, "effort_curve": CURVE}
    types, report = read(json.dumps([RAILJSON, RAILJSON | old]))
    assert {name: own.braking_m_s2 for name, own in types.items()} == {"file": 0.6, "file_2": 0.9}
    assert '"MAX"' in report


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"default_mode": "25kV"', '"default_mode": "x"', 'Use "diesel" or "25kV"'),
        ("[0, 10, 40]", "[0, 10]", '2 "speeds" and 3 "max_efforts"'),
        ('"const_gamma"', '"other"', '"const_gamma" is missing'),
        ('"A": 2000', '"A": -1', '"A": -1 is out of range'),
    ],
)
def test_bad_railjson(old, new, message):
    with pytest.raises(InputError, match=message):
        read(json.dumps(RAILJSON).replace(old, new))


def test_both_shapes_of_a_path():
    later = """
schema_version: "2024.07"
paths:
  - id: hill
    points_of_interest:
      - {position: 1100, label: signal, measure: front}
      - {position: 2000, id: clear, measure: rear}
      - {position: 2990, id: end, measure: rear}
    characteristic_sections:
      - {position: 1000, speed: 72, resistance: 0}
      - {position: 2000, resistance: 10}
      - {position: 2500, resistance: 0}
      - {position: 3000, speed: 0}
"""
    (path,), report = read_running_paths(HILL.encode())
    assert path.sections == ((1000, 2000, 72, 0), (2000, 2500, 72, 10), (2500, 3000, 72, 0))
    assert path.points[1] == ("clear", 2000, "rear")
    assert read_running_paths(later.encode()) == ((path,), report)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[2500, 72", "[250, 72", "section 3: 250 m comes after 2000 m"),
        ("[2500, 72", "[2500, 0", 'section 3: "speed": 0.0 is out of range'),
        ("10.0]", "10,5]", "section 2: write it as"),
        ("signal, front", "signal, top", 'point 1: "measure": "top" is not allowed'),
        ("characteristic_sections", "sections", '"characteristic_sections" is missing'),
    ],
)
def test_bad_paths(old, new, message):
    with pytest.raises(InputError, match=f'path "hill".*{message}'):
        read_running_paths(HILL.replace(old, new).encode())
