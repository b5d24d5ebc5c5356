"""Trains that find their track taken at the time at which they are to appear."""

from msgspec.structs import replace

from pointwork.analysis.control.following import Displaced
from pointwork.dispatch.engines.insertion.best_run import best_run
from pointwork.dispatch.engines.insertion.placing import Placing
from pointwork.dispatch.problem import Problem, Schedule
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.places import only_stands
from pointwork.model.project import Train
from pointwork.running.alone import with_due_times


def elsewhere(problem: Problem, displaced: Displaced) -> Schedule | None:
    """With each of them on time at another platform, if there is one for all."""
    placing, guide = Placing(problem, displaced.schedule), problem.goal.linear_guide()
    for i in displaced.trains:
        placing.take_out(i)
    for i in displaced.trains:
        if (run := placing.best(i, lambda own: best_run(own, placing.occupancy, guide))) is None:
            return None
        placing.put(i, run)
    return placing.finish()


def appearing_at(interlocking: Interlocking, train: Train, time_s: float) -> Train:
    if only_stands(interlocking.network, train):
        return replace(train, delay_s=time_s - train.entry)
    if (before_s := min(train.entry, train.ready_s) - time_s) >= 0:
        return replace(train, stand_before_s=before_s)
    return replace(
        with_due_times(interlocking, train),
        entry=time_s,
        delay_s=max(train.ready_s - time_s, 0.0),
        stand_before_s=0.0,
    )
