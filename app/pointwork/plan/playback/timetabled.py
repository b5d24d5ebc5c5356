"""How a train was meant to run, against which a diagram shows what it achieved."""

from pointwork.interlocking.derive import Interlocking
from pointwork.model.project import Train
from pointwork.plan.motion import Motion
from pointwork.plan.plan import TrainPlan, Wait
from pointwork.running.alone import run_alone, unlimited, unpinned


def as_timetabled(interlocking: Interlocking, train: Train) -> Motion:
    """On its fastest route, from its entry time, with no delay and nothing in its way."""
    train = unpinned(interlocking, train)
    start, steps, exit_s, _ = run_alone(interlocking, train, train.entry)
    planned = TrainPlan(
        id=train.id,
        edges=tuple(step.arc.edge for step, _, _ in steps),
        entry_s=train.entry,
        exit_s=exit_s,
        delay_s=0.0,
        start=start.node,
        from_platform=start.platform,
        waits=tuple(
            Wait(node=step.arc.end, from_s=from_s, until_s=until_s, for_=None)
            for step, from_s, until_s in steps
            if step.platform is not None
        ),
    )
    return Motion(unlimited(interlocking), train, planned, train.entry, exit_s)
