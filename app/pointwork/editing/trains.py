"""Adds trains, gives them stops, repeats them and removes them."""

from collections.abc import Container

from msgspec.structs import replace

from pointwork.editing.items import next_name
from pointwork.errors import InputError
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.places import End, ends, starts
from pointwork.interlocking.routes import Journey, RouteSearch
from pointwork.model.project import Project, Stop, Train

PLAIN_TRAIN = Train(
    id="T1", from_="?", to="?", entry=8 * 3600.0, max_speed_kmh=120.0, length_m=150.0
)
DWELL_S = 60.0


def new_train(project: Project, origin: str | None = None, destination: str | None = None) -> Train:
    """Like the last train. It starts with that one if it comes the other way, so that they meet."""
    taken = {train.id for train in project.trains}
    return train_after(project.trains[-1] if taken else None, taken, origin, destination)


def train_after(
    last: Train | None,
    taken: Container[str],
    origin: str | None = None,
    destination: str | None = None,
) -> Train:
    follows = last is not None and origin in (None, last.from_)
    last = last or PLAIN_TRAIN
    return Train(
        id=next_name(last.id if last.id[-1].isdigit() else PLAIN_TRAIN.id, taken),
        from_=origin or last.from_,
        to=destination or last.to,
        entry=last.entry + 120 * follows,
        max_speed_kmh=last.max_speed_kmh,
        length_m=last.length_m,
        rolling_stock=last.rolling_stock,
    )


def with_train(project: Project, train: Train) -> Project:
    """Adds the train, or replaces the one with its id."""
    trains = {own.id: own for own in project.trains} | {train.id: train}
    return replace(project, trains=tuple(trains.values()))


def without_trains(project: Project, names: set[str]) -> Project:
    """Their connections, orders and links to other trains go with them."""
    if not names:
        return project
    return replace(
        project,
        trains=tuple(
            replace(t, formed_from=tuple(name for name in t.formed_from if name not in names))
            for t in project.trains
            if t.id not in names
        ),
        connections=tuple(c for c in project.connections if names.isdisjoint((c.from_, c.to))),
        orders=tuple(o for o in project.orders if names.isdisjoint((o.first, o.second))),
    )


def reachable_ends(interlocking: Interlocking, train: Train) -> set[End]:
    """The borders, and the platforms of other stations, where a train could end."""
    network = interlocking.network
    places = {*network.borders, *(p.station for p in network.platforms.values())} - {train.from_}
    journey = Journey(
        tuple(starts(network, interlocking.onward, replace(train, to=""))),
        tuple(end for place in sorted(places) for end in ends(network, replace(train, to=place))),
    )
    return RouteSearch(network, interlocking.onward, journey).reachable_ends()


def with_stop(interlocking: Interlocking, train: Train, station: str) -> Train | None:
    """The train calling at one more station, in running order; None if no route allows that."""
    for i in reversed(range(len(train.stops) + 1)):
        stops = (*train.stops[:i], Stop(station=station, dwell_s=DWELL_S), *train.stops[i:])
        if interlocking.routes(stopping := replace(train, stops=stops)).starts:
            return stopping
    return None


def toggle_stop(interlocking: Interlocking, train: Train, station: str) -> Train:
    others = tuple(stop for stop in train.stops if stop.station != station)
    if others != train.stops:
        return replace(train, stops=others)
    if (stopping := with_stop(interlocking, train, station)) is None:
        raise InputError(f'train "{train.id}" does not pass "{station}". Click a lit platform.')
    return stopping


def shifted(train: Train, by_s: float) -> Train:
    def later(time_s: float | None) -> float | None:
        return None if time_s is None else round(time_s + by_s, 6)

    stops = tuple(
        replace(stop, arrival=later(stop.arrival), departure=later(stop.departure))
        for stop in train.stops
    )
    return replace(train, entry=later(train.entry), exit=later(train.exit), stops=stops)


def repeat(project: Project, names: set[str], every_s: float, copies: int) -> Project:
    """Links, connections and orders are repeated where both their trains are."""
    taken = {train.id for train in project.trains}
    chosen = [train for train in project.trains if train.id in names]
    trains, connections, orders = [*project.trains], [*project.connections], [*project.orders]
    for k in range(1, copies + 1):
        new: dict[str, str] = {}
        for train in chosen:
            new[train.id] = next_name(train.id, taken)
            taken.add(new[train.id])
        for train in chosen:
            givers = tuple(new[name] for name in train.formed_from if name in new)
            trains.append(
                replace(shifted(train, k * every_s), id=new[train.id], formed_from=givers)
            )
        connections += [
            replace(c, from_=new[c.from_], to=new[c.to])
            for c in project.connections
            if c.from_ in new and c.to in new
        ]
        orders += [
            replace(o, first=new[o.first], second=new[o.second])
            for o in project.orders
            if o.first in new and o.second in new
        ]
    return replace(
        project, trains=tuple(trains), connections=tuple(connections), orders=tuple(orders)
    )
