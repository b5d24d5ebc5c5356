"""Adds up finished scenarios, and keeps none of them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import get_args

from msgspec import Struct

from pointwork.analysis.study.design import Ending, Outcome, Solved, Study
from pointwork.analysis.study.estimates import Estimate, Mean, Quantiles
from pointwork.errors import counted

PERCENTS = (5, 25, 50, 75, 95)

DIFFERENT_TRAINS = "the files have different trains, so a difference need not be the layout's."


class Figures(Struct, frozen=True, kw_only=True):
    """Of one method on one variant, over the draws for which it has a plan."""

    counts: dict[str, int]
    mean_objective: float | None
    objective: Estimate
    common_objective: Estimate  # over the draws with a plan from every variant and method
    quantiles: dict[str, Estimate]
    percentiles: tuple[float, ...]  # of the objective, from the least to the most
    punctuality: Estimate
    delay_by_train: dict[str, Estimate]
    delay_by_place: dict[str, Estimate]


class Variant(Struct, frozen=True):
    file: str
    methods: dict[str, Figures]


class Difference(Struct, frozen=True):
    """One objective less the base's, over the draws for which both have a plan."""

    file: str
    method: str
    base_file: str
    base_method: str
    objective: Estimate


class StudyResult(Struct, frozen=True, kw_only=True):
    seed: int
    runs: int
    finished: int
    punctual_s: float
    mean_objective: dict[str, float | None]  # of the first variant
    same_draws: bool
    variants: list[Variant]
    differences: list[Difference]
    warnings: list[str]


class _Arm:
    def __init__(self) -> None:
        self.counts: dict[str, int] = dict.fromkeys(get_args(Ending), 0)
        self.objective, self.common, self.punctual = Mean(), Mean(), Mean()
        self.quantiles = Quantiles()
        self.trains: defaultdict[str, Mean] = defaultdict(Mean)
        self.places: defaultdict[str, Mean] = defaultdict(Mean)

    def add(self, outcome: Outcome, common: bool, punctual_s: float) -> None:
        self.counts[outcome.status] += 1
        if outcome.objective is None:
            return
        self.objective.add(outcome.objective)
        self.quantiles.add(outcome.objective)
        if common:
            self.common.add(outcome.objective)
        ran = {name: late_s for name, late_s in outcome.delays_s.items() if late_s is not None}
        if outcome.delays_s:
            self.punctual.add(sum(s <= punctual_s for s in ran.values()) / len(outcome.delays_s))
        for means, values in (self.trains, ran), (self.places, outcome.held_s):
            for name, seconds in values.items():
                means[name].add(seconds)

    def figures(self) -> Figures:
        objective = self.objective.estimate(least=0.0)
        return Figures(
            counts=dict(self.counts),
            mean_objective=objective.value,
            objective=objective,
            common_objective=self.common.estimate(least=0.0),
            quantiles={str(percent): self.quantiles.estimate(percent) for percent in PERCENTS},
            percentiles=self.quantiles.percentiles(),
            punctuality=self.punctual.estimate(least=0.0, most=1.0),
            delay_by_train={n: self.trains[n].estimate(least=0.0) for n in sorted(self.trains)},
            delay_by_place={
                n: self.places[n].estimate(objective.draws, least=0.0) for n in sorted(self.places)
            },
        )


class Tally:
    def __init__(self, study: Study, names: Sequence[str], runs: int, punctual_s: float) -> None:
        self.runs, self.finished = runs, 0
        self._study, self._names, self._punctual_s = study, names, punctual_s
        self._arms = [_Arm() for _ in study.arms]
        self._failures = 0
        self._first_failure: tuple[int, str] = (runs + 1, "")
        # Each method against the first, and each variant against the first.
        self._pairs = {
            (a, b): Mean()
            for (a, base), (b, own) in combinations(enumerate(study.arms), 2)
            if base in ((own[0], study.methods[0]), (0, own[1]))
        }

    def add(self, solved: Solved) -> None:
        self.finished += 1
        objectives = [outcome.objective for outcome in solved.outcomes]
        for arm, outcome in zip(self._arms, solved.outcomes, strict=True):
            arm.add(outcome, None not in objectives, self._punctual_s)
        for (a, b), mean in self._pairs.items():
            if (base := objectives[a]) is not None and (own := objectives[b]) is not None:
                mean.add(own - base)
        if notes := [own.note for own in solved.outcomes if own.status == "failed"]:
            self._failures += 1
            self._first_failure = min(self._first_failure, (solved.number, notes[0]))

    def summary(self, running: bool = False) -> StudyResult:
        arms, names = self._study.arms, self._names
        variants = [Variant(name, {}) for name in names]
        for (i, method), arm in zip(arms, self._arms, strict=True):
            variants[i].methods[method] = arm.figures()
        same_draws = all(arm.objective.count == arm.common.count for arm in self._arms)
        labels = [(names[i], method) for i, method in arms]
        return StudyResult(
            seed=self._study.seed,
            runs=self.runs,
            finished=self.finished,
            punctual_s=self._punctual_s,
            mean_objective={name: own.mean_objective for name, own in variants[0].methods.items()},
            same_draws=same_draws,
            variants=variants,
            differences=[
                Difference(*labels[b], *labels[a], mean.estimate())
                for (a, b), mean in self._pairs.items()
            ],
            warnings=self._warnings(same_draws, running),
        )

    def _warnings(self, same_draws: bool, running: bool) -> list[str]:
        found, common = [], self._arms[0].common.count
        if self.finished < self.runs and not running:
            found.append(f"the study was interrupted after {self.finished} of {self.runs} draws.")
        if self._failures:
            number, why = self._first_failure
            found.append(f"{counted(self._failures, 'scenario')} failed. Scenario {number}: {why}")
        if not same_draws:
            found.append(
                "the means are over different draws, since some have a plan from only some "
                "methods or files. Compare the paired differences, or the means over the "
                f"common draws ({common} of {self.finished})."
            )
        elif common < self.finished:
            found.append(
                f"the means leave out {counted(self.finished - common, 'draw')} with no plan."
            )
        if len({frozenset(t.id for t in own.trains) for own in self._study.projects}) > 1:
            found.append(DIFFERENT_TRAINS)
        return found
