"""Imports a large map, routes trains across it, and edits it. Needs a display.

FILE is an OpenStreetMap extract.
"""

import math
import os
import resource
import sys
import time
import warnings

from msgspec.structs import replace
from parts.frames import open_window, report_frames, report_memory, settle

import pointwork
from pointwork.editing.items import Ref
from pointwork.editing.track import arranging
from pointwork.editing.trains import new_train, reachable_ends
from pointwork.interlocking.derive import derive


def timed(what, work):
    started = time.perf_counter()
    result = work()
    print(f"{what}: {time.perf_counter() - started:.2f} s", flush=True)
    return result


warnings.simplefilter("ignore")
project = timed("import", lambda: pointwork.load(sys.argv[1]))
print(f"peak memory so far: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
interlocking = derive(project)
network = interlocking.network
print(f"{len(network.switches)} switches, {len(project.edges)} edges")

journeys = []
for origin in network.borders[:: max(len(network.borders) // 12, 1)]:
    ends = reachable_ends(interlocking, new_train(project, origin))
    for end in (end.arc.end for end in ends if end.platform is None):
        journeys.append((math.dist(network.point(origin), network.point(end)), origin, end))
farthest = {origin: end for _, origin, end in sorted(journeys)}
trains = [
    pointwork.Train(id=f"T{i}", from_=a, to=b, entry=60 * i, max_speed_kmh=120, length_m=200)
    for i, (a, b) in enumerate(list(farthest.items())[-6:])
]
for some in trains[:1], trains:
    running = replace(project, trains=tuple(some))
    plan = timed(f"{len(some)} trains, FIFO", lambda own=running: pointwork.solve(own, "fifo"))
    lengths_km = [sum(network.edges[e].length_m for e in t.edges) / 1000 for t in plan.trains]
    print(f"  {plan.status}; routes of {min(lengths_km):.0f} to {max(lengths_km):.0f} km")

window = open_window()
document, canvas = window.document, window.canvas
document.open(project, None)
settle(0.2, lambda: document.derived)
refs = frozenset([Ref("node", project.nodes[-1].id)])
timed("an edit", lambda: document.apply("Move", lambda own: arranging.move(own, refs, (0, 1))))
timed("until it is derived", lambda: settle(0, lambda: document.derived))
for notches in 0, 6, 12:
    canvas.fit()
    canvas.zoom(notches)
    settle(0.3)
    seen = f"{len(canvas.shapes.lines_in(canvas.view.box()))} edges in view"
    report_frames(f"zoom, {seen}", lambda i: canvas.zoom(0.1 if i < 30 else -0.1))
report_memory()
sys.stdout.flush()
os._exit(0)
