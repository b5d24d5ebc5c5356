"""The `pointwork` command."""

from pointwork.cli.commands import main

__all__ = ["main"]
