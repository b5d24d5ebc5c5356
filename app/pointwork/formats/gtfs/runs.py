"""Each journey on the inferred lines: where it passes and reverses, and how fast it must run."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pointwork.formats.gtfs.journeys import Journey
from pointwork.formats.gtfs.lines import Lines, Link, link_of
from pointwork.formats.gtfs.sides import Sides
from pointwork.formats.gtfs.stations import Station
from pointwork.formats.notes import Notes

LEAST_DWELL_S = 20.0
_RESERVE = 1.07  # in the timetable, so that a late train can catch up
_SLOWEST_KMH, _FASTEST_KMH, _FASTEST_URBAN_KMH = 30, 350, 120


class Visit(NamedTuple):
    """A call, or a station that is passed at an interpolated time."""

    station: Station
    arrival: float
    departure: float
    calls: bool
    reverses: bool = False
    dwell_s: float = LEAST_DWELL_S


class Run(NamedTuple):
    name: str
    visits: list[Visit]
    speed_kmh: float


def runs_of(
    journeys: Sequence[Journey], lines: Lines, sides: Sides, notes: Notes
) -> tuple[list[Run], dict[Link, float]]:
    """With the speed of each link, at which its fastest train keeps its times."""
    runs: list[Run] = []
    speeds_kmh: dict[Link, float] = {}
    for name, halts, urban in journeys:
        visits = [Visit(halts[0].station, halts[0].arrival, halts[0].departure, True)]
        most_kmh, own_kmh = _FASTEST_URBAN_KMH if urban else _FASTEST_KMH, 0.0
        for a, b in pairwise(halts):
            way = lines.way(a.station, b.station)
            steps_m = [lines.neighbours[u][v] for u, v in pairwise(way)]
            time_s = b.arrival - a.departure
            # Most feeds give one time for a stop, so its dwell is part of the run before it.
            dwell_s = min(max(LEAST_DWELL_S - (b.departure - b.arrival), 0), time_s / 2)
            needed_kmh = 3.6 * sum(steps_m) / max(time_s - dwell_s, 1)
            if needed_kmh > most_kmh:
                notes.assumed(f"trains whose times need more run at {most_kmh} km/h", name)
            kmh = min(max(5 * math.ceil(needed_kmh * _RESERVE / 5), _SLOWEST_KMH), most_kmh)
            own_kmh, passed = max(own_kmh, kmh), a.departure
            for (u, v), step_m in zip(pairwise(way), steps_m, strict=True):
                speeds_kmh[link_of(u, v)] = max(speeds_kmh.get(link_of(u, v), 0.0), kmh)
                passed += time_s * step_m / sum(steps_m)
                visits.append(Visit(v, passed, passed, False))
            visits[-1] = Visit(b.station, b.arrival, b.departure, True)
        for i in range(1, len(visits) - 1):
            side = sides[visits[i].station]
            if side[visits[i - 1].station] == side[visits[i + 1].station]:
                notes.assumed("trains reverse where they leave a station as they came", name)
                visits[i] = visits[i]._replace(reverses=True)
        runs.append(Run(name, visits, own_kmh))
    return [_with_dwells(run, lines, speeds_kmh) for run in runs], speeds_kmh


def _with_dwells(run: Run, lines: Lines, speeds_kmh: dict[Link, float]) -> Run:
    """Speed changes at once, so a stop takes the time that braking and starting would lose.

    Otherwise all that time would be slack, and a stopping train would make up any delay.
    """
    visits, left, running_s = run.visits[:1], run.visits[0].departure, 0.0
    for u, v in pairwise(run.visits):
        kmh = min(speeds_kmh[link_of(u.station, v.station)], run.speed_kmh)
        running_s += 3.6 * lines.neighbours[u.station][v.station] / kmh
        if not v.calls:
            visits.append(v)
            continue
        lost_s = (v.arrival - left) / _RESERVE - running_s
        dwell_s = lost_s + min(v.departure - v.arrival, LEAST_DWELL_S)
        visits.append(v._replace(dwell_s=float(max(math.floor(dwell_s), LEAST_DWELL_S))))
        left, running_s = v.departure, 0.0
    return run._replace(visits=visits)
