"""The `info` command."""

from pathlib import Path

import click
import msgspec
from msgspec.structs import replace

from pointwork import api
from pointwork.cli import displib, printing
from pointwork.cli.messages import print_json
from pointwork.cli.options import PATH, json_option
from pointwork.cli.reading import read_named
from pointwork.formats.json_text import format_json
from pointwork.interlocking.findings.finding import Finding
from pointwork.model.displib import DisplibProblem


@click.command()
@click.argument("file", type=PATH)
@json_option
def info(file: Path, as_json: bool) -> int:
    """Show a project's counts and problems."""
    opened = read_named(file)
    if isinstance(opened, DisplibProblem):
        return displib.info(file, opened, as_json)
    summary = api.info(opened.project)
    notes = (Finding("warning", "import", file.name, note, "import") for note in opened.notes)
    summary = replace(summary, problems=(*summary.problems, *notes))
    if as_json:
        print_json(format_json(msgspec.to_builtins(summary)))
    else:
        printing.print_info(summary)
    errors = [problem for problem in summary.problems if problem.severity == "error"]
    for problem in errors:
        click.echo(f"error: {file}: {problem.message}", err=True)
    return 2 if errors else 0
