"""The options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from pointwork.dispatch.methods import DEFAULT_TIME_LIMIT_S, METHODS, SOLVERS

_F = TypeVar("_F", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


def solve_options(command: _F) -> _F:
    for option in reversed(
        [
            click.option(
                "--method",
                type=click.Choice(METHODS, case_sensitive=False),
                default=METHODS[0],
                show_default=True,
            ),
            click.option(
                "--solver",
                type=click.Choice(SOLVERS, case_sensitive=False),
                default=SOLVERS[0],
                show_default=True,
            ),
            click.option(
                "--time-limit",
                type=click.FloatRange(min=0, min_open=True),
                default=DEFAULT_TIME_LIMIT_S,
                show_default=True,
                metavar="S",
                help="Seconds, after which the best plan so far is taken.",
            ),
            click.option("--seed", type=int, default=0, metavar="N", help="Varies the search."),
        ]
    ):
        command = option(command)
    return command


def as_flag(name: str) -> str:
    """The option for a function's argument."""
    return "--" + name.removesuffix("_s").removesuffix("_m").replace("_", "-")
