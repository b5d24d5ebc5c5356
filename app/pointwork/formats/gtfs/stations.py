"""Gathers a feed's stops into stations."""

import re
from collections.abc import Collection
from statistics import fmean
from typing import NamedTuple

from pointwork.errors import InputError
from pointwork.formats.gtfs.feed import Feed
from pointwork.formats.gtfs.values import number
from pointwork.formats.notes import Notes
from pointwork.formats.sphere import on_earth_m
from pointwork.formats.unique_ids import UniqueIds
from pointwork.model.project import Place

MOST_STATIONS = 2000
_SAME_NAME_M = 400.0
_SAME_PLACE_M = 50.0
_SIDE = re.compile(
    r"[\s,(-]+((north|south|east|west|in|out)bound|[NSEW]B"
    r"|(platform|track|gleis|voie|quai|spoor|binario)\s*\d+\w?)( platform)?\)?$",
    re.IGNORECASE,
)


class Station(NamedTuple):
    name: str
    place: Place


class _Stop(NamedTuple):
    name: str
    place: Place | None
    parent: str


def stations_of(feed: Feed, used: Collection[str], notes: Notes) -> dict[str, Station]:
    """The station of each stop in use that has a place."""
    stops = _read_stops(feed, set(used))
    for _ in range(2):  # a boarding area lies on a platform, which lies in a station
        if parents := {stop.parent for stop in stops.values()} - {"", *stops}:
            stops |= _read_stops(feed, parents)
    groups: dict[str, tuple[Station, list[str]]] = {}
    for key in sorted(used):
        line = [key] if key in stops else []
        while line and len(line) < 3 and stops[line[-1]].parent in stops:
            line.append(stops[line[-1]].parent)
        place = next(filter(None, (stops[k].place for k in reversed(line))), None)
        if place is None:
            notes.left_out("calls at stops that are unknown or have no place are left out", key)
            continue
        name = stops[line[-1]].name
        station = Station(_SIDE.sub("", name) or name, place)
        groups.setdefault(line[-1], (station, []))[1].append(key)
    names = UniqueIds()
    result: dict[str, Station] = {}
    parents = {key for key, (_, members) in groups.items() if members != [key]}
    for keys in _gathered({key: station for key, (station, _) in groups.items()}, parents):
        parts = [groups[key][0] for key in keys]
        place = (
            round(fmean(p.place[0] for p in parts), 6),
            round(fmean(p.place[1] for p in parts), 6),
        )
        station = Station(names.claim(parts[0].name), place)
        if len(keys) > 1:
            notes.assumed("stops of one name or place are one station", station.name)
        if station.name != parts[0].name:
            notes.repaired("stations that share a name are numbered", station.name)
        result |= {stop: station for key in keys for stop in groups[key][1]}
    return result


def _read_stops(feed: Feed, wanted: set[str]) -> dict[str, _Stop]:
    stops = {}
    with feed.rows(
        "stops.txt", "stop_id stop_lon stop_lat", "stop_name parent_station", wanted
    ) as rows:
        for key, lon, lat, name, parent in rows:
            if not (key or name):
                raise InputError("stop_id is empty. Give the stop one, here and in stop_times.txt.")
            place = (number(lon, "stop_lon"), number(lat, "stop_lat")) if lon and lat else (0, 0)
            if abs(place[0]) > 180 or abs(place[1]) > 90:
                raise InputError(f'stop "{key}" is not on Earth. Give its place in degrees.')
            stops[key] = _Stop(" ".join(name.split()) or key, place if any(place) else None, parent)
    return stops


def _gathered(stations: dict[str, Station], parents: set[str]) -> list[list[str]]:
    """Two parent stations stay apart, since the feed says that they are two."""
    groups: list[list[str]] = []
    for key in sorted(stations, key=lambda key: key not in parents):
        name, place = stations[key]
        for group in () if key in parents else groups:
            other = stations[group[0]]
            reach_m = _SAME_NAME_M if other.name.casefold() == name.casefold() else _SAME_PLACE_M
            if abs(place[1] - other.place[1]) < 0.01 and on_earth_m(place, other.place) <= reach_m:
                group.append(key)
                break
        else:
            groups.append([key])
        if len(groups) > MOST_STATIONS:
            raise InputError(
                f"the day's trips serve more than {MOST_STATIONS:,} stations. "
                "Keep only some routes, or one agency."
            )
    return groups
