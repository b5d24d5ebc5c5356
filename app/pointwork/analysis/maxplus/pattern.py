"""The part of a plan that is taken to repeat: one run of each train, and the links between them."""

from typing import NamedTuple

from pointwork.model.period_links import PeriodLinks
from pointwork.model.periods import origins, run_ids
from pointwork.model.project import Connection, Project
from pointwork.plan.traffic import Traffic


class Handover(NamedTuple):
    """Each train with the period of its run, counted from that of the first taker."""

    givers: tuple[tuple[str, int], ...]
    takers: tuple[tuple[str, int], ...]


class Pattern(NamedTuple):
    runs: dict[str, str]  # for each train that runs, its id in the plan
    early_s: float  # takes their times back to the first period
    connections: list[tuple[Connection, int]]  # those that are made, with their tokens
    handovers: list[Handover]


def patterns(project: Project, traffic: Traffic) -> list[Pattern]:
    """One for each period that was run. The middle comes first, as the ends lack neighbours."""
    count = project.settings.periods if project.settings.period_s else 1
    return [
        _pattern(project, traffic, k)
        for k in sorted(range(count), key=lambda k: abs(k - count / 2 + 0.25))
    ]


def _pattern(project: Project, traffic: Traffic, period: int) -> Pattern:
    period_s, ids, origin = project.settings.period_s, run_ids(project), origins(project)
    runs = {t.id: ids[t.id, period] for t in project.trains if ids[t.id, period] in traffic.motions}
    links = PeriodLinks(project, period_s) if period_s else None
    missed = (traffic.project.connections[i] for i in traffic.missed())
    dropped = {(c.from_, origin[c.to][0], c.station, c.transfer_s) for c in missed}
    connections = [
        (c, links.connection_shift(c) if links else 0)
        for c in project.connections
        if c.from_ in runs
        and c.to in runs
        and (runs[c.from_], c.to, c.station, c.transfer_s) not in dropped
    ]
    takers: dict[tuple[tuple[str, int], ...], list[tuple[str, int]]] = {}
    for train in project.trains:
        if train.id not in runs:
            continue
        planned = traffic.planned[runs[train.id]].formed_from
        givers = [(origin[name][0], origin[name][1] - period) for name in planned]
        for name in train.formed_from if links else ():
            assert links is not None
            if period < (shift := links.stock_shift(name, train)):  # from before the plan
                givers.append((name, -shift))
        if givers := sorted(giver for giver in givers if giver[0] in runs):
            lead = givers[0][1]
            key = tuple((name, k - lead) for name, k in givers)
            takers.setdefault(key, []).append((train.id, -lead))
    handovers = [
        Handover(*(tuple((name, k - own[0][1]) for name, k in side) for side in (key, own)))
        for key, own in takers.items()
    ]
    return Pattern(runs, period * (period_s or 0.0), connections, handovers)
