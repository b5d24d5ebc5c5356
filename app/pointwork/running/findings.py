"""The problems that only a train's dynamics reveal."""

from collections.abc import Callable, Iterator, Sequence

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.finding import Finding, error
from pointwork.interlocking.findings.gathering import findings
from pointwork.model.project import Project
from pointwork.running.alone import stall_of


def all_findings(
    project: Project, interlocking: Interlocking, checkpoint: Callable[[], None] = lambda: None
) -> list[Finding]:
    return with_stalls(project, interlocking, list(findings(project, interlocking, checkpoint)))


def with_stalls(
    project: Project, interlocking: Interlocking, found: Sequence[Finding]
) -> list[Finding]:
    """`found` are the project's other problems: a train with an error there has no run to try."""
    return [*found, *_stalls(project, interlocking, found)]


def _stalls(
    project: Project, interlocking: Interlocking, found: Sequence[Finding]
) -> Iterator[Finding]:
    broken = {(own.kind, own.id) for own in found if own.severity == "error"}
    if project.settings.dynamics and all(kind == "train" for kind, _ in broken):
        for train in project.trains:
            if ("train", train.id) not in broken and (text := stall_of(interlocking, train)):
                yield error("train", train.id, "stalls", text)
