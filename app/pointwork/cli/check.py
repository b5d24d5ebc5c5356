"""The `check` command."""

from pathlib import Path

import click
import msgspec

from pointwork import api
from pointwork.cli import displib, printing
from pointwork.cli.messages import print_json, warn
from pointwork.cli.options import PATH, json_option
from pointwork.cli.reading import blaming, open_solvable
from pointwork.formats.json_text import format_json
from pointwork.formats.plan_file import read_plan
from pointwork.model.displib import DisplibProblem
from pointwork.plan.reopening import CHANGED_SINCE, is_outdated


@click.command()
@click.argument("file", type=PATH)
@click.argument("plan_file", metavar="PLAN", type=PATH)
@json_option
def check(file: Path, plan_file: Path, as_json: bool) -> int:
    """Replay a plan against the rules."""
    project = open_solvable(file)
    if isinstance(project, DisplibProblem):
        return displib.check(project, plan_file, as_json)
    plan = read_plan(plan_file)
    with blaming(file):
        violations = api.check(project, plan)
    if not violations and is_outdated(project, plan):
        warn(CHANGED_SINCE)
    if as_json:
        verdict = {"valid": not violations, "objective": plan.objective, "violations": violations}
        print_json(format_json(msgspec.to_builtins(verdict)))
    else:
        printing.print_verdict(violations, len(plan.trains), f"{plan.objective or 0:.2f}")
    return 1 if violations else 0
