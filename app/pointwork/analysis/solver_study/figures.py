"""Equations 14 and 15 of Aradi et al., over the runs of a solver study."""

from collections.abc import Iterable, Mapping, Sequence
from math import inf
from statistics import fmean
from typing import get_args

from msgspec import Struct

from pointwork.analysis.solver_study.design import REFERENCE, SOLVERS, Case, Run
from pointwork.analysis.study.design import Ending

_SAME_OBJECTIVE = 0.01


class Relative(Struct, frozen=True):
    percent: float | None
    draws: int
    cut_short: int  # draws in which one of the two runs ended without a proof


class Response(Struct, frozen=True):
    seconds: float
    percent: float | None  # over the draws that have a plan by then
    draws: int  # for which any solver found a plan
    optimal: int
    no_plan: int


class Row(Struct, frozen=True, kw_only=True):
    solver: str
    overlaps: bool
    counts: dict[str, int]
    shuffled_counts: dict[str, int]
    mean_s: float | None
    runtime: Relative  # to the reference solver without overlaps
    shuffled_runtime: Relative  # to this row's own
    responses: list[Response]


class Figures(Struct, frozen=True, kw_only=True):
    finished: int
    absent: list[str]
    unproved: int  # draws with a plan but no proof, counted with and without overlaps
    rows: list[Row]


class Solve(Struct, frozen=True):
    draw: int
    solver: str
    overlaps: bool
    shuffled: bool
    status: str
    seconds: float
    plans: tuple[tuple[float, float], ...]


class SolverComparison(Figures, frozen=True, kw_only=True):
    seed: int
    runs: int
    traffic: int
    time_limit_s: float
    solves: list[Solve]
    warnings: list[str]


def relative_runtime(pairs: Iterable[tuple[Run, Run]]) -> Relative:
    """Eq. 14: the mean ratio of a run's time to its reference's."""
    left_out = {"failed", "absent", "infeasible"}
    timed = [(a, b) for a, b in pairs if not {a.status, b.status} & left_out]
    percent = 100 * fmean(a.seconds / b.seconds for a, b in timed) if timed else None
    return Relative(percent, len(timed), sum({a.status, b.status} != {"optimal"} for a, b in timed))


def optimality(pairs: Sequence[tuple[float, float]]) -> float | None:
    """Eq. 15, of objectives and their optima. An excess over optima of 0 has no percentage."""
    if not pairs:
        return None
    excess, scale = fmean(own - best for own, best in pairs), fmean(best for _, best in pairs)
    return 100 * (1 + excess / scale) if scale else None if excess else 100.0


def figures(runs: Mapping[Case, Run], response_times_s: Sequence[float]) -> Figures:
    draws = sorted({case.draw for case in runs})
    absent = {case.solver for case, run in runs.items() if run.status == "absent"}
    best: dict[tuple[int, bool], float] = {}
    for case, run in runs.items():
        if (value := run.objective_at(inf)) is not None:
            best[case.draw, case.overlaps] = min(value, best.get((case.draw, case.overlaps), inf))
    proved = {(case.draw, case.overlaps) for case, run in runs.items() if run.status == "optimal"}

    def response(solver: str, overlaps: bool, seconds: float) -> Response:
        keys = [(draw, overlaps) for draw in draws if (draw, overlaps) in best]
        pairs, optimal = [], 0
        for key in keys:
            value = runs[Case(key[0], solver, overlaps, False)].objective_at(seconds)
            if value is not None:
                pairs.append((value, best[key]))
                optimal += key in proved and value <= best[key] + _SAME_OBJECTIVE
        return Response(seconds, optimality(pairs), len(keys), optimal, len(keys) - len(pairs))

    def row(solver: str, overlaps: bool) -> Row:
        own = [runs[Case(draw, solver, overlaps, False)] for draw in draws]
        shuffled = [runs[Case(draw, solver, overlaps, True)] for draw in draws]
        reference = [runs[Case(draw, REFERENCE, False, False)] for draw in draws]
        seconds = [run.seconds for run in own if run.status != "failed"]
        return Row(
            solver=solver,
            overlaps=overlaps,
            counts=_counts(own),
            shuffled_counts=_counts(shuffled),
            mean_s=fmean(seconds) if seconds else None,
            runtime=relative_runtime(zip(own, reference, strict=True)),
            shuffled_runtime=relative_runtime(zip(shuffled, own, strict=True)),
            responses=[response(solver, overlaps, at_s) for at_s in response_times_s],
        )

    present = {case.solver for case in runs} - absent
    return Figures(
        finished=len(draws),
        absent=sorted(absent),
        unproved=len(best.keys() - proved),
        rows=[row(s, overlaps) for s in SOLVERS if s in present for overlaps in (False, True)],
    )


def _counts(runs: list[Run]) -> dict[str, int]:
    return {status: sum(run.status == status for run in runs) for status in get_args(Ending)}
