"""A solver study's result in tables, for the command and the window."""

from collections.abc import Callable, Sequence
from functools import partial

from pointwork.analysis.solver_study.figures import Relative, Row, SolverComparison
from pointwork.errors import counted
from pointwork.plan.tables import Cell, Table

_NAMES = {"highs": "HiGHS", "cbc": "CBC", "cpsat": "CP-SAT", "auto": "auto", "gurobi": "Gurobi"}
_ENDINGS = {"optimal": "proved", "feasible": "unproved", "no_plan": "without a plan"}


def remarks(result: SolverComparison) -> list[str]:
    lines = [
        f"{counted(result.finished, 'draw').capitalize()} of {counted(result.traffic, 'train')} "
        f"from seed {result.seed}, with a time limit of {result.time_limit_s:g} s.",
        *(f"{_NAMES[solver]} could not be started, and is left out." for solver in result.absent),
    ]
    if result.unproved:
        lines.append(
            f"In {result.unproved} of the {2 * result.finished} problems no solver proved an "
            "optimum. The best plan stands in for it, and no run counts as optimal."
        )
    return lines


def comparison_tables(result: SolverComparison) -> dict[str, Table]:
    def table(cell: Callable[[Row], str]) -> Table:
        rows: list[Sequence[Cell]] = [
            (_NAMES[plain.solver], cell(plain), cell(extended))
            for plain, extended in zip(result.rows[::2], result.rows[1::2], strict=True)
        ]
        return Table(("Solver", "Without overlaps", "With overlaps"), rows)

    if not result.rows:
        return {}
    tables = {
        "Runtime relative to HiGHS without overlaps (Eq. 14)": table(lambda r: _relative(r.runtime))
    }
    for i, response in enumerate(result.rows[0].responses):
        title = f"Optimality within {response.seconds:g} s (Eq. 15) / share of draws at the optimum"
        tables[title] = table(partial(_response, i))
    tables["How the runs ended"] = table(
        lambda r: _counts(r.counts) + ("" if r.mean_s is None else f"; mean {r.mean_s:.2f} s")
    )
    tables["Runtime with shuffled constraints relative to that without, and how those ended"] = (
        table(lambda r: f"{_relative(r.shuffled_runtime)}; {_counts(r.shuffled_counts)}")
    )
    return tables


def _relative(own: Relative) -> str:
    if own.percent is None:
        return "-"
    cut = f", {own.cut_short} cut short" * bool(own.cut_short)
    return f"{own.percent:.1f}% ({counted(own.draws, 'draw')}{cut})"


def _response(i: int, row: Row) -> str:
    own = row.responses[i]
    percent = "-" if own.percent is None else f"{own.percent:.2f}"
    share = f"{own.optimal / own.draws:.0%}" if own.draws else "-"
    return f"{percent} / {share}" + f" ({own.no_plan} without a plan)" * bool(own.no_plan)


def _counts(counts: dict[str, int]) -> str:
    return ", ".join(f"{n} {_ENDINGS.get(status, status)}" for status, n in counts.items() if n)
