"""Says why there is no plan, by naming a small set of trains and rules that clash."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from pointwork.errors import quoted
from pointwork.interlocking.handovers import needs_stock
from pointwork.interlocking.network import Network
from pointwork.interlocking.places import only_stands
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.clock import format_clock
from pointwork.model.platform_pins import any_platform, platform_pins
from pointwork.model.project import Project, Train
from pointwork.running.alone import appears_s


class _Rule(NamedTuple):
    name: str
    lift: Callable[[Project], Project]


def clash_reason(
    project: Project, at_fault: Iterable[int], is_infeasible: Callable[[Project], bool]
) -> str:
    part, needed = _needed(_part(project, at_fault), is_infeasible)
    if not needed:
        how = "wherever they start or end. Change a time, or a place."
        return f"{_trains(part)} cannot all run: they block each other {how}"
    return (
        f"{_trains(part)} cannot run with {_listed(needed)}. Lift one of these, or change a time."
    )


def fifo_reason(
    project: Project, at_fault: Iterable[int], method: str, fails: Callable[[Project], bool]
) -> str:
    part = _part(project, at_fault)
    if not fails(part):  # others delay these two, and so play a part
        part = _fewest_trains(project, fails)
    part, needed = _needed(part, fails)
    borders = Network(part).borders
    arrivals = [
        f'"{train.id}" being at "{train.from_}" by {format_clock(appears_s(train, 0.0))}'
        for train in part.trains
        if train.stand_before_s is not None
        and not needs_stock(train)
        and train.from_ not in borders
    ]
    rules = _listed([*needed, *arrivals])
    how = "each follows those that were ready before it" if method == "fifo" else "none gives way"
    given = f" with {rules}," if rules else ""
    return f"{_trains(part)} cannot run{given} if {how}. Another method may find a plan."


def _needed(part: Project, fails: Callable[[Project], bool]) -> tuple[Project, list[str]]:
    """Each rule is lifted in turn, and stays lifted if there is still no plan without it."""
    needed = []
    for rule in list(_rules(part)):
        if fails(lifted := rule.lift(part)):
            part = lifted
        else:
            needed.append(rule.name)
    return part, needed


def _fewest_trains(project: Project, fails: Callable[[Project], bool]) -> Project:
    """Leaves out ever smaller runs of trains, so that a long timetable needs few tries."""
    size = len(project.trains)
    while size := size // 2:
        for first in reversed(range(0, len(project.trains), size)):
            rest = (i for i in range(len(project.trains)) if not first <= i < first + size)
            part = _part(project, rest)
            if len(part.trains) < len(project.trains) and fails(part):
                project = part
    return project


def _trains(project: Project) -> str:
    return f"train{'s' * (len(project.trains) != 1)} {quoted(train.id for train in project.trains)}"


def _listed(names: list[str]) -> str:
    names = names if len(names) <= 8 else [*names[:7], f"{len(names) - 7} more rules"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _part(project: Project, at_fault: Iterable[int]) -> Project:
    """Those trains, those that they share stock with, and the rules among them."""
    chosen = set(at_fault)
    names = {train.id for i, train in enumerate(project.trains) if i in chosen}

    def stock(train: Train) -> set[object]:
        pools = {("pool", pool) for pool in (train.takes_stock, train.gives_stock) if pool}
        return {train.id, *train.formed_from, *pools}

    while True:
        known = set().union(*(stock(train) for train in project.trains if train.id in names))
        if names == (names := {train.id for train in project.trains if stock(train) & known}):
            break
    return replace(
        project,
        trains=tuple(train for train in project.trains if train.id in names),
        connections=tuple(c for c in project.connections if {c.from_, c.to} <= names),
        orders=tuple(order for order in project.orders if {order.first, order.second} <= names),
    )


def _unformed(project: Project, train: Train) -> Project:
    """Its stock then makes way, or lifting one rule would bring in another."""
    loose = uncoupling(project)
    reliefs = {loose.reliefs.get(part) for part in train.formed_from}

    def freed(own: Train) -> Train:
        if own.id in reliefs:  # it need not run, as before
            return replace(own, formed_from=(), stand_before_s=0.0, cancel_penalty=0.0)
        if own.id == train.id:
            return replace(own, formed_from=(), takes_stock=None, stand_before_s=0.0)
        return replace(own, stand_after_s=0.0) if own.id in train.formed_from else own

    return replace(project, trains=tuple(map(freed, project.trains)))


def _rules(project: Project) -> Iterator[_Rule]:
    def dropping(key: str, item: Any) -> _Rule:
        return _Rule(
            item.name, lambda p: replace(p, **{key: tuple(x for x in getattr(p, key) if x != item)})
        )

    def editing(name: str, train: Train, edit: Callable[[Train], Train]) -> _Rule:
        def lift(p: Project) -> Project:
            return replace(p, trains=tuple(edit(t) if t.id == train.id else t for t in p.trains))

        return _Rule(name, lift)

    def changing(name: str, train: Train, **fields: Any) -> _Rule:
        return editing(name, train, partial(replace, **fields))

    for key in "closures", "connections", "orders":
        yield from (dropping(key, item) for item in getattr(project, key))
    network = Network(project)
    borders = network.borders
    loose = uncoupling(project)
    givers = {name for train in project.trains for name in train.formed_from}
    givers -= loose.joins.keys() - loose.reliefs.keys()  # these may be left standing
    for train in project.trains:
        if train.via:
            yield changing(f'the pinned route of "{train.id}"', train, via=())
        if platform_pins(train):
            yield editing(f'the pinned platform of "{train.id}"', train, any_platform)
        if only_stands(network, train):
            continue
        if needs_stock(train):
            stock = quoted(train.formed_from or [train.takes_stock or ""])
            stock = f"any of {stock}" if train.id in loose.penalties else stock
            name = f'the forming of "{train.id}" from {stock}'
            yield _Rule(name, partial(_unformed, train=train))
        elif train.from_ not in borders and train.stand_before_s is None:
            yield changing(
                f'"{train.id}" standing at "{train.from_}" from the start',
                train,
                stand_before_s=0.0,
            )
        if train.to not in borders and train.stand_after_s is None and train.id not in givers:
            yield changing(
                f'"{train.id}" staying at "{train.to}" for good', train, stand_after_s=0.0
            )
    if project.settings.entry == "fixed":
        yield _Rule(
            "their fixed entry times",
            lambda p: replace(p, settings=replace(p.settings, entry="wait")),
        )
