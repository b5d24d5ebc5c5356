"""Random disturbances, and what has happened by some moment, read from a plan alone."""

from msgspec.structs import replace

from pointwork.analysis.control import ClosedTrack, HeldTrain, LateEntry, LongDwell, SlowRunning
from pointwork.interlocking.derive import derive
from pointwork.plan.traffic import Traffic


def with_dynamics(project):
    return replace(project, settings=replace(project.settings, dynamics=True))


def any_disturbance(rng, project, now_s):
    train, edge = rng.choice(project.trains), rng.choice(project.edges).id
    seconds = rng.choice([20, 90, 300])
    span = {"from_": now_s, "until": now_s + seconds}
    choices = [
        LateEntry(train=train.id, delay_s=seconds),
        HeldTrain(train=train.id, hold_s=seconds),
        ClosedTrack(edge=edge, **span),
        SlowRunning(edge=edge, max_speed_kmh=20, **span),
        *(LongDwell(train=train.id, station=s.station, extra_s=seconds) for s in train.stops),
    ]
    return replace(rng.choice(choices), known_s=now_s)


def past(project, plan, now_s):
    """The reservations begun and ended, and the nodes reached and left, each with its time."""
    traffic, facts = Traffic(project, derive(project), plan.trains), {}
    for name, motion in traffic.motions.items():
        events = [("takes", r.circuit, r.kind, r.from_s) for r in traffic.reserved[name]]
        events += [("frees", r.circuit, r.kind, r.until_s) for r in traffic.reserved[name]]
        for i in range(motion.first, len(motion.nodes)):
            events.append(("leaves", motion.nodes[i], i, motion.departure_s[i]))
            if i > motion.first:
                events.append(("reaches", motion.nodes[i], i, motion.arrival_s[i]))
        for *what, time_s in events:
            if time_s < now_s - 1e-3:
                facts[name, *what] = facts.get((name, *what), 0.0) + time_s
    return facts
