"""Which arriving trains can become which departing ones."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, combinations, combinations_with_replacement, product
from math import comb, prod
from typing import NamedTuple

from pointwork.errors import InputError, quoted
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.project import Project, Train

# A pool's trains are joined from, or split into, at most this many.
MOST_PARTS = 3
# Each choice is a handover of its own, so a few trains can make more than any plan could weigh.
MOST_OPTIONAL = 10
MOST_POOLED = 250_000


class TooManyHandoversError(InputError):
    def __init__(self, train: str, cause: str) -> None:
        super().__init__(f'train "{train}": {cause}')
        self.train, self.cause = train, cause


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
    found, platforms = [], SharedPlatforms(interlocking)
    for givers, takers in *_stated(project), *_pooled(project):
        old, new = tuple(t.id for t in givers), tuple(t.id for t in takers)
        if set(old).isdisjoint(new) and (shared := platforms.of(givers, takers)):
            found.append(Handover(old, new, shared))
    return found


class SharedPlatforms:
    """Where some trains can all end and others can all start. A train is looked up once."""

    def __init__(self, interlocking: Interlocking) -> None:
        self._routes = interlocking.routes
        self._number = {name: i for i, name in enumerate(interlocking.network.platforms)}
        self._usable: dict[tuple[str, bool], set[str]] = {}

    def of(self, givers: Iterable[Train], takers: Iterable[Train]) -> tuple[str, ...]:
        usable = [self._at(t, end=True) for t in givers] + [self._at(t, end=False) for t in takers]
        return tuple(sorted(set.intersection(*usable), key=self._number.__getitem__))

    def _at(self, train: Train, end: bool) -> set[str]:
        if (train.id, end) not in self._usable:
            graph = self._routes(train)
            places = [s.end for s in graph.steps] if end else [start for start, _ in graph.starts]
            self._usable[train.id, end] = {p.platform for p in places if p and p.platform}
        return self._usable[train.id, end]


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
        optional = [train.id for train in own if train.cancel_penalty is not None]
        if len(optional) > MOST_OPTIONAL:
            raise TooManyHandoversError(
                optional[0],
                f"more than {MOST_OPTIONAL} trains that can be cancelled are formed from "
                f'{quoted(own[0].formed_from)}. Check their "formed_from", or use a pool.',
            )
        for missing in (
            c for size in range(len(optional) + 1) for c in combinations(optional, size)
        ):
            if rest := tuple(train for train in own if train.id not in missing):
                yield givers, rest
        for size in range(len(givers) - 1, 0, -1) if own[0].id in loose else ():
            yield from ((parts, (own[0],)) for parts in combinations(givers, size))


def _pooled(project: Project) -> Iterator[_Parties]:
    """One becomes one, several become one, or one becomes several, with no unit left over."""
    for pool in dict.fromkeys(train.takes_stock for train in project.trains if train.takes_stock):
        givers = [train for train in project.trains if train.gives_stock == pool]
        takers = [train for train in project.trains if train.takes_stock == pool]
        joins, splits = _Sums(givers, least=1), _Sums(takers, least=2)
        ways = sum(joins.counts[t.units] for t in takers) + sum(
            splits.counts[t.units] for t in givers
        )
        if ways > MOST_POOLED:
            raise TooManyHandoversError(
                takers[0].id,
                f'the trains of pool "{pool}" can become each other in more than {MOST_POOLED:,} '
                "ways. Give each station or time of day a pool of its own.",
            )
        for taker in takers:
            yield from ((parts, (taker,)) for parts in joins.choices(taker.units))
        for giver in givers:
            yield from (((giver,), parts) for parts in splits.choices(giver.units))


class _Sums:
    """The choices of `least` to MOST_PARTS trains whose units add up, counted without listing."""

    def __init__(self, trains: list[Train], least: int) -> None:
        self._trains = trains
        self.counts: Counter[int] = Counter()  # by their units
        self._alike: dict[int, list[int]] = {}
        for i, train in enumerate(trains):
            self._alike.setdefault(train.units, []).append(i)
        self._shapes: dict[int, list[Counter[int]]] = {}  # how many trains of each size
        for parts in range(least, MOST_PARTS + 1):
            for sizes in combinations_with_replacement(self._alike, parts):
                shape = Counter(sizes)
                if ways := prod(comb(len(self._alike[own]), n) for own, n in shape.items()):
                    self.counts[sum(sizes)] += ways
                    self._shapes.setdefault(sum(sizes), []).append(shape)

    def choices(self, units: int) -> Iterator[tuple[Train, ...]]:
        """The smaller first, and then in the order of the trains."""
        found = (
            sorted(chain(*groups))
            for shape in self._shapes.get(units, ())
            for groups in product(
                *(combinations(self._alike[size], n) for size, n in shape.items())
            )
        )
        for numbers in sorted(found, key=lambda own: (len(own), own)):
            yield tuple(self._trains[i] for i in numbers)
