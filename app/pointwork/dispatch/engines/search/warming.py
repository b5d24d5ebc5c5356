"""Has the search compiled while the user is still drawing."""

from collections.abc import Iterator
from contextlib import contextmanager

from pointwork.dispatch.engines.processes.spawning import COMPILER, engine_process
from pointwork.dispatch.engines.search.code_cache import cache_folder, is_compiled


@contextmanager
def compiling_ahead() -> Iterator[None]:
    if cache_folder() is None or is_compiled():
        yield
        return
    with engine_process(COMPILER) as process:
        try:
            yield
        finally:
            process.kill()
