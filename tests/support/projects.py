"""Projects as plain JSON data, and ways to build them briefly."""

import copy
import json
import os
from pathlib import Path

import pytest

from pointwork.formats.project_file import project_from_json

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))


def case(name):
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def project_of(data):
    return project_from_json(copy.deepcopy(data))


def real_file(name):
    """Other people's files are not in the repository."""
    path = Path(os.environ.get("POINTWORK_DATA", ROOT.parent / "shared" / "data")) / name
    if not path.exists():
        pytest.skip(f"{name} is absent: set POINTWORK_DATA to the folder of real files")
    return path


def layout(nodes, edges, signals="", platforms=(), trains=(), **settings):
    """Nodes are {id: (x, y)}, edges {"A-B": metres or (metres, km/h)}, signals "A>B C>D"."""
    listed = []
    for name, size in edges.items():
        start, end = name.split("-")
        length_m, speed = size if isinstance(size, tuple) else (size, 72)
        listed.append(
            {"id": name, "from": start, "to": end, "length_m": length_m, "max_speed_kmh": speed}
        )
    governed = [word.split(">") for word in signals.split()]
    return {
        "format": "pointwork",
        "version": 1,
        "settings": settings,
        "nodes": [{"id": name, "x": x, "y": y} for name, (x, y) in nodes.items()],
        "edges": listed,
        "signals": [
            {"id": f"{a}>{b}", "node": a, "edge": f"{a}-{b}" if f"{a}-{b}" in edges else f"{b}-{a}"}
            for a, b in governed
        ],
        "platforms": [
            {"id": str(i), "station": station, "edges": along.split()}
            for i, (station, along) in enumerate(platforms, 1)
        ],
        "trains": list(trains),
    }


def train(name, start, end, entry=0, **more):
    """At 72 km/h a train runs 20 m a second."""
    return {
        "id": name,
        "from": start,
        "to": end,
        "entry": entry,
        "max_speed_kmh": 72,
        "length_m": 100,
    } | more


def item(data, kind, name):
    return next(entry for entry in data[kind] if entry["id"] == name)


def chain_of_loops(count, signalled=True):
    """A single line from W to E with passing loops, and so 2**count routes each way."""
    nodes, edges, signals, last = {"W": (0, 0)}, {}, [], "W"
    for i in range(count):
        a, p, m, k, q, b = (f"{letter}{i}" for letter in "APMLQB")
        x = 100 + 400 * i
        nodes |= {
            a: (x, 0),
            p: (x + 40, 0),
            m: (x + 140, 0),
            k: (x + 140, 40),
            q: (x + 240, 0),
            b: (x + 280, 0),
        }
        edges |= {f"{last}-{a}": 2000, f"{a}-{p}": 100, f"{p}-{m}": 400, f"{m}-{q}": 400}
        edges |= {f"{p}-{k}": (400, 54), f"{k}-{q}": (400, 54), f"{q}-{b}": 100}
        signals += [f"{a}>{p}", f"{b}>{q}", f"{m}>{q}", f"{m}>{p}", f"{k}>{q}", f"{k}>{p}"]
        last = b
    nodes["E"] = (100 + 400 * count, 0)
    edges[f"{last}-E"] = 2000
    return layout(nodes, edges, " ".join(signals) if signalled else "")
