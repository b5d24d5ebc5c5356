"""The result table as CSV or xlsx."""

from pathlib import Path

from pointwork.formats.files import write_atomically
from pointwork.formats.reports.csv_table import csv_bytes
from pointwork.model.periods import unrolled
from pointwork.model.project import Project
from pointwork.plan.plan import Plan
from pointwork.plan.tables import (
    ClockTime,
    Table,
    cell_text,
    comparison_table,
    conflict_table,
    connection_table,
    measure_table,
    result_table,
)


def result_tables(project: Project, plan: Plan, other: Plan | None) -> dict[str, Table]:
    project = unrolled(project)
    tables = {"Trains": result_table(project, plan)}
    if other is not None:
        tables["Comparison"] = comparison_table(project, plan, other)
    tables["Measures"] = measure_table(plan, *([other] if other else []))
    if project.connections:
        tables["Connections"] = connection_table(project, plan)
    if plan.conflicts:
        tables["Conflicts"] = conflict_table(plan)
    return tables


def credit_rows(project: Project) -> list[list[str]]:
    """To end a CSV table with."""
    return [[], [project.attribution]] if project.attribution else []


def table_csv(project: Project, table: Table) -> bytes:
    texts = ([cell_text(c) if isinstance(c, ClockTime) else c for c in row] for row in table.rows)
    return csv_bytes([table.header, *texts, *credit_rows(project)])


def write_results(
    project: Project,
    plan: Plan,
    other: Plan | None,
    path: Path,
    more: dict[str, Table] | None = None,
) -> None:
    """A CSV file has room for the trains only."""
    tables = result_tables(project, plan, other) | (more or {})
    if path.suffix.lower() == ".xlsx":
        from pointwork.formats.reports.xlsx_table import xlsx_bytes

        source = Table(("Source of the layout",), [(project.attribution,)])
        write_atomically(
            path, xlsx_bytes(tables | ({"Source": source} if project.attribution else {}))
        )
    else:
        write_atomically(path, table_csv(project, tables["Trains"]))
