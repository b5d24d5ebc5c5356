"""Runs the exact engine in the test's own process, which saves starting one for each project."""

import pointwork
from pointwork.dispatch import solving
from pointwork.dispatch.engines.exact import search


def solve_here(project, monkeypatch, solver="highs", **options):
    monkeypatch.setattr(solving, "run_in_child", lambda job, give_up: search(job))
    return pointwork.solve(project, "milp", solver=solver, **options)
