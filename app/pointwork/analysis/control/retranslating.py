"""Translates a disturbed project. Building its trains is most of a step, and few have changed."""

from msgspec.structs import replace

from pointwork.analysis.control.course import Course
from pointwork.dispatch.translation.operations import BuiltTrain
from pointwork.dispatch.translation.translate import Translation, translate
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.handovers import handovers
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.project import Project
from pointwork.running.alone import dawn_s


def retranslated(course: Course, project: Project, interlocking: Interlocking) -> Translation:
    old, known = course.translation, dict[str, BuiltTrain]()
    if interlocking is course.interlocking and _setting(project, interlocking) == _setting(
        course.project, interlocking
    ):
        for i, train in enumerate(project.trains):
            if train == course.project.trains[i]:
                complete = train.id not in old.restricted
                known[train.id] = BuiltTrain(old.problem.trains[i], old.meanings[i], complete)
    return translate(project, interlocking, known=known)


def _setting(project: Project, interlocking: Interlocking) -> tuple[object, ...]:
    """All that a train's graph depends on, besides the train."""
    return (
        replace(project, trains=(), closures=()),
        [(train.id, train.entry) for train in project.trains],
        min((train.ready_s for train in project.trains), default=0.0),
        dawn_s(project),
        list(handovers(project, interlocking)),
        uncoupling(project),
    )
