"""Pins a train's route or platforms, or the order of two trains, and takes the pins out again."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from pointwork.editing.trains import with_train
from pointwork.errors import InputError, quoted
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Network
from pointwork.interlocking.places import only_stands
from pointwork.model.platform_pins import Names, any_platform, platform_pins
from pointwork.model.project import Order, Project, Train
from pointwork.plan.plan import TrainPlan

if TYPE_CHECKING:  # it loads numpy, which the commands can start without
    from pointwork.plan.playback.replay import Replay


class Call(NamedTuple):
    """A station at which a train has a choice of platforms."""

    number: int  # of the stop; -1 for the start, and one past the last stop for the end
    station: str
    platforms: Names


def calls(network: Network, train: Train) -> list[Call]:
    found = [Call(i, stop.station, stop.platforms) for i, stop in enumerate(train.stops)]
    if train.from_ not in network.nodes:
        found.insert(0, Call(-1, train.from_, train.from_platforms))
    if train.to not in network.nodes and not only_stands(network, train):
        found.append(Call(len(train.stops), train.to, train.to_platforms))
    return found


def planned_platforms(train: Train, planned: TrainPlan) -> dict[int, str | None]:
    """By the number of the call."""
    found = {-1: planned.from_platform, len(train.stops): planned.to_platform}
    waits = iter(planned.waits)
    for i, stop in enumerate(train.stops):
        found[i] = next((wait.platform for wait in waits if wait.station == stop.station), None)
    return found


def pin_platforms(
    project: Project, interlocking: Interlocking, train: Train, wanted: Sequence[Call]
) -> Project:
    stops = list(train.stops)
    for number, station, platforms in wanted:
        own = [platform.id for platform in project.platforms if platform.station == station]
        for name in platforms:
            if name not in own:
                choose = f"Choose {quoted(own, 'or')}." if own else "Leave it empty."
                raise InputError(f'"{station}" has no platform "{name}". {choose}')
        if number < 0:
            train = replace(train, from_platforms=platforms)
        elif number < len(stops):
            stops[number] = replace(stops[number], platforms=platforms)
        else:
            train = replace(train, to_platforms=platforms)
    train = replace(train, stops=tuple(stops))
    if platform_pins(train) and not interlocking.routes(train).starts:
        remedy = "Unpin its route first" if train.via else "Choose others"
        raise InputError(f'no route of train "{train.id}" fits these platforms. {remedy}.')
    return with_train(project, train)


def pin_edges(project: Project, interlocking: Interlocking, train: Train, via: Names) -> Project:
    train = replace(train, via=via)
    if via and not interlocking.routes(train).starts:
        raise InputError(f'no route of train "{train.id}" passes {quoted(via, "and then")}.')
    return with_train(project, train)


def pin_routes(project: Project, replay: "Replay", names: set[str]) -> Project:
    """Only the edges where the plan made a choice are named, so the pin is short."""
    onward, found = replay.interlocking.onward, False
    for train in [train for train in project.trains if train.id in names]:
        if train.id not in replay.number:
            raise InputError(f'train "{train.id}" is cancelled in this plan, so it has no route.')
        motion = replay.motions[replay.number[train.id]]
        arcs = motion.arcs[motion.first :]
        chosen = set(arcs[:1]) if len(replay.interlocking.routes(train).starts) > 1 else set()
        chosen |= {b for a, b in pairwise(arcs) if len(onward[a]) > 1}
        edges = {arc.edge for arc in chosen} | set(train.via)
        via = tuple(arc.edge for arc in arcs if arc.edge in edges)
        found |= bool(via)
        project = with_train(project, replace(train, via=via))
    if not found:
        raise InputError("there is only one way to go, so there is no route to pin.")
    return project


def planned_first(replay: "Replay", a: str, b: str) -> str | None:
    """Which of two trains is the first to reserve a circuit that both use."""
    if a not in replay.number or b not in replay.number:
        return None
    own = {name: replay.reservations[replay.number[name]] for name in (a, b)}
    shared = {r.circuit for r in own[a]} & {r.circuit for r in own[b]}
    times = [(r.from_s, name) for name in own for r in own[name] if r.circuit in shared]
    return min(times)[1] if times else None


def pin_order(project: Project, order: Order) -> Project:
    """It takes the place of any order of the same two trains that it contradicts."""

    def stays(old: Order) -> bool:
        opposite = (old.first, old.second) == (order.second, order.first)
        same_track = old.edge == order.edge or None in (old.edge, order.edge)
        return old != order and not (opposite and same_track)

    return replace(project, orders=(*filter(stays, project.orders), order))


def unpin(project: Project, names: set[str]) -> Project:
    """Frees the routes and platforms of trains, and every order that names one of them."""
    freed = replace(
        project,
        trains=tuple(
            any_platform(replace(t, via=())) if t.id in names else t for t in project.trains
        ),
        orders=tuple(o for o in project.orders if names.isdisjoint((o.first, o.second))),
    )
    if freed == project:
        raise InputError("the selected trains have no pins.")
    return freed
