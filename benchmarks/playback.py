"""Frame rates of playback, of jumps in time, and of panning a large diagram. Needs a display."""

import os
import random
import sys

from msgspec.structs import replace
from parts.frames import open_window, report_frames, report_memory, settle
from parts.layouts import single_lines

import pointwork
from pointwork import Stop, Train


def with_trains(lines: int, stations: int, each: int, headway_s: float) -> pointwork.Project:
    trains = tuple(
        Train(
            id=f"T{line}.{k}",
            from_=f"W{line}",
            to=f"Z{line}.{stations - 1}",
            entry=k * headway_s,
            max_speed_kmh=120,
            length_m=200,
            stops=tuple(
                Stop(station=f"Station {line}.{s}", dwell_s=30) for s in range(k % 3, stations, 3)
            ),
        )
        for line in range(lines)
        for k in range(each)
    )
    return replace(single_lines(lines, stations), trains=trains)


def show(project: pointwork.Project, method: str) -> None:
    window.document.open(project, None)
    window.dispatcher.method = method
    window.dispatcher.solve()
    settle(0.5, lambda: "timetable" in window.document.plans and window.document.derived)
    settle(0.5)


def play(name: str) -> None:
    clock, rng = window.clock, random.Random(0)
    start_s = window.document.replay.busiest_s()
    about = len(window.document.replay.positions_at(start_s))
    report_frames(
        f"play {name}, {about} trains about", lambda i: clock.set_time(start_s + i / 6), 240
    )
    report_frames(
        f"jump {name}", lambda _: clock.set_time(rng.uniform(clock.start_s, clock.end_s)), 240
    )


window = open_window()
show(pointwork.load(next(p for p in pointwork.samples() if p.stem == "junction")), "auto")
play("the junction")

show(project := with_trains(20, 25, 10, 200), "fifo")
play(f"{len(project.edges)} edges, all in view")
window.canvas.zoom(6)
settle(0.5)
play(f"{len(project.edges)} edges, zoomed in")

show(with_trains(1, 30, 500, 170), "fifo")
for title, panel in ("Time-distance", window.diagram), ("Occupation", window.occupation):
    window.docks.bring_up(title)
    settle(0.5)
    plot = panel.chart.getPlotItem()
    for hours in 24, 6, 1:
        plot.setXRange(-1200 * hours, 2400 * hours, padding=0)
        settle(0.2)
        report_frames(
            f"pan {title.lower()}, 500 trains, {hours} h in view",
            lambda _, plot=plot, hours=hours: plot.vb.translateBy(x=36 * hours),
        )
report_memory()
sys.stdout.flush()
os._exit(0)
