"""Where a train can start and end: at a border, at a platform, or somewhere inside the area."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pointwork.interlocking.moves import turn_deg
from pointwork.interlocking.network import Arc, Network
from pointwork.model.project import Train


class Start(NamedTuple):
    node: str  # where the head is
    ahead: Arc | None  # None for a train that only stands
    behind: tuple[Arc, ...]  # the track that it holds before it sets out; none at a border
    platform: str | None


class End(NamedTuple):
    arc: Arc
    platform: str | None  # None at a border


def changes_platform(train: Train) -> bool:
    """A move within one station says so by platforms to start from that it may not end at."""
    origins, goals = set(train.from_platforms), set(train.to_platforms)
    return train.from_ == train.to and bool(origins and goals) and origins.isdisjoint(goals)


def only_stands(network: Network, train: Train) -> bool:
    stays = train.from_ == train.to and not train.stops and not changes_platform(train)
    return stays and train.to not in network.nodes


def _berths(
    network: Network, place: str, allowed: tuple[str, ...], length_m: float
) -> Iterator[tuple[str, tuple[Arc, ...]]]:
    """The platforms of a station, or those that end at a node, in each direction."""
    if place in network.nodes:
        arcs = [leg.reverse() for leg in network.leaving[place]]
        found = [(platform, arc) for arc in arcs for platform in network.platforms_at(arc)]
    else:
        own = (platform for platform in network.platforms.values() if platform.station == place)
        found = [(platform, arc) for platform in own for arc in network.platform_ends(platform)]
    for platform, arc in found:
        if platform.id in (allowed or [platform.id]) and (
            berth := network.berth(platform, arc, length_m)
        ):
            yield platform.id, berth


def starts(network: Network, onward: Mapping[Arc, list[Arc]], train: Train) -> list[Start]:
    place = train.from_
    if place in network.nodes and network.is_border(place):
        return [Start(place, network.leaving[place][0], (), None)]
    berths = list(_berths(network, place, train.from_platforms, train.length_m))
    if only_stands(network, train):
        return [Start(arcs[-1].end, None, arcs, name) for name, arcs in dict(berths).items()]
    found = [
        Start(arcs[-1].end, ahead, arcs, name)
        for name, arcs in berths
        for ahead in onward[arcs[-1]]
        if train.from_edge in (None, ahead.edge)
    ]
    if found or place not in network.nodes or len(network.leaving[place]) != 2:
        return found
    legs = network.leaving[place]
    facing = [
        a
        for a in legs
        if a.edge == train.from_edge or (not train.from_edge and network.signal_into(a))
    ]
    if len(facing) != 1:
        return []
    return [
        Start(place, facing[0], _track_behind(network, onward, facing[0], train.length_m), None)
    ]


def _track_behind(
    network: Network, onward: Mapping[Arc, list[Arc]], ahead: Arc, length_m: float
) -> tuple[Arc, ...]:
    """By the straightest way at each switch, for the train's length or until the track ends."""
    backwards = [ahead.reverse()]
    while length_m > 1e-6 and (choices := [a for a in onward[backwards[-1]] if a not in backwards]):
        backwards.append(
            min(choices, key=lambda arc: turn_deg(network, backwards[-1].reverse(), arc))
        )
        length_m -= network.edges[backwards[-1].edge].length_m
    return tuple(arc.reverse() for arc in reversed(backwards[1:]))


def ends(network: Network, train: Train) -> list[End]:
    if train.to in network.nodes and network.is_border(train.to):
        return [End(network.leaving[train.to][0].reverse(), None)]
    berths = _berths(network, train.to, train.to_platforms, train.length_m)
    return [End(arcs[-1], name) for name, arcs in berths]


def station_of(network: Network, place: str) -> str | None:
    """The station that a train's `from` or `to` stands for, if any."""
    if place not in network.nodes:
        return place
    arcs = () if network.is_border(place) else network.leaving[place]
    return next((p.station for leg in arcs for p in network.platforms_at(leg.reverse())), None)
