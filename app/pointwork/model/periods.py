"""Writes out a periodic project as an ordinary one, with a run of each train in each period."""

from msgspec.structs import replace

from pointwork.errors import InputError
from pointwork.model.edges import borders_of
from pointwork.model.period_links import PeriodLinks
from pointwork.model.project import Project, Settings, Train

_MOST_RUNS = 100_000


class TooManyRunsError(InputError):
    pass


def run_ids(project: Project, periods: int | None = None) -> dict[tuple[str, int], str]:
    """The id of each train's run in each period, from 0: "A", "A #2", "A #3" and so on."""
    if project.settings.period_s is None:
        periods = 1
    count = project.settings.periods if periods is None else periods
    names, mark = {train.id for train in project.trains}, " #"
    while any(
        stem in names and number.isdigit()
        for stem, _, number in (name.rpartition(mark) for name in names)
    ):
        mark += "#"  # a train is already named like another's run
    return {
        (train.id, k): f"{train.id}{mark}{k + 1}" if k else train.id
        for k in range(count)
        for train in project.trains
    }


def origins(project: Project) -> dict[str, tuple[str, int]]:
    """The train and the period of each run."""
    return {name: run for run, name in run_ids(project).items()}


def unrolled(project: Project, periods: int | None = None) -> Project:
    """A project without a period, which is the same one if it had none.

    `periods` takes the place of the setting. Delays, closures and speed limits happen once.
    """
    period_s = project.settings.period_s
    if period_s is None:
        return project
    count = project.settings.periods if periods is None else periods
    if count < 1 or count * len(project.trains) > _MOST_RUNS:
        raise TooManyRunsError(
            f'settings, "periods": {count} periods of {len(project.trains)} trains cannot be run. '
            f"Give at least 1, and at most {_MOST_RUNS:,} trains in all."
        )
    ids, links = run_ids(project, count), PeriodLinks(project, period_s)
    known = {train.id for train in project.trains}

    def run(name: str, k: int) -> str | None:
        """A name that is no train's stays, to be reported."""
        return ids.get((name, k)) if name in known else name

    unsupplied, trains = links.unsupplied(count), []
    for k in range(count):
        for train in project.trains:
            named = (run(name, k - links.stock_shift(name, train)) for name in train.formed_from)
            givers = tuple(filter(None, named))
            no_join = len(givers) < min(len(train.formed_from), 2)
            trains.append(
                replace(
                    _later(train, k * period_s),
                    id=ids[train.id, k],
                    delay_s=0.0 if k else train.delay_s,
                    formed_from=givers,
                    uncoupled_penalty=None if no_join else train.uncoupled_penalty,
                    takes_stock=None if (train.id, k) in unsupplied else train.takes_stock,
                )
            )
    shifts = [links.connection_shift(connection) for connection in project.connections]
    return replace(
        project,
        settings=replace(project.settings, period_s=None, periods=Settings().periods),
        trains=_without_stays(project, trains),
        connections=tuple(
            replace(connection, from_=feeder, to=receiver)
            for k in range(count)
            for connection, shift in zip(project.connections, shifts, strict=True)
            if (feeder := run(connection.from_, k)) and (receiver := run(connection.to, k + shift))
        ),
        orders=tuple(
            replace(order, first=run(order.first, k), second=run(order.second, k))
            for k in range(count)
            for order in project.orders
        ),
    )


def _later(train: Train, by_s: float) -> Train:
    def moved(time_s: float | None) -> float | None:
        return None if time_s is None else time_s + by_s

    stops = (
        replace(s, arrival=moved(s.arrival), departure=moved(s.departure)) for s in train.stops
    )
    return replace(train, entry=train.entry + by_s, exit=moved(train.exit), stops=tuple(stops))


def _without_stays(project: Project, trains: list[Train]) -> tuple[Train, ...]:
    """A train that stayed for good would stand in the way of its own next run."""
    borders = set(borders_of(project))
    taken = {name for t in trains if t.cancel_penalty is None for name in t.formed_from}
    limited = []
    for train in trains:
        appears = not (train.from_ in borders or train.formed_from or train.takes_stock)
        if appears and train.stand_before_s is None:
            train = replace(train, stand_before_s=0.0)
        if train.to not in borders and train.id not in taken and train.stand_after_s is None:
            train = replace(train, stand_after_s=0.0)
        limited.append(train)
    return tuple(limited)
