"""Makes a checked plan and its figures of the solver's answers."""

from collections.abc import Sequence

from msgspec.structs import replace

from pointwork.analysis.energy.messages import Answer
from pointwork.analysis.energy.result import EnergyResult, TrainEnergy
from pointwork.errors import quoted
from pointwork.interlocking.derive import Interlocking
from pointwork.model.project import Project
from pointwork.plan.checker.check import check_plan
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Plan, TrainPlan, tidy
from pointwork.plan.traffic import Traffic, objective_of


def energy_mj(motion: Motion) -> float:
    runs = motion.driver.runs if motion.driver else ()
    return sum(run.driven.energy_j[-1] for _, run in runs) / 1e6


class Baseline:
    """The flat-out plan, which has passed the checker."""

    def __init__(self, project: Project, interlocking: Interlocking, plan: Plan) -> None:
        self._project, self._interlocking, self._plan = project, interlocking, plan
        self._motions = Traffic(project, interlocking, plan.trains).motions
        self.energy_mj = sum(map(energy_mj, self._motions.values()))
        self.moving = [name for name, motion in self._motions.items() if motion.driver]

    def result(
        self, answers: Sequence[Answer], allowed_s: float, warnings: Sequence[str]
    ) -> EnergyResult:
        """Each answer builds on those before it, so the last ones go if the checker objects."""
        changes, warnings = [answer for answer in answers if answer.trains], list(warnings)
        count, plan, motions, fault = len(changes), self._plan, self._motions, None
        while count:
            tried, traffic = self._with(
                [own for answer in changes[:count] for own in answer.trains]
            )
            if not (violations := check_plan(self._project, self._interlocking, tried)):
                plan, motions = tried, traffic.motions
                break
            count, fault = count // 2, violations[0].message
        if fault is not None:
            names = quoted(name for answer in changes[count:] for name in answer.names)
            warnings.append(
                f"{names} drive flat out, since their plan failed Pointwork's own check: {fault}"
            )
        trains = tuple(
            TrainEnergy(
                id=name,
                energy_mj=tidy(energy_mj(motion)),
                fastest_energy_mj=tidy(energy_mj(flat := self._motions[name])),
                delay_s=planned.delay_s,
                fastest_delay_s=flat.planned.delay_s,
                exit_s=planned.exit_s,
                fastest_exit_s=flat.planned.exit_s,
            )
            for planned in plan.trains
            if (motion := motions.get(name := planned.id)) is not None
        )
        return EnergyResult(
            status="feasible",
            energy_mj=tidy(sum(own.energy_mj for own in trains)),
            fastest_energy_mj=tidy(sum(own.fastest_energy_mj for own in trains)),
            allowed_delay_s=allowed_s,
            trains=trains,
            plan=replace(plan, warnings=tuple(warnings)),
            fastest_plan=self._plan,
            warnings=tuple(warnings),
            complete=fault is None,
        )

    def _with(self, changed: Sequence[TrainPlan]) -> tuple[Plan, Traffic]:
        outlines = {own.id: own for own in (*self._plan.trains, *changed)}
        traffic = Traffic(self._project, self._interlocking, outlines.values())
        measures = traffic.measures()
        plan = replace(
            self._plan,
            status="feasible",
            objective=tidy(objective_of(self._project, measures)),
            bound=None,
            measures={name: tidy(value) for name, value in measures.items()},
            missed_connections=tuple(traffic.missed()),
            trains=tuple(_with_figures(traffic, own) for own in outlines.values()),
        )
        return plan, traffic


def _with_figures(traffic: Traffic, planned: TrainPlan) -> TrainPlan:
    if planned.cancelled:
        return planned
    exit_s, primary_s = traffic.motions[planned.id].exit_s, planned.primary_delay_s
    delay_s = max(exit_s - traffic.due_s[planned.id][-1], 0.0)
    return replace(
        planned,
        exit_s=tidy(exit_s),
        delay_s=tidy(delay_s),
        secondary_delay_s=None if primary_s is None else tidy(max(delay_s - primary_s, 0.0)),
        reservations=tuple(
            replace(own, from_s=tidy(own.from_s), until_s=tidy(own.until_s))
            for own in traffic.finite(planned.id)
        ),
    )
