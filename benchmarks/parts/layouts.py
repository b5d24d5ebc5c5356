"""Large drawn layouts for the benchmarks."""

from itertools import pairwise
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from pointwork import Edge, Node, Platform, Project, Signal, Stop, Train

EDGES_PER_STATION = 10


class _Kind(NamedTuple):
    name: str
    max_speed_kmh: float
    length_m: float
    weight: float
    stops_every: int  # stations; 0 for none
    dwell_s: float


_KINDS = (
    _Kind("Express", 120, 250, 3, 5, 60),
    _Kind("Stopping", 100, 120, 2, 1, 30),
    _Kind("Freight", 80, 450, 1, 0, 0),
)
# Between two trains of one direction. A freight train holds a single-track section for 4 minutes.
_SINGLE_HEADWAY_S = 1800
_DOUBLE_HEADWAY_S = 600
_FIRST_TRAIN_S = 5 * 3600
_LONGEST_DELAY_S = 600


def single_lines(lines: int, stations: int) -> Project:
    """Separate single lines, one below the other, each with a passing loop at every station."""
    nodes, edges, signals, platforms = [], [], [], []

    def link(a: str, b: str, length_m: float, speed_kmh: float = 120) -> None:
        edges.append(Edge(id=f"{a}-{b}", from_=a, to=b, length_m=length_m, max_speed_kmh=speed_kmh))

    for line in range(lines):
        y, last = 140 * line, f"W{line}"
        nodes.append(Node(id=last, x=0, y=y))
        for station in range(stations):
            a, p, m, n, k, j, q, b, z = (f"{letter}{line}.{station}" for letter in "APMNKJQBZ")
            x = 520 * station
            offsets = {a: 120, p: 160, m: 200, n: 360, k: 200, j: 360, q: 400, b: 440, z: 520}
            nodes += [
                Node(id=name, x=x + dx, y=y + 40 * (name in (k, j))) for name, dx in offsets.items()
            ]
            lengths_m = (2000, 100, 100, 500, 100, 100, 2000)
            for ends, length_m in zip(
                pairwise([last, a, p, m, n, q, b, z]), lengths_m, strict=True
            ):
                link(*ends, length_m)
            for ends, length_m in zip(pairwise([p, k, j, q]), (100, 500, 100), strict=True):
                link(*ends, length_m, 60)
            guarded = (a, f"{a}-{p}"), (n, f"{n}-{q}"), (j, f"{j}-{q}")
            guarded += (b, f"{q}-{b}"), (m, f"{p}-{m}"), (k, f"{p}-{k}")
            signals += [Signal(id=f"S{node}", node=node, edge=edge) for node, edge in guarded]
            platforms += [
                Platform(id=edge, station=f"Station {line}.{station}", edges=(edge,))
                for edge in (f"{m}-{n}", f"{k}-{j}")
            ]
            last = z
    return Project(
        name=f"{lines} × {stations} stations",
        nodes=tuple(nodes),
        edges=tuple(edges),
        signals=tuple(signals),
        platforms=tuple(platforms),
    )


def double_line(stations: int) -> Project:
    """One track for each direction, with an overtaking loop beside each at every station."""
    nodes, edges, signals, platforms = [], [], [], []

    def link(a: str, b: str, length_m: float, speed_kmh: float = 120) -> None:
        edges.append(Edge(id=f"{a}-{b}", from_=a, to=b, length_m=length_m, max_speed_kmh=speed_kmh))

    width = 520 * stations
    for track, sign in ("E", 1), ("W", -1):  # the westbound track is the other, turned round
        last = f"{track}.in"
        nodes.append(Node(id=last, x=width * (sign < 0), y=20 * sign))
        for i, station in enumerate(range(stations)[::sign]):
            a, p, m, n, k, j, q, z = (f"{track}{letter}{station}" for letter in "APMNKJQZ")
            offsets = {a: 120, p: 160, m: 200, n: 360, k: 200, j: 360, q: 400, z: 520}
            nodes += [
                Node(
                    id=name,
                    x=width * (sign < 0) + sign * (520 * i + dx),
                    y=sign * (20 + 40 * (name in (k, j))),
                )
                for name, dx in offsets.items()
            ]
            lengths_m = (2000, 200, 100, 500, 100, 2000)
            for ends, length_m in zip(pairwise([last, a, p, m, n, q, z]), lengths_m, strict=True):
                link(*ends, length_m)
            for ends, length_m in zip(pairwise([p, k, j, q]), (100, 500, 100), strict=True):
                link(*ends, length_m, 60)
            guarded = [(a, f"{a}-{p}"), (n, f"{n}-{q}"), (j, f"{j}-{q}")]
            guarded += [(last, f"{last}-{a}")] * (i > 0)
            signals += [Signal(id=f"S{node}", node=node, edge=edge) for node, edge in guarded]
            platforms += [
                Platform(id=edge, station=f"Station 0.{station}", edges=(edge,))
                for edge in (f"{m}-{n}", f"{k}-{j}")
            ]
            last = z
    return Project(
        name=f"Double line, {stations} stations",
        nodes=tuple(nodes),
        edges=tuple(edges),
        signals=tuple(signals),
        platforms=tuple(platforms),
    )


def line_with_trains(stations: int, trains: int, double: bool) -> Project:
    """Three kinds of train in turn, in both directions. More trains make a longer day."""
    end = stations - 1
    if double:
        line, headway_s = double_line(stations), _DOUBLE_HEADWAY_S
        journeys = ("E.in", f"EZ{end}"), ("W.in", "WZ0")
    else:
        line, headway_s = single_lines(1, stations), _SINGLE_HEADWAY_S
        journeys = ("W0", f"Z0.{end}"), (f"Z0.{end}", "W0")
    random, timetable = Random(0), []
    for number in range(trains):
        turn, back = divmod(number, 2)
        kind = _KINDS[turn % len(_KINDS)]
        calls = range(kind.stops_every // 2, stations, kind.stops_every) if kind.stops_every else ()
        delay_s, is_late = random.randint(60, _LONGEST_DELAY_S), random.random() < 1 / 3
        timetable.append(
            Train(
                id=f"{kind.name} {number + 1}",
                from_=journeys[back][0],
                to=journeys[back][1],
                entry=_FIRST_TRAIN_S + number * headway_s / 2,
                max_speed_kmh=kind.max_speed_kmh,
                length_m=kind.length_m,
                weight=kind.weight,
                delay_s=delay_s * is_late,
                stops=tuple(
                    Stop(station=f"Station 0.{station}", dwell_s=kind.dwell_s)
                    for station in calls[:: -1 if back else 1]
                ),
            )
        )
    name = f"{'Double' if double else 'Single'} line, {stations} stations, {trains} trains"
    return replace(line, name=name, trains=tuple(timetable))
