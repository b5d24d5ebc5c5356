"""The `pointwork` command."""

import gc
import sys
from itertools import pairwise


def main() -> None:
    gc.disable()  # loading modules makes no garbage, but sets off many collections
    try:
        if sys.argv[1:2] in (["solve"], ["energy"]):
            _start_solver_early(" ".join(sys.argv[2:]).replace("=", " ").lower().split())
        from pointwork.cli import commands
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()
    gc.enable()
    commands.main()


def _start_solver_early(words: list[str]) -> None:
    """A guess, ahead of the parser: a solver takes as long to load as everything else together."""
    from pointwork.dispatch.engines.processes.spawning import start_early

    options = dict(pairwise(words))
    method = options.get("--method", "auto")
    if method in ("auto", "cpsat", "milp"):
        start_early(options.get("--solver", "highs") if method == "milp" else "cpsat")
