"""Seeded random mixes of the operating rules, small enough for the exhaustive search."""

import random
from math import prod

from support.generate import random_layout
from support.journeys import journeys
from support.operating_search import railway_of
from support.projects import train

MEASURES = [
    "total_delay",
    "station_delay",
    "max_delay",
    "max_total_delay",
    "delayed_stops",
    "delayed_trains",
    "recovery_time",
]
MOST_CHOICES = 1500


def sometimes(rng, chance, **choices):
    return {key: rng.choice(values) for key, values in choices.items() if rng.random() < chance}


def _infrastructure(rng):
    data = random_layout(rng)
    names = [edge["id"] for edge in data["edges"]]
    long = [edge["id"] for edge in data["edges"] if edge["length_m"] >= 150] or names
    data["platforms"] = [
        {"id": str(i), "station": rng.choice("XXY"), "edges": [edge]}
        for i, edge in enumerate(rng.sample(long, min(len(long), rng.randint(2, 4))))
    ]
    chance = rng.choice([0, 0.3, 0.7])
    for signal in data["signals"]:
        signal |= sometimes(rng, chance, overlap_m=[30, 150, 500])
        signal |= sometimes(rng, chance / 2, formation_s=[0, 30], release_s=[0, 20])
    for edge in data["edges"]:
        edge |= sometimes(rng, 0.05, one_way=[True], time_factor=[0.8, 1.5])
    mixes = [{rng.choice(MEASURES): 1, rng.choice(MEASURES): rng.choice([0.5, 30])}]
    data["settings"] |= sometimes(rng, 0.6, objective=MEASURES + mixes * 2)
    data["settings"] |= sometimes(rng, 0.6, overlap_release_s=[0, 5, 30], turnaround_s=[0, 40])
    data["closures"], data["speed_limits"] = [], []
    for key, more in ("closures", {}), ("speed_limits", {"max_speed_kmh": 20}):
        if rng.random() < 0.25:
            start = rng.randrange(0, 200, 10)
            span = {"from": start, "until": start + rng.choice([30, 200])}
            data[key].append({"edge": rng.choice(names)} | span | more)
    return data


def _train(rng, data, railway, name, role):
    stations = sorted({platform["station"] for platform in data["platforms"]})
    places = railway.borders * 3 + stations
    new = train(
        name,
        rng.choice(places),
        rng.choice(places),
        entry=rng.randrange(0, 120, 5),
        max_speed_kmh=rng.choice([45, 72, 120]),
        length_m=rng.choice([50, 100, 150, 300]),
        weight=rng.choice([1, 1, 1, 0.3, 5]),
        delay_s=rng.choice([0, 0, 25]),
    )
    on_platforms = {e for platform in data["platforms"] for e in platform["edges"]}
    joints = [n for n, own in railway.at.items() if len(own) == 2 and not on_platforms & set(own)]
    if joints and "from" not in role and rng.random() < 0.15:
        new["from"] = rng.choice(joints)
        new["from_edge"] = rng.choice(railway.at[new["from"]])
    new |= role | sometimes(rng, 0.7, stand_before_s=[0, 40], stand_after_s=[0, 40])
    new |= sometimes(rng, 0.12, shunting=[True], time_factor=[1.2], turnaround_s=[20])
    new |= sometimes(
        rng, 0.15, braking_loss_s=[8, 30], restart_loss_s=[12], via=[[e] for e in railway.edges]
    )
    new |= sometimes(rng, 0.2, cancel_penalty=[20, 300], exit=[new["entry"] + 150])
    pins = {s: [[p["id"]] for p in data["platforms"] if p["station"] == s] for s in stations}
    for key in "from", "to":
        if new[key] in pins and rng.random() < 0.15:
            new[f"{key}_platforms"] = rng.choice(pins[new[key]])
    new["stops"] = [
        {"station": station, "dwell_s": rng.choice([0, 30])}
        | sometimes(rng, 0.25, reverse=[True], platforms=pins[station])
        | sometimes(rng, 0.25, arrival=[new["entry"] + 40], departure=[new["entry"] + 100])
        for station in rng.choices(stations, k=rng.choice([0, 1, 1, 2]))
    ]
    if new["from"] == new["to"] and not new["stops"]:
        if role or new["to"] not in stations or rng.random() < 0.6:
            return None
        new = {key: value for key, value in new.items() if key != "via"}
        new["exit"] = new["entry"] + 90
    return new if any(journeys(railway, new)) else None


