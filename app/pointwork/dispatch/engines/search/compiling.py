"""Makes the compiled twin of the search with Numba. Import this in a solver's own process only.

The code is kept on disk function by function, so a process that is killed loses little of it.
"""

import dataclasses
import inspect
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from operator import attrgetter
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, get_args, get_type_hints

import numba
import numpy as np

from pointwork.dispatch.engines.search import changes, moves
from pointwork.dispatch.engines.search.code_cache import (
    COMPILED_MODULES,
    cache_folder,
    forget_compiled,
    is_compiled,
    mark_compiled,
)
from pointwork.dispatch.engines.search.packing import scratch_rows
from pointwork.dispatch.engines.search.state import State

_ENTRIES = moves.anneal, changes.return_to_best
_INLINED = {
    *(
        "chance",
        "heap_push",
        "heap_pop",
        "last_begun",
        "followers",
        "cleared_s",
        "_enlist",
        "set_time",
    ),
    *(
        "enqueue",
        "mark_stale",
        "block_head",
        "_block_start_s",
        "next_rival",
        "fit",
        "_add_own_costs",
        "_is_new",
    ),
}
_FIELDS: dict[Any, Any] = {int: np.int32, float: np.float64, bool: np.bool_}
# These count without end, and would overflow in a long solve.
_WIDE = {"random", "query", "slack_query", "barred", "move", "picked", "placing", "pass_number"}
_ROWS = {name: get_args(table)[0] for name, table in get_type_hints(State).items()}


def to_arrays(s: State) -> State:
    """The same tables as arrays of records."""
    scratch = scratch_rows(s)
    tables: list[Any] = [
        np.zeros(scratch[name][1], _record(row))
        if name in scratch and name != "best"
        else np.array(list(map(attrgetter(*_record(row).names), getattr(s, name))), _record(row))
        for name, row in _ROWS.items()
    ]
    return State(*tables)


class Compiler:
    def __init__(self) -> None:
        self.code = SimpleNamespace()
        self._twins: dict[Any, Any] = {}

    def steps(self) -> Iterator[None]:
        """Fills `code`, and yields after each function."""
        try:
            yield from self._steps()
        except Exception:  # a damaged file, or a full disk
            forget_compiled()
            yield from self._steps(cached=False)

    def _steps(self, cached: bool = True) -> Iterator[None]:
        cached = cached and cache_folder() is not None
        numba.config.CACHE_DIR = str(cache_folder())
        for name in COMPILED_MODULES:
            self._add_twins(import_module(f"{__package__}.{name}"), cached)
        for function in _ENTRIES if cached and is_compiled() else self._twins:
            self._twins[function].compile(_signature(function))
            self._twins[function].disable_compile()
            yield
        if cached:
            mark_compiled()
        self.code = SimpleNamespace(**{f.__name__: self._twins[f] for f in _ENTRIES})

    def _add_twins(self, module: ModuleType, cached: bool) -> None:
        """A twin has the same code, in a scope where the functions that it calls are twins."""
        scope = {
            k: self._twins.get(v, v) if inspect.isfunction(v) else v
            for k, v in vars(module).items()
        }
        for name, function in vars(module).items():
            if inspect.isfunction(function) and function.__module__ == module.__name__:
                jit = numba.njit(
                    cache=cached,
                    nogil=True,
                    error_model="numpy",
                    forceinline=name in _INLINED,
                    _nrt=False,  # nothing is allocated, so no reference needs counting
                    no_cfunc_wrapper=True,
                    no_cpython_wrapper=function not in _ENTRIES,
                )
                scope[name] = self._twins[function] = jit(
                    FunctionType(function.__code__, scope, name)
                )


@cache
def _record(row: type) -> Any:
    fields = dataclasses.fields(row)
    return np.dtype(
        [(f.name, np.int64 if f.name in _WIDE else _FIELDS[f.type]) for f in fields], align=True
    )


def _signature(function: Any) -> Any:
    tables: Any = [np.zeros(0, _record(row)) for row in _ROWS.values()]
    kinds = {
        State: numba.typeof(State(*tables)),
        int: numba.int64,
        float: numba.float64,
        bool: numba.boolean,
        None: numba.void,
    }
    *arguments, result = (kinds[hint] for hint in function.__annotations__.values())
    return result(*arguments)
