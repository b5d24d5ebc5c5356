"""Random ten-train scenarios on the junction, with the ranges of Table I in Aradi et al."""

from functools import cache
from random import Random

from msgspec.structs import replace

import pointwork
from pointwork import Project, Stop, Train
from pointwork.interlocking.derive import derive

TRAINS = 10
DWELL_SHARE = 0.25
INSIDE_SHARE = 0.5


@cache
def _junction() -> Project:
    path = next(path for path in pointwork.samples() if path.stem == "junction")
    return replace(pointwork.load(path), trains=())


def junction_scenario(seed: int, inside: bool = True) -> Project:
    """With `inside`, half of the trains start at a platform of their own, while any is free.

    Such a train spends its dwell there. Speeds, lengths and weights do not depend on `inside`.
    """
    layout, figures, places = _junction(), Random(seed), Random(f"places {seed}")
    interlocking, station = derive(layout), layout.platforms[0].station
    borders = [node.id for node in layout.nodes if interlocking.network.is_border(node.id)]
    free = [platform.id for platform in layout.platforms]
    trains = []
    for number in range(1, TRAINS + 1):
        train = Train(
            id=f"T{number}",
            from_=station,
            to=station,
            entry=figures.randint(0, 15),
            max_speed_kmh=figures.randint(50, 160),
            length_m=figures.randint(200, 600) / 2,
            weight=figures.randint(1, 1000) / 10,
        )
        dwell_s, dwells = figures.randint(0, 180), figures.random() < DWELL_SHARE
        if figures.random() < INSIDE_SHARE and inside and free:
            platform = free.pop(places.randrange(len(free)))
            train = replace(train, entry=train.entry + dwell_s * dwells, from_platforms=(platform,))
            choices = [replace(train, to=to) for to in borders]
        else:
            train = replace(train, stops=(Stop(station=station, dwell_s=dwell_s),) * dwells)
            choices = [replace(train, from_=a, to=b) for a in borders for b in borders if a != b]
        places.shuffle(choices)
        trains.append(next(choice for choice in choices if interlocking.routes(choice).starts))
    return replace(layout, name=f"Junction, scenario {seed}", trains=tuple(trains))
