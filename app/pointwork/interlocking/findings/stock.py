"""Why a train cannot get its rolling stock."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from graphlib import CycleError, TopologicalSorter

from msgspec.structs import replace

from pointwork.errors import counted, quoted
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.handovers import (
    MOST_PARTS,
    TooManyHandoversError,
    handovers,
    needs_stock,
)
from pointwork.interlocking.places import only_stands
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.project import Project, Train


def supplied(project: Project, interlocking: Interlocking) -> set[str]:
    """The trains that some handover can form."""
    return {name for handover in handovers(project, interlocking) for name in handover.takers}


def is_supplied(project: Project, interlocking: Interlocking, train: Train) -> bool:
    """Of the pools' other takers, only those that could be split off with it are looked at."""
    spare = max((t.units for t in project.trains if t.gives_stock), default=0) - train.units
    trains = (
        replace(t, takes_stock=None)
        if t.takes_stock and (t.takes_stock != train.takes_stock or t.units > spare)
        else t
        for t in project.trains
        if t.id != train.id
    )
    try:
        return train.id in supplied(replace(project, trains=(*trains, train)), interlocking)
    except TooManyHandoversError:
        return False


def stock_faults(project: Project, interlocking: Interlocking) -> Iterator[tuple[str, str]]:
    """Each is the id of a train, and what is wrong."""
    takers = list(filter(needs_stock, project.trains))
    if not takers:
        return
    try:
        faults = list(_taker_faults(project, interlocking, takers))
    except TooManyHandoversError as refusal:
        faults = [(refusal.train, refusal.cause)]
    yield from faults or _short_pools(project, takers)
    try:
        TopologicalSorter({train.id: train.formed_from for train in takers}).prepare()
    except CycleError as error:
        circle = error.args[1][:-1]
        yield circle[0], f"{quoted(circle)} are formed from each other in a circle."


def _taker_faults(
    project: Project, interlocking: Interlocking, takers: list[Train]
) -> Iterator[tuple[str, str]]:
    formed = supplied(project, interlocking)
    pooled = {train.id for train in project.trains if train.gives_stock}
    given: dict[str, Train] = {}
    loose = uncoupling(project)
    # The trains of a pool ask the same question, and its answer is slow.
    supplied_among = cache(lambda trains: supplied(replace(project, trains=trains), interlocking))
    for train in takers:
        if train.formed_from and train.takes_stock:
            yield train.id, 'it has both "formed_from" and "takes_stock". Keep one.'
        elif only_stands(interlocking.network, train):
            yield (
                train.id,
                "it only stands, so it cannot be formed from another. Let that one stand.",
            )
        elif train.id not in formed and (train.formed_from or train.cancel_penalty is None):
            causes = _why_unformed(project, interlocking, train, supplied_among)
            yield from ((train.id, text) for text in causes)
        for name in () if loose.is_relief(train.id) else train.formed_from:
            other = given.setdefault(name, train)
            if name in pooled or set(other.formed_from) != set(train.formed_from):
                yield train.id, f'"{name}" already gives its stock to others. Use it once.'


def _why_unformed(
    project: Project,
    interlocking: Interlocking,
    train: Train,
    supplied_among: Callable[[tuple[Train, ...]], set[str]],
) -> Iterator[str]:
    pool, names = train.takes_stock, set(train.formed_from)
    givers = [t for t in project.trains if t.id in names or (pool and t.gives_stock == pool)]
    takers = [t for t in project.trains if (t.takes_stock, set(t.formed_from)) == (pool, names)]
    if not all(interlocking.routes(t).starts for t in (*givers, *takers)):
        return  # that train's own error is the cause
    pins = [(t.id, "ends", t.to_platforms) for t in givers if t.to_platforms]
    pins += [(t.id, "starts", t.from_platforms) for t in takers if t.from_platforms]
    freed = {t.id: replace(t, to_platforms=()) for t in givers}
    freed |= {t.id: replace(freed.get(t.id, t), from_platforms=()) for t in takers}
    if pins and train.id in supplied_among(tuple(freed.values())):
        told = ", ".join(f'"{name}" {verb} at {quoted(own, "or")}' for name, verb, own in pins)
        yield (
            f"pinned platforms keep it from its stock: {told}. "
            "Pin them to one platform, or unpin them."
        )
    elif names:
        sources = quoted(train.formed_from)
        yield f"it can start at no platform where {sources} can end. Name one station."
    elif (parts := _fewest_parts(train, givers, takers)) > MOST_PARTS:
        yield (
            f'pool "{pool}" can form it only by a join or split of {parts} parts, and a pool '
            f'allows {MOST_PARTS}. Name the trains in "formed_from" instead.'
        )
    else:
        text = f'no trains that give "{pool}" end where it starts'
        yield f"{text} and make up its units ({train.units}). Add one."


def _fewest_parts(train: Train, givers: list[Train], takers: list[Train]) -> int:
    """Of any join or split whose units add up for `train`; 0 if there is none."""
    joins = _sums(givers, train.units)
    most = max((giver.units for giver in givers), default=0)
    rests = _sums((t for t in takers if t.id != train.id), most)
    counts = [rests[g.units - train.units] + 1 for g in givers if g.units - train.units in rests]
    return min(counts + ([joins[train.units]] if train.units in joins else []), default=0)


def _sums(trains: Iterable[Train], most: int) -> dict[int, int]:
    """The fewest trains that make up each number of units."""
    fewest = {0: 0}
    for train in trains:
        for units, count in list(fewest.items()):
            if (total := units + train.units) <= most:
                fewest[total] = min(count + 1, fewest.get(total, count + 1))
    return fewest


def _short_pools(project: Project, takers: list[Train]) -> Iterator[tuple[str, str]]:
    pools: dict[str, list[Train]] = {}
    for train in takers:
        if train.takes_stock and train.cancel_penalty is None:
            pools.setdefault(train.takes_stock, []).append(train)
    for pool, own in pools.items():
        given = sum(train.units for train in project.trains if train.gives_stock == pool)
        if given < (taken := sum(train.units for train in own)):
            verb = "take" if len(own) > 1 else "takes"
            yield (
                own[-1].id,
                f'pool "{pool}" is given {counted(given, "unit")}, but {quoted(t.id for t in own)} '
                f'{verb} {taken}. Add a train that gives to it, or give a "cancel_penalty".',
            )
