"""A checked plan, ready to be shown at any moment."""

import numpy as np

from pointwork.interlocking.derive import Interlocking
from pointwork.model.project import Project
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Plan


class Replay:
    def __init__(self, project: Project, interlocking: Interlocking, plan: Plan) -> None:
        self.project = project
        self.interlocking = interlocking
        self.plan = plan
        planned = {train.id: train for train in plan.trains}
        self.motions = [Motion(interlocking, train, planned[train.id]) for train in project.trains]
        self.reservations = [motion.reservations(project.settings) for motion in self.motions]
        everything = [r for own in self.reservations for r in own]
        self._circuits = [r.circuit for r in everything]
        self._from_s = np.array([r.from_s for r in everything])
        self._until_s = np.array([r.until_s for r in everything])
        ready_s = [train.ready_s for train in project.trains]
        self.start_s = float(min([*ready_s, *self._from_s], default=0.0))
        self.end_s = float(self._until_s.max()) if everything else 0.0

    def reserved_at(self, time_s: float) -> set[str]:
        active = np.flatnonzero((self._from_s <= time_s) & (time_s < self._until_s))
        return {self._circuits[i] for i in active}

    def heads_at(self, time_s: float) -> list[tuple[Motion, float]]:
        """Each train that is in the area, and the position of its head."""
        heads = ((motion, motion.head_m(time_s)) for motion in self.motions)
        return [(motion, head_m) for motion, head_m in heads if head_m is not None]
