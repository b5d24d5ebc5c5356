"""How much track the timetable needs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from pointwork.formats.gtfs.lines import Lines, Link, link_of
from pointwork.formats.gtfs.runs import LEAST_DWELL_S, Run
from pointwork.formats.gtfs.sides import Sides
from pointwork.formats.gtfs.stations import Station
from pointwork.formats.notes import Notes
from pointwork.model.project import Settings

MOST_TRACKS = 8
STAND_S = 120.0  # at the platform, before the first departure and after the last arrival
_LATE_START_S = 600.0  # there is room for every train to start so late
_MOST_PLATFORMS_EACH_WAY = 6
_CLEARING_S = 20.0  # before and after a stand, for which the platform is needed too
_SHORTEST_BLOCK_M = 100.0
_PLATFORM_M, _THROAT_M = 200.0, 150.0

_Span = tuple[float, float]


class LinkSize(NamedTuple):
    length_m: float  # between the middles of its stations
    speed_kmh: float
    tracks: int
    block_m: float
    trains: int


class StationSize(NamedTuple):
    each_way: int  # platform tracks
    bays: int  # of those, the outer ones that starting trains keep to
    throat_m: float
    speed_kmh: float
    turns: bool  # trains start, end or reverse here


class Sizes(NamedTuple):
    links: dict[Link, LinkSize]
    stations: dict[Station, StationSize]
    platform_m: float
    train_m: float


def sizes_of(
    runs: Sequence[Run],
    lines: Lines,
    sides: Sides,
    speeds_kmh: Mapping[Link, float],
    tracks: int | None,
    headway_s: float,
    notes: Notes,
) -> Sizes:
    shortest_m = min(lines.neighbours[a][b] for a, b in speeds_kmh)
    platform_m = float(min(_PLATFORM_M, round(0.4 * shortest_m)))
    train_m = 0.75 * platform_m
    passages: dict[tuple[Station, Station], list[_Span]] = defaultdict(list)
    slowest_kmh = dict(speeds_kmh)
    for run in runs:
        for u, v in pairwise(run.visits):
            passages[u.station, v.station].append((u.departure, v.arrival))
            link = link_of(u.station, v.station)
            slowest_kmh[link] = min(slowest_kmh[link], run.speed_kmh)
    links = {}
    for (a, b), speed_kmh in speeds_kmh.items():
        ways, name = (passages[a, b], passages[b, a]), f"{a.name} - {b.name}"
        count = tracks or min(2 * max(_abreast(way, headway_s) for way in ways), MOST_TRACKS)
        if tracks is None and count > 2:
            notes.assumed(f"lines have {count} tracks where trains overtake or run abreast", name)
        free_s = headway_s - Settings().formation_s - Settings().release_s
        block_m = slowest_kmh[a, b] / 3.6 * free_s - train_m
        if block_m < platform_m + min(_THROAT_M, 0.2 * lines.neighbours[a][b]):
            notes.assumed("the headway is longer where trains are too slow for it", name)
        block_m = max(block_m, _SHORTEST_BLOCK_M)
        trains = sum(map(len, ways))
        links[a, b] = LinkSize(lines.neighbours[a][b], speed_kmh, count, block_m, trains)
    stations = _station_sizes(runs, sides, links)
    if larger := [station.name for station, size in stations.items() if size.each_way > 1]:
        notes.assumed("stations have two platform tracks, and these have more", *larger)
    return Sizes(links, stations, platform_m, train_m)


def _station_sizes(
    runs: Sequence[Run], sides: Sides, links: Mapping[Link, LinkSize]
) -> dict[Station, StationSize]:
    """A train cannot be kept from its first platform, so it gets room that no other needs."""
    stands = _stands(runs, sides, links)
    starts: dict[tuple[Station, int], list[_Span]] = defaultdict(list)
    # First in, first out, it also waits there for every train that set out before it.
    last_s: dict[tuple[Station, Station], float] = {}
    for run in runs:
        for u, v in pairwise(run.visits):
            last_s[u.station, v.station] = max(last_s.get((u.station, v.station), 0), u.departure)
        first, second = run.visits[:2]
        until_s = last_s[first.station, second.station] + _LATE_START_S
        from_s = min(first.arrival, first.departure - STAND_S)
        starts[first.station, sides[first.station][second.station]].append((from_s, until_s))
    turning = {v.station for run in runs for v in run.visits if v.reverses}
    turning |= {run.visits[i].station for run in runs for i in (0, -1)}
    stations = {}
    for station, near in sides.items():
        own = [links[link_of(station, other)] for other in near]
        needed = max(_at_once(stands[station, way]) for way in (-1, 1))
        needed = max(needed, 1, *(link.tracks // 2 for link in own))
        bays = max(_at_once(starts[station, way]) for way in (-1, 1))
        needed, bays = (min(count, _MOST_PLATFORMS_EACH_WAY) for count in (needed, bays))
        if len(set(near.values())) == 1:  # at the end of a line, one side is for starting
            needed, bays = max(needed, bays), 0
        stations[station] = StationSize(
            needed + bays,
            bays,
            min(_THROAT_M, 0.2 * min(link.length_m for link in own)),
            max(link.speed_kmh for link in own),
            station in turning,
        )
    return stations


def _abreast(passages: list[_Span], headway_s: float) -> int:
    """The tracks on which these trains keep their order. Times are rough: half a headway does."""
    lasts: list[_Span] = []
    for start, end in sorted(passages):
        for i, last in enumerate(lasts):
            if min(start - last[0], end - last[1]) >= headway_s / 2:
                lasts[i] = start, end
                break
        else:
            lasts.append((start, end))
            if len(lasts) == MOST_TRACKS:
                break
    return len(lasts)


def _stands(
    runs: Sequence[Run], sides: Sides, links: Mapping[Link, LinkSize]
) -> dict[tuple[Station, int], list[_Span]]:
    """When each station is occupied, by direction. A train with time in hand comes early."""
    stands: dict[tuple[Station, int], list[_Span]] = defaultdict(list)
    for _, visits, speed_kmh in runs:
        time = visits[0].departure
        for u, v in pairwise(visits):
            link = links[link_of(u.station, v.station)]
            time += 3.6 * link.length_m / min(link.speed_kmh, speed_kmh)
            span = (min(time, v.arrival - LEAST_DWELL_S), v.departure) if v.calls else v[1:3]
            if v is visits[-1]:
                span = span[0], max(v.departure, v.arrival + STAND_S)
            stands[v.station, -sides[v.station][u.station]].append(span)
            time = v.departure if v.calls else time
    return stands


def _at_once(spans: list[_Span]) -> int:
    steps = [(a - _CLEARING_S, 1) for a, _ in spans] + [(b + _CLEARING_S, -1) for _, b in spans]
    return max(accumulate(step for _, step in sorted(steps)), default=0)
