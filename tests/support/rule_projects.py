"""A small project for each operating rule, on one line where every train runs 20 m a second.

    W --1000-- A --1000-- P ==400== Q --200-- B --800-- E

The platform from P to Q is the station Mid. A unit of the drawing is 5 m.
"""

import pointwork
from pointwork.interlocking.derive import derive
from pointwork.plan.playback.replay import Replay
from support.projects import item, layout, project_of, train


def line(*trains, **rules):
    places_m = {"W": 0, "A": 1000, "P": 2000, "Q": 2400, "B": 2600, "E": 3400}
    data = layout(
        {name: (at_m / 5, 0) for name, at_m in places_m.items()},
        {"W-A": 1000, "A-P": 1000, "P-Q": 400, "Q-B": 200, "B-E": 800},
        "A>P P>Q Q>B B>Q P>A",
        [("Mid", "P-Q")],
        trains,
    )
    return data | rules


def changed(data, kind, name, **values):
    item(data, kind, name).update(values)
    return data


CLOSED = [{"edge": "B-E", "from": 0, "until": 300}]
STOP = {"station": "Mid", "dwell_s": 30}
CHANGE = {"from": "In", "to": "On", "station": "Mid", "transfer_s": 200}
FEEDER = train("In", "W", "E", stops=[STOP])
RECEIVER = train("On", "W", "E", 100, stops=[STOP])

RULES = {
    "overlap": changed(line(train("T", "W", "E")), "signals", "P>Q", overlap_m=100),
    "one_way": changed(line(train("T", "W", "E")), "edges", "W-A", one_way=True),
    "closure": line(train("T", "W", "E"), closures=CLOSED),
    "limit": line(
        train("T", "W", "E"),
        speed_limits=[{"edge": "A-P", "max_speed_kmh": 36, "from": 0, "until": 200}],
    ),
    "timing": line(
        train("T", "W", "E"),
        speed_limits=[{"edge": "A-P", "max_speed_kmh": 9, "from": 0, "until": 80}],
    ),
    "reversal": line(train("T", "W", "W", stops=[STOP | {"reverse": True}])),
    "inside": line(train("T", "A", "Mid", 60, from_edge="A-P", stand_before_s=30)),
    "standing": line(train("T", "Mid", "Mid", exit=300)),
    "shunting": line(train("T", "Mid", "E", shunting=True)),
    "turnaround": line(train("In", "W", "Mid"), train("Out", "Mid", "W", 200, formed_from=["In"])),
    "stock": line(
        train("In", "W", "Mid", gives_stock="pool"),
        train("Out", "Mid", "E", 400, takes_stock="pool"),
    ),
    "split": line(
        train("In", "W", "Mid", length_m=200),
        train("East", "Mid", "E", 400, formed_from=["In"]),
        train("West", "Mid", "W", 400, formed_from=["In"]),
    ),
    "join": line(
        train("One", "W", "Mid"),
        train("Two", "W", "Mid", 200),
        train("Out", "Mid", "W", 600, length_m=200, formed_from=["One", "Two"]),
    ),
    "head_on_join": line(
        train("One", "W", "Mid"),
        train("Two", "E", "Mid", 250),
        train("Out", "Mid", "W", 600, length_m=200, formed_from=["One", "Two"]),
    ),
    "uncoupled": line(
        train("One", "W", "Mid"),
        train("Two", "W", "Mid", 1200),
        train("Out", "Mid", "W", 600, length_m=200, formed_from=["One", "Two"])
        | {"uncoupled_penalty": 60},
        train("Unused", "Mid", "E", 1600, formed_from=["One"]),
        train("Relief", "Mid", "E", 1600, formed_from=["Two"]),
    ),
    "connection": line(FEEDER, RECEIVER, connections=[CHANGE]),
    "missed": line(FEEDER, RECEIVER, connections=[CHANGE | {"penalty": 7}]),
    "cancelled": line(train("Gone", "W", "E", cancel_penalty=5), train("T", "E", "W", weight=10)),
    "all_cancelled": line(train("T", "W", "E", cancel_penalty=5), closures=CLOSED),
}


def replayed(data, method="auto"):
    project = project_of(data)
    return Replay(project, derive(project), pointwork.solve(project, method))
