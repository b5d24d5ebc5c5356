"""The command `report`. As HTML it needs Qt, but no display."""

import time
from pathlib import Path
from typing import Any

import click

from pointwork import api
from pointwork.cli.options import PATH, solve_options
from pointwork.cli.reading import (
    open_project,
)
from pointwork.cli.showing import plan_to_show, profile_option
from pointwork.formats.files import write_atomically
from pointwork.formats.overwriting import check_outputs
from pointwork.formats.reports.result_files import write_results
from pointwork.gui import qt_check
from pointwork.gui.export.kinds import (
    REPORT_FORMATS,
    format_of,
)
from pointwork.interlocking.derive import derive
from pointwork.model.titles import titled


@click.command()
@click.argument("file", type=PATH)
@click.argument("plan_file", metavar="[PLAN]", type=PATH, required=False)
@click.option("-o", "--output", type=PATH, required=True, metavar="OUT", help="HTML, CSV or xlsx.")
@profile_option
@solve_options
def report(file: Path, plan_file: Path | None, output: Path, profile: str, **options: Any) -> int:
    """Write a report, or the result table. Without PLAN the project is solved first."""
    started = time.monotonic()
    is_page = format_of(output, REPORT_FORMATS) == "html"
    check_outputs([output], [file, plan_file])
    project = titled(open_project(file), file)
    if is_page:
        qt_check.require_qt(window=False)
    if (plan := plan_to_show(file, project, plan_file, started, options)) is None:
        return 1
    fifo = None if plan.method in ("fifo", "none") else api.solve(project, "fifo")
    other = fifo if fifo is not None and fifo.trains else None
    if is_page:
        from pointwork.gui.offscreen import report_page

        write_atomically(output, report_page(project, plan, other, profile))
    else:
        from pointwork.analysis.energy.tables import energy_tables
        from pointwork.plan.playback.replay import Replay

        energy = energy_tables(Replay(project, derive(project), plan), None)
        write_results(project, plan, other, output, energy)
    click.echo(f"Wrote {output}")
    return 0
