"""What is drawn agrees with what is reserved, judged from the drawing itself."""

from itertools import combinations

import numpy as np
import pytest
import shapely

import pointwork
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.traffic_painting import train_body
from pointwork.interlocking.derive import derive
from pointwork.plan.playback.replay import Replay
from support.engines import solve_here
from support.projects import CASES, EXPECTED

SOLVABLE = [name for name, answers in EXPECTED.items() if answers["optimal"] is not None]


def faults(project, plan, profile):
    shapes, interlocking = Shapes(project), derive(project)
    replay = Replay(project, interlocking, plan)
    drawn = {
        circuit: shapely.MultiLineString(
            [shapes.part(p.edge, p.from_m, p.to_m) for p in pieces]
        ).buffer(0.01)
        for circuit, pieces in interlocking.circuits.items()
    }
    seen = 0
    for time_s in [*np.linspace(replay.start_s, replay.end_s, 150), *replay.events_s]:
        bodies = []
        for position in replay.positions_at(time_s, profile):
            motion = replay.motions[position.train]
            if position.head_m is None or not (
                points := train_body(shapes, motion, position.head_m)
            ):
                continue
            bodies.append(body := shapely.LineString(points))
            held = [
                drawn[r.circuit]
                for r in motion.planned.reservations
                if r.from_s <= time_s <= r.until_s
            ]
            if not shapely.union_all(held).covers(body):
                yield f"{motion.train.id} is off its circuits at {time_s}"
        seen += len(bodies)
        yield from (f"overlap at {time_s}" for a, b in combinations(bodies, 2) if a.intersects(b))
    assert seen > 100


@pytest.mark.parametrize("name", [*SOLVABLE, "junction"])
def test_drawn_trains_lie_on_their_own_circuits_and_never_touch(name, monkeypatch):
    project = pointwork.load(CASES / f"{name}.json")
    best = solve_here(project, monkeypatch, time_limit=1 if name == "junction" else 60)
    for plan in best, pointwork.solve(project, "fifo"):
        assert [*faults(project, plan, "stop"), *faults(project, plan, "slow")] == []


def test_undispatched_trains_do_overlap():
    project = pointwork.load(CASES / "meet.json")
    assert any(
        "overlap" in fault for fault in faults(project, pointwork.solve(project, "none"), "stop")
    )
