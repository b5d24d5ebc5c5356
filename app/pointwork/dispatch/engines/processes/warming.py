"""Has the search compiled while the user is still drawing."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from pointwork.dispatch.engines.processes.spawning import COMPILER, end, engine_process
from pointwork.dispatch.engines.search.code_cache import cache_folder, is_compiled
from pointwork.errors import InputError


@contextmanager
def compiling_ahead() -> Iterator[None]:
    with ExitStack() as stack:
        if cache_folder() is not None and not is_compiled():
            with suppress(InputError):  # a solve will say so
                stack.callback(end, engine_process(COMPILER))
        yield
