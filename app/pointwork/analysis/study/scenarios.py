"""The scenarios of a study. Each follows from the seed and its number alone."""

from random import Random

from msgspec.structs import replace

from pointwork.analysis.study.design import Study
from pointwork.analysis.study.traffic import with_random_traffic
from pointwork.errors import InputError
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings.gathering import refuse_errors
from pointwork.model.periods import unrolled
from pointwork.model.project import Project, Train
from pointwork.running.alone import with_due_times
from pointwork.running.findings import all_findings


def prepared(project: Project, keeps_trains: bool = True) -> Project:
    """With every due time written out, or a longer dwell would move it and delay nobody."""
    if not keeps_trains:
        settings = replace(project.settings, period_s=None)
        project = replace(project, trains=(), connections=(), orders=(), settings=settings)
    elif not project.trains:
        raise InputError("there are no trains to delay. Add some, or study random traffic.")
    interlocking = derive(project)
    refuse_errors(all_findings(project, interlocking))
    project = unrolled(project)
    return replace(project, trains=tuple(with_due_times(interlocking, t) for t in project.trains))


def scenario(study: Study, number: int) -> tuple[Project, ...]:
    """One project for each variant."""
    name = f"{study.seed} {number}"
    if study.traffic:
        return with_random_traffic(study.projects, study.traffic, name)
    return tuple(
        replace(project, trains=tuple(_disturbed(study, name, own) for own in project.trains))
        for project in study.projects
    )


def _disturbed(study: Study, name: str, train: Train) -> Train:
    """Draws go by name, so that a train or a stop that one variant lacks changes no other."""
    stops = []
    for i, stop in enumerate(train.stops):
        call = sum(before.station == stop.station for before in train.stops[:i])
        extra_s = study.dwell.draw(Random(repr((name, train.id, stop.station, call))))
        stops.append(replace(stop, dwell_s=stop.dwell_s + extra_s))
    late_s = study.delay.draw(Random(repr((name, train.id))))
    return replace(train, delay_s=train.delay_s + late_s, stops=tuple(stops))
