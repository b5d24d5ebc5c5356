"""Notes, warnings and errors on standard error, and JSON on standard output."""

from collections.abc import Callable

import click

from pointwork.errors import InputError


def warn(text: str) -> None:
    click.echo(f"warning: {text}", err=True)


def print_json(text: str) -> None:
    click.echo(text.encode(), nl=False)  # as UTF-8, whatever the locale


def print_note(text: str) -> None:
    click.echo(f"note: {text}", err=True)


def print_error(text: str) -> None:
    click.echo("\n".join(f"error: {line}" for line in text.splitlines()), err=True)


def attempt(write: Callable[[], object]) -> bool:
    """Reports a write that fails, so that the result of long work can still be printed."""
    try:
        write()
    except InputError as error:
        print_error(str(error))
        return False
    return True
