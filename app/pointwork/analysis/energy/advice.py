"""Driving advice: what each driver does, from where and when."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from pointwork.analysis.energy.saving import with_dynamics
from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.derive import derive
from pointwork.model.project import Project
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Plan
from pointwork.plan.tables import Cell, ClockTime, Table
from pointwork.plan.traffic import Traffic

_HEADER = (
    *("Train", "Regime", "From (m)", "To (m)", "After node", "Past it (m)", "From", "Until"),
    *("From (km/h)", "To (km/h)", "Energy (MJ)"),
)
# No driver can follow anything shorter, so it counts as part of what came before.
_SHORTEST_S = 1.0


class _Step(NamedTuple):
    regime: str
    at_m: tuple[float, float]
    time_s: tuple[float, float]
    speed_m_s: tuple[float, float]
    energy_j: float


def advice_table(project: Project, plan: Plan) -> Table:
    """A row for each regime of each train, and for each stand. Metres count from its start."""
    motions = _traffic(project, plan).motions.values()
    return Table(_HEADER, [_row(motion, step) for motion in motions for step in _advice(motion)])


def most_late_s(project: Project, plan: Plan) -> float:
    """The largest sum of one train's delays, as the allowed delay counts them."""
    from pointwork.analysis.energy.journey import Journey
    from pointwork.analysis.energy.rules import allowance_of

    traffic = _traffic(project, plan)
    journeys = (Journey(0, traffic, motion) for motion in traffic.motions.values())
    return max((allowance_of(traffic, own, 0.0).most_s for own in journeys), default=0.0)


def _traffic(project: Project, plan: Plan) -> Traffic:
    project = with_dynamics(project)
    return Traffic(project, derive(project), plan.trains)


def _advice(motion: Motion) -> list[_Step]:
    steps = _joined(list(_steps(motion)))
    for i, step in enumerate(steps[1:], 1):
        brief = step.time_s[1] - step.time_s[0] < _SHORTEST_S
        if brief and "stand" not in (step.regime, steps[i - 1].regime):
            steps[i] = step._replace(regime=steps[i - 1].regime)
    return _joined(steps)


def _steps(motion: Motion) -> Iterator[_Step]:
    for from_m, run in motion.driver.runs if motion.driver else ():
        first = motion.node_m.index(from_m)
        last, start_s = first + len(run.node_m) - 1, motion.departure_s[first]
        at_m, time_s, speeds, energy_j, regimes = run.driven
        for i, regime in enumerate(regimes):
            yield _Step(
                regime,
                (from_m + at_m[i], from_m + at_m[i + 1]),
                (start_s + time_s[i], start_s + time_s[i + 1]),
                (speeds[i], speeds[i + 1]),
                energy_j[i + 1] - energy_j[i],
            )
        if last in motion.waits_at:
            stand_s = motion.arrival_s[last], motion.departure_s[last]
            yield _Step("stand", (motion.node_m[last],) * 2, stand_s, (0.0, 0.0), 0.0)


def _joined(steps: list[_Step]) -> list[_Step]:
    groups = (list(own) for _, own in groupby(steps, key=lambda step: step.regime))
    return [
        _Step(
            own[0].regime,
            (own[0].at_m[0], own[-1].at_m[1]),
            (own[0].time_s[0], own[-1].time_s[1]),
            (own[0].speed_m_s[0], own[-1].speed_m_s[1]),
            sum(step.energy_j for step in own),
        )
        for own in groups
    ]


def _row(motion: Motion, step: _Step) -> Sequence[Cell]:
    node = sum(at_m <= step.at_m[0] + SAME_PLACE_M for at_m in motion.node_m) - 1
    return (
        motion.train.id,
        step.regime,
        *(round(at_m - motion.node_m[motion.first]) for at_m in step.at_m),
        motion.nodes[node],
        round(step.at_m[0] - motion.node_m[node]),
        *map(ClockTime, step.time_s),
        *(round(speed * 3.6, 1) for speed in step.speed_m_s),
        round(step.energy_j / 1e6, 2),
    )
