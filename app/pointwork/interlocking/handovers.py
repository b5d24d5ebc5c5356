"""Which arriving trains can become which departing ones."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.project import Project, Train

# A pool's trains are joined from, or split into, at most this many.
MOST_PARTS = 3


class Handover(NamedTuple):
    """A turnaround, join or split. All its trains use one of `platforms`."""

    givers: tuple[str, ...]
    takers: tuple[str, ...]
    platforms: tuple[str, ...]


def needs_stock(train: Train) -> bool:
    return bool(train.formed_from or train.takes_stock)


def turnaround_s(project: Project, taker: Train) -> float:
    return project.settings.turnaround_s if taker.turnaround_s is None else taker.turnaround_s


def handovers(project: Project, interlocking: Interlocking) -> list[Handover]:
    """Every one that a plan may choose."""
    found = []
    for givers, takers in *_stated(project), *_pooled(project):
        usable = [
            {step.end.platform for step in interlocking.routes(t).steps if step.end} for t in givers
        ]
        usable += [{start.platform for start, _ in interlocking.routes(t).starts} for t in takers]
        platforms = tuple(p.id for p in project.platforms if all(p.id in own for own in usable))
        if platforms and not set(givers) & set(takers):
            found.append(
                Handover(tuple(t.id for t in givers), tuple(t.id for t in takers), platforms)
            )
    return found


_Parties = tuple[tuple[Train, ...], tuple[Train, ...]]


def _stated(project: Project) -> Iterator[_Parties]:
    """Of the trains that name the same givers, those that can be cancelled may be missing.

    So may all but one of the givers, where the join may be left uncoupled.
    """
    loose = uncoupling(project).penalties
    takers: dict[frozenset[str], list[Train]] = {}
    for train in project.trains:
        if train.formed_from:
            takers.setdefault(frozenset(train.formed_from), []).append(train)
    number = {train.id: i for i, train in enumerate(project.trains)}
    for names, own in takers.items():
        givers = tuple(project.trains[i] for i in sorted(number[n] for n in names if n in number))
        optional = [train for train in own if train.cancel_penalty is not None]
        for missing in (
            c for size in range(len(optional) + 1) for c in combinations(optional, size)
        ):
            if rest := tuple(train for train in own if train not in missing):
                yield givers, rest
        for size in range(len(givers) - 1, 0, -1) if own[0].id in loose else ():
            yield from ((parts, (own[0],)) for parts in combinations(givers, size))


def _pooled(project: Project) -> Iterator[_Parties]:
    """One becomes one, several become one, or one becomes several, with no unit left over."""
    for pool in dict.fromkeys(train.takes_stock for train in project.trains if train.takes_stock):
        givers = [train for train in project.trains if train.gives_stock == pool]
        takers = [train for train in project.trains if train.takes_stock == pool]
        for taker in takers:
            yield from ((parts, (taker,)) for parts in _adding_up(givers, taker.units, least=1))
        for giver in givers:
            yield from (((giver,), parts) for parts in _adding_up(takers, giver.units, least=2))


def _adding_up(trains: list[Train], units: int, least: int) -> Iterator[tuple[Train, ...]]:
    for size in range(least, min(units, MOST_PARTS) + 1):
        yield from (c for c in combinations(trains, size) if sum(t.units for t in c) == units)
