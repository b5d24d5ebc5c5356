"""Seeded random projects, small enough for the exhaustive search."""

import random
from itertools import pairwise

from support.exhaustive import Railway
from support.projects import layout, train


def random_layout(rng):
    """One or two lines with loops and crossovers, and now and then a reversing curve."""
    nodes, links = {}, []
    rows, columns = rng.choice([1, 1, 2]), rng.randint(5, 8)
    for row in range(rows):
        names = [f"n{row}{column}" for column in range(columns)]
        nodes |= {name: (100 * column, 60 * row) for column, name in enumerate(names)}
        links += pairwise(names)
    for i in range(rng.randint(1, 2)):
        a = rng.randint(1, columns - 3)
        if rows == 2 and rng.random() < 0.7:
            ends = rng.sample([0, 1], 2)
            links.append((f"n{ends[0]}{a}", f"n{ends[1]}{a + 1}"))
        else:
            b = rng.randint(a + 1, columns - 2)
            nodes |= {f"l{i}": (100 * a + 30, -20 - 10 * i), f"m{i}": (100 * b - 30, -20 - 10 * i)}
            links += pairwise([f"n0{a}", f"l{i}", f"m{i}", f"n0{b}"])
    if rows == 2 and rng.random() < 0.3:
        a = rng.randint(1, columns - 2)
        nodes["curve"] = (100 * a + 60, 30)
        links += [(f"n0{a}", "curve"), ("curve", f"n1{a}")]

    links = [rng.sample(link, 2) for link in dict.fromkeys(links)]
    links = list({frozenset(link): link for link in links}.values())
    edges = {
        f"{a}-{b}": (
            rng.choice([50, 100, 150, 200, 400, 1000, rng.randint(20, 900)]),
            rng.choice([36, 72, 100]),
        )
        for a, b in links
    }
    legs = [(a, b) for link in links for a, b in (link, link[::-1])]
    joints = [name for name in nodes if sum(a == name for a, _ in legs) == 2]
    density = rng.choice([0.3, 0.6, 1])
    signals = " ".join(f"{a}>{b}" for a, b in legs if a in joints and rng.random() < density)
    platforms = [(rng.choice("XY"), edge) for edge in rng.sample(list(edges), rng.randint(0, 4))]
    data = layout(
        nodes,
        edges,
        signals,
        platforms,
        formation_s=rng.choice([0, 10]),
        release_s=rng.choice([0, 5]),
        aspects=rng.choice([2, 2, 3, 4]),
        entry=rng.choice(["wait"] * 4 + ["fixed"]),
        entry_wait_weight=rng.choice([0, 0, 0.5, 1]),
        switch_reach_m=rng.choice([30, 100, 100]),
    )
    for node in data["nodes"]:
        if node["id"] in joints and rng.random() < 0.25:
            node["joint"] = False
    return data


def random_project(seed, most_trains=3):
    rng = random.Random(seed)
    data = random_layout(rng)
    railway = Railway(data)
    pairs = [pair for pair, routes in railway.through_routes().items() if routes]
    spread_s = 300 if data["settings"]["entry"] == "fixed" else 90
    for i in range(rng.randint(2, most_trains)):
        new = train(
            f"T{i}",
            *rng.choice(pairs),
            entry=rng.randrange(0, spread_s, 5),
            max_speed_kmh=rng.choice([45, 72, 120]),
            length_m=rng.choice([50, 100, 200, 450, 700]),
            weight=rng.choice([1, 1, 1, 0, 0.3, 5]),
            delay_s=rng.choice([0, 0, 25]),
        )
        if rng.random() < 0.3:
            new["exit"] = new["entry"] + rng.randrange(50, 500)
        stops = [
            {"station": rng.choice("XY"), "dwell_s": rng.choice([0, 30])}
            for _ in range(rng.randint(0, 2))
        ]
        if stops and rng.random() < 0.5:
            stops[0]["departure"] = new["entry"] + rng.randrange(200)
        if any(railway.options(new | {"stops": stops})):
            new["stops"] = stops
        data["trains"].append(new)
    return data
