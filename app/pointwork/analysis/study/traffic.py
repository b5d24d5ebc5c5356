"""Random trains on any layout, with the ranges of Table I in the runtime study of Aradi et al."""

from collections.abc import Iterator, Sequence
from itertools import permutations, product
from random import Random
from typing import TypeVar

from msgspec.structs import replace

from pointwork.errors import InputError
from pointwork.interlocking.derive import derive
from pointwork.model.project import Platform, Project, Stop, Train

_DWELL_SHARE = 0.25
_INSIDE_SHARE = 0.5
_STATIONS_TRIED = 5

_T = TypeVar("_T")


def with_random_traffic(layouts: Sequence[Project], count: int, seed: str) -> tuple[Project, ...]:
    """The same trains on each layout, so only journeys that all of them allow are drawn."""
    derived = [derive(layout) for layout in layouts]
    borders = sorted(set.intersection(*(set(own.network.borders) for own in derived)))
    named = set.intersection(*({(p.id, p.station) for p in own.platforms} for own in layouts))
    free = [p for p in layouts[0].platforms if (p.id, p.station) in named]
    stations = sorted(set.intersection(*({p.station for p in own.platforms} for own in layouts)))
    stock = sorted(set.intersection(*({s.id for s in own.rolling_stock} for own in layouts)))
    trains = []
    for number in range(1, count + 1):
        rng = Random(f"{seed} {number}")
        train = Train(
            id=f"T{number}",
            from_="",
            to="",
            entry=float(rng.randint(0, 15)),
            max_speed_kmh=float(rng.randint(50, 160)),
            length_m=float(rng.randint(100, 300)),
            weight=rng.randint(1, 1000) / 10,
        )
        dwell_s = float(rng.randint(0, 180)) if rng.random() < _DWELL_SHARE else None
        platforms = free if rng.random() < _INSIDE_SHARE else []
        for choice in _journeys(train, dwell_s, platforms, borders, stations, rng):
            if all(own.routes(choice).starts for own in derived):
                break
        else:
            raise InputError(
                "random traffic needs a route, and none joins two borders or stations"
                + " in all the files" * (len(layouts) > 1)
                + ". Check the layout's borders and problems."
            )
        free = [p for p in free if p.id not in choice.from_platforms]
        trains.append(replace(choice, rolling_stock=rng.choice(stock) if stock else None))
    return tuple(replace(layout, trains=tuple(trains)) for layout in layouts)


def _journeys(
    train: Train,
    dwell_s: float | None,
    platforms: list[Platform],
    borders: list[str],
    stations: list[str],
    rng: Random,
) -> Iterator[Train]:
    """What was drawn comes first, and then what a layout without such a route has to do with."""

    def shuffled(items: Sequence[_T]) -> list[_T]:
        return rng.sample(items, len(items))

    for platform, to in shuffled(list(product(platforms, borders))):
        entry = train.entry + (dwell_s or 0.0)
        yield replace(
            train, from_=platform.station, from_platforms=(platform.id,), to=to, entry=entry
        )
    through = shuffled(list(permutations(borders, 2)))
    if dwell_s is not None:
        for station, (a, b) in product(shuffled(stations)[:_STATIONS_TRIED], through):
            yield replace(train, from_=a, to=b, stops=(Stop(station=station, dwell_s=dwell_s),))
    for a, b in through:
        yield replace(train, from_=a, to=b)
    for a, b in shuffled([*product(borders, stations), *permutations(stations, 2)]):
        yield replace(train, from_=a, to=b, stand_after_s=dwell_s or 0.0)
