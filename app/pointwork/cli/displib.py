"""What the commands do when FILE is a DISPLIB problem."""

from functools import partial
from pathlib import Path
from typing import Any

import click
import msgspec

from pointwork import api
from pointwork.cli import printing
from pointwork.cli.dispatching import report_failure, solve_shown
from pointwork.cli.messages import attempt, print_json, warn
from pointwork.errors import InputError, quoted
from pointwork.formats.files import write_atomically
from pointwork.formats.json_text import format_json
from pointwork.formats.plan_file import read_solution
from pointwork.gui import qt_check
from pointwork.gui.export.kinds import DISPLIB_KINDS, STILL_FORMATS, format_of
from pointwork.model.clock import format_clock
from pointwork.model.displib import DisplibProblem, DisplibSolution
from pointwork.plan.displib.checker import train_costs
from pointwork.plan.displib.timeline import Timeline

_MOST_TRAINS_LISTED = 20


def info(file: Path, problem: DisplibProblem, as_json: bool) -> int:
    def moment(time: int | None) -> str:
        return "none" if time is None else f"{time} ({format_clock(time)})"

    summary = api.info(problem)
    if as_json:
        print_json(format_json(msgspec.to_builtins(summary)))
        return 0
    rows = [
        ("Trains", str(summary.trains)),
        ("Operations", str(summary.operations)),
        ("Route choices", str(summary.route_choices)),
        ("Resources", str(summary.resources)),
        ("Cost components", str(summary.cost_components)),
        ("First start", moment(summary.first_start)),
        ("Last exit, alone", moment(summary.last_exit)),
    ]
    printing.print_table((file.stem, "DISPLIB problem"), rows)
    printing.print_problems(summary.problems)
    return 0


def solve(
    file: Path,
    problem: DisplibProblem,
    output: Path | None,
    as_json: bool,
    started: float,
    options: dict[str, Any],
) -> int:
    result = solve_shown(file, problem, started, **options)
    written = True
    if output is not None and result.solution is not None:
        written = attempt(partial(api.save, result.solution, output))
    elif output is not None:
        warn(f"{output} is not written, since there is no plan.")
    if as_json:
        keys = ["status", "method", "objective", "bound"] + ["reason"] * (result.solution is None)
        print_json(format_json({key: getattr(result, key) for key in keys}))
    elif result.solution is not None:
        _print_costs(problem, result.solution)
        click.echo(str(result))
    return report_failure(file, result) if written else 2


def check(problem: DisplibProblem, solution_file: Path, as_json: bool) -> int:
    solution = read_solution(solution_file)
    violations, objective = api.check(problem, solution), solution.objective_value
    if as_json:
        verdict = {"valid": not violations, "objective": objective, "violations": violations}
        print_json(format_json(msgspec.to_builtins(verdict)))
    else:
        printing.print_verdict(violations, len(problem.trains), str(objective))
    return 1 if violations else 0


def plot(
    file: Path,
    problem: DisplibProblem,
    solution_file: Path | None,
    output: Path,
    kind: str | None,
    started: float,
    options: dict[str, Any],
) -> int:
    kind = kind or DISPLIB_KINDS[0]
    if kind not in DISPLIB_KINDS:
        raise InputError(
            f'{file}: the kind "{kind}" needs a track layout, which a DISPLIB problem lacks. '
            f"Draw {quoted(DISPLIB_KINDS, 'or')}, as PNG, SVG or PDF."
        )
    qt_check.require_qt(window=False)
    if solution_file is None:
        result = solve_shown(file, problem, started, **options)
        if result.solution is None:
            return report_failure(file, result)
        timeline, summary = Timeline(problem, result.solution), str(result)
    else:
        timeline = Timeline(problem, read_solution(solution_file))
        summary = timeline.verdict()
        # Conflicts are drawn, since `--method none` writes them.
        if faults := [v.message for v in timeline.violations if v.rule != "conflict"]:
            click.echo(f"error: {solution_file} does not fit {file}: {faults[0]}", err=True)
            return 1
        if timeline.violations:
            warn(f"{solution_file} has conflicts. `pointwork check` lists them.")
    from pointwork.gui.offscreen import draw_displib

    file_format = format_of(output, STILL_FORMATS)
    write_atomically(output, draw_displib(file.stem, summary, timeline, kind, file_format))
    click.echo(f"Wrote {output}")
    return 0


def _print_costs(problem: DisplibProblem, solution: DisplibSolution) -> None:
    costs = train_costs(problem, solution.events)
    costly = sorted((t for t, cost in enumerate(costs) if cost), key=lambda t: -costs[t])
    rows = [(str(train), str(costs[train])) for train in costly[:_MOST_TRAINS_LISTED]]
    if rest := costly[_MOST_TRAINS_LISTED:]:
        rows.append((f"{len(rest)} more", str(sum(costs[train] for train in rest))))
    if rows:
        printing.print_table(("Train", "Cost"), rows, right=(0, 1))
        click.echo()
