"""The whole MILP as a file, with every pair of trains in it."""

import time
from collections.abc import Callable
from itertools import combinations
from math import inf

from pointwork.dispatch.displib_problem import translate_displib
from pointwork.dispatch.engines.exact.formulation import Formulation
from pointwork.dispatch.engines.exact.mip_backend import model_file
from pointwork.dispatch.engines.insertion.descent import insert_all
from pointwork.dispatch.engines.search.annealer import Annealer
from pointwork.dispatch.engines.timing import retime
from pointwork.dispatch.engines.windows import floors_of
from pointwork.dispatch.problem import Problem, Schedule
from pointwork.dispatch.translation.translate import translate
from pointwork.errors import InputError, quoted
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings.gathering import refuse_errors
from pointwork.model.displib import DisplibProblem
from pointwork.model.periods import unrolled
from pointwork.model.project import Project
from pointwork.running.findings import all_findings

# Past this the file would take gigabytes.
_MOST_ROWS = 2_000_000
_TRIES = 200
_FIRST_SCHEDULE_S = 10.0
_CIRCLES = (
    "the MILP lets a circle of trains change places within one second, which DISPLIB forbids. "
    "Its optimum is a lower bound; check any solution of it."
)


def problem_to_export(item: Project | DisplibProblem) -> tuple[Problem, list[str]]:
    """Also says what the MILP will leave out."""
    if isinstance(item, DisplibProblem):
        instant = any(
            not u.release_time for train in item.trains for o in train for u in o.resources
        )
        return translate_displib(item), [_CIRCLES] * instant
    interlocking = derive(item)
    refuse_errors(all_findings(item, interlocking))
    translation = translate(unrolled(item), interlocking)
    names = translation.restricted
    notes = [f"only the faster routes of {quoted(names)} are in the MILP."] if names else []
    return translation.problem, notes


def milp_file(problem: Problem, suffix: str, checkpoint: Callable[[float], None]) -> bytes:
    """`checkpoint` is told the share that is done, and may raise."""
    if not problem.trains:
        raise InputError("there are no trains, and so there is no MILP. Add a train.")
    floors = floors_of(problem)
    if inf in floors:
        name = problem.trains[floors.index(inf)].name
        raise InputError(f'train "{name}" cannot run even alone, so the MILP has no solution.')
    count = len(floors) * (len(floors) - 1) // 2
    formulation = Formulation(problem, (), floors, _first_schedule(problem))
    for done, (a, b) in enumerate(combinations(range(len(floors)), 2)):
        checkpoint(done / count)
        formulation.keep_apart(a, b)
        if len(formulation.model.constraints) > _MOST_ROWS:
            raise InputError(f"the MILP has over {_MOST_ROWS:,} rows. Export fewer trains.")
    return model_file(formulation.model, suffix)


def _first_schedule(problem: Problem) -> Schedule | None:
    """Its objective narrows the time windows, and with them the large constants."""
    deadline = time.monotonic() + _FIRST_SCHEDULE_S
    if problem.tied_pairs():
        return insert_all(problem, problem.order_of_readiness(), deadline)
    annealer = Annealer(problem, seed=0)
    return retime(problem, annealer.best()) if annealer.begin(deadline, _TRIES) else None
