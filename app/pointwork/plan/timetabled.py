"""How a train was meant to run, against which a diagram shows what it achieved."""

from pointwork.interlocking.derive import Interlocking
from pointwork.model.project import Train
from pointwork.plan.plan import TrainPlan, Wait
from pointwork.running.constant_speed import run_alone


def as_timetabled(interlocking: Interlocking, train: Train) -> TrainPlan:
    """On its fastest route, from its entry time, with no delay and no other train."""
    run = run_alone(interlocking, train, train.entry)
    return TrainPlan(
        id=train.id,
        edges=tuple(step.arc.edge for step, _, _ in run),
        entry_s=train.entry,
        exit_s=run[-1][2],
        delay_s=0.0,
        waits=tuple(
            Wait(node=step.arc.end, from_s=from_s, until_s=until_s, for_=None)
            for step, from_s, until_s in run
            if step.platform is not None
        ),
    )