def _roles(rng, station):
    """What the trains have to do with each other's rolling stock."""
    ends, starts = {"to": station}, {"from": station}
    gives, takes = ends | {"gives_stock": "pool"}, starts | {"takes_stock": "pool"}
    return rng.choice(
        [
            *[[{}] * rng.choice([2, 3, 3])] * 6,
            [ends, starts | {"formed_from": ["T0"]}, {}],
            [ends, ends, starts | {"formed_from": ["T0", "T1"]}],
            [ends, *[starts | {"formed_from": ["T0"]}] * 2],
            [gives, gives, takes | {"units": rng.choice([1, 2])}],
            [gives | {"units": 2}, takes, takes],
            [gives, takes, {}],
        ]
    )


def _loose_roles(rng, station):
    """A join that may leave without parts, with or without reliefs for them."""
    ends, starts = {"to": station}, {"from": station}
    late = ends | {"delay_s": rng.choice([0, 100, 400])}
    join = starts | {"formed_from": ["T0", "T1"], "uncoupled_penalty": rng.choice([0, 20, 150])}
    return rng.choice(
        [
            [ends, late, join],
            [late, ends, join],
            [ends, late, join, starts | {"formed_from": ["T1"]}],
            [ends, late, join, starts | {"formed_from": ["T0"]}],
            [ends, late, ends, join | {"formed_from": ["T0", "T1", "T2"]}],
        ]
    )


def _between_trains(rng, data):
    data["connections"], data["orders"] = [], []
    moving = [t for t in data["trains"] if t["from"] != t["to"] or t["stops"]]
    for a, b in ((a, b) for a in moving for b in moving if a is not b):
        calls = [[stop["station"] for stop in own["stops"]] for own in (a, b)]
        common = sorted({*calls[0], a["to"]} & {*calls[1], b["from"]} & set("XY"))
        if common and rng.random() < 0.3:
            data["connections"].append(
                {"from": a["id"], "to": b["id"], "station": rng.choice(common)}
                | {"transfer_s": rng.choice([0, 30])}
                | sometimes(rng, 0.45, penalty=[15, 200], threshold_s=[10, 60])
            )
        if rng.random() < 0.07:
            edges = [edge["id"] for edge in data["edges"]]
            data["orders"].append(
                {"first": a["id"], "second": b["id"]} | sometimes(rng, 0.5, edge=edges)
            )


def _have_common_platform(railway, trains):
    usable = []
    for own in trains:
        if own.get("formed_from") or own.get("takes_stock"):
            usable.append({journey.from_platform for journey in journeys(railway, own, alone=True)})
        elif own.get("gives_stock") or any(own["id"] in t.get("formed_from", []) for t in trains):
            usable.append({journey.to_platform for journey in journeys(railway, own, alone=True)})
    return not usable or bool(set.intersection(*usable))


def _lengthen_platforms(data, railway):
    """Each takes in the edge beyond a joint, if no other platform has it."""
    for platform in data["platforms"]:
        taken = {edge for own in data["platforms"] for edge in own["edges"]}
        pairs = (
            own for own in railway.at.values() if len(own) == 2 and platform["edges"][0] in own
        )
        platform["edges"] += [edge for pair in pairs for edge in pair if edge not in taken][:1]


def random_mix(seed, long_platforms=False, uncoupling=False):
    rng, roles = random.Random(seed), _loose_roles if uncoupling else _roles
    while True:
        data = _infrastructure(rng)
        railway = railway_of(data)
        if long_platforms:
            _lengthen_platforms(data, railway)
        for i, role in enumerate(roles(rng, data["platforms"][0]["station"])):
            tries = (_train(rng, data, railway, f"T{i}", role) for _ in range(30))
            data["trains"].append(next(filter(None, tries), None))
        if all(data["trains"]) and _have_common_platform(railway, data["trains"]):
            choices = prod(len(list(journeys(railway, own))) for own in data["trains"])
            if choices <= MOST_CHOICES:
                _between_trains(rng, data)
                return data
