"""The problems that only a train's dynamics reveal."""

from collections.abc import Callable, Iterator, Sequence

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.finding import Finding, error, warning
from pointwork.interlocking.findings.gathering import findings
from pointwork.model.built_in_stock import DEFAULT_STOCK
from pointwork.model.project import Project
from pointwork.running.alone import stall_of

_LONGEST_PASSENGER_M = 420.0


def all_findings(
    project: Project, interlocking: Interlocking, checkpoint: Callable[[], None] = lambda: None
) -> list[Finding]:
    return with_dynamic_findings(
        project, interlocking, list(findings(project, interlocking, checkpoint))
    )


def with_dynamic_findings(
    project: Project, interlocking: Interlocking, found: Sequence[Finding]
) -> list[Finding]:
    """`found` are the project's other problems: a train with an error there has no run to try."""
    return [*found, *_stalls(project, interlocking, found), *_unlikely_stock(project)]


def _unlikely_stock(project: Project) -> Iterator[Finding]:
    if project.settings.dynamics and all(own.id != DEFAULT_STOCK for own in project.rolling_stock):
        for train in project.trains:
            if train.rolling_stock is None and train.length_m > _LONGEST_PASSENGER_M:
                text = f'it is {train.length_m:g} m long, but runs as "{DEFAULT_STOCK}".'
                yield warning("train", train.id, "default-stock", f"{text} Give it a stock type.")


def _stalls(
    project: Project, interlocking: Interlocking, found: Sequence[Finding]
) -> Iterator[Finding]:
    broken = {(own.kind, own.id) for own in found if own.severity == "error"}
    if project.settings.dynamics and all(kind == "train" for kind, _ in broken):
        for train in project.trains:
            if ("train", train.id) not in broken and (text := stall_of(interlocking, train)):
                yield error("train", train.id, "stalls", text)
