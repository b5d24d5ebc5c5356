"""Runs an engine in the test's own process, which saves starting one for each project."""

import pointwork
from pointwork.dispatch.engines import exact, team


def run_here(monkeypatch, engine, line_up=lambda job, method: [job]):
    class Here:
        def __init__(self, job, parcel, inbox):
            self.job, self._inbox = job, inbox

        def tell(self, news):
            pass

        def kill(self):
            pass

    def follow(self, give_up):
        (child,) = self._working
        for report in engine(child.job._replace(start=self.report.schedule)):
            self.offer(report, child)
            yield

    monkeypatch.setattr(team, "line_up", line_up)
    monkeypatch.setattr(team, "Child", Here)
    monkeypatch.setattr(team.Team, "follow", follow)


def solve_here(project, monkeypatch, solver="highs", **options):
    with monkeypatch.context() as patch:
        run_here(patch, exact.search)
        return pointwork.solve(project, "milp", solver=solver, **options)
