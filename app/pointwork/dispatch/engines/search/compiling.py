"""Makes the compiled twin of the search with Numba. Import this in a solver's own process only.

The code is kept on disk function by function, so a process that is killed loses little of it.
"""

import dataclasses
import hashlib
import inspect
import tempfile
from collections.abc import Iterator
from operator import attrgetter
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, get_args, get_type_hints

import numba
import numpy as np
import platformdirs

from pointwork.dispatch.engines.search import (
    changes,
    moves,
    orders,
    primitives,
    routing,
    settling,
    state,
)
from pointwork.dispatch.engines.search.packing import scratch_rows
from pointwork.dispatch.engines.search.state import State

_MODULES = state, primitives, orders, settling, routing, changes, moves  # callees first
_ENTRIES = moves.anneal, changes.return_to_best
_INLINED = {"chance", "heap_push", "heap_pop", "last_begun", "followers", "cleared_s", "set_time", "enqueue", "mark_stale", "_block_start_s", "_next_rival", "_fit", "_add_own_costs", "_is_new", "_enlist"}
_FIELDS = {int: np.int32, float: np.float64, bool: np.bool_}


def _record(row: type) -> np.dtype[np.void]:
    wide = {"random", "query", "move", "placing", "pass_number", "slack_query", "barred"}
    fields = [(f.name, np.int64 if f.name in wide else _FIELDS[f.type]) for f in dataclasses.fields(row)]
    return np.dtype(fields, align=True)


_ROWS = {name: get_args(table)[0] for name, table in get_type_hints(State).items()}


def to_arrays(s: State) -> State:
    """The same tables as arrays of records."""
    scratch, tables = scratch_rows(s), []
    for name, row in _ROWS.items():
        record = _record(row)
        if name in scratch:
            table = np.zeros(scratch[name][1], record)
        else:
            table = np.array(list(map(attrgetter(*record.names), getattr(s, name))), record)
        tables.append(table)
    return State(*tables)


def as_rows(arrays: Any) -> State:
    """A view in which the fields of a row are attributes, as they are in the interpreter's tables."""
    return State(*(table.view(np.recarray) for table in arrays))


class Compiler:
    def __init__(self) -> None:
        self.code = SimpleNamespace()
        folder, digest = _cache_folder(), hashlib.sha256(numba.__version__.encode())
        self._twins: dict[Any, Any] = {}
        for module in _MODULES:
            # Numba notices a change to a function's own file only, not to those of its callees.
            digest.update(inspect.getsource(module).encode())
            numba.config.CACHE_DIR = str(folder / digest.hexdigest()[:12]) if folder else ""
            self._add_twins(module, cached=folder is not None)

    def is_ready(self) -> bool:
        """Whether the code is on disk."""
        return all(self._load(function) for function in _ENTRIES)

    def steps(self) -> Iterator[None]:
        """Fills `code`, and yields after each function that it has to compile."""
        for function, twin in () if self.is_ready() else self._twins.items():
            if not self._load(function):
                twin.compile(_signature(function))
                twin.disable_compile()
                yield
        self.code = SimpleNamespace(**{f.__name__: self._twins[f] for f in _ENTRIES})

    def _load(self, function: Any) -> bool:
        twin = self._twins[function]
        if not twin.signatures:
            signature = _signature(function)
            try:
                if (found := twin._cache.load_overload(signature, twin.targetctx)) is None:
                    return False
            except Exception:  # a damaged file
                twin._cache.flush()
                return False
            twin.compile(signature)
            twin.disable_compile()
        return True

    def _add_twins(self, module: ModuleType, cached: bool) -> None:
        """A twin has the same code, in a scope where the functions that it calls are twins."""
        scope = {k: self._twins.get(v, v) if inspect.isfunction(v) else v for k, v in vars(module).items()}
        for name, function in vars(module).items():
            if inspect.isfunction(function) and function.__module__ == module.__name__:
                jit = numba.njit(
                    cache=cached,
                    nogil=True,
                    error_model="numpy",
                    forceinline=name in _INLINED,
                    _nrt=False,  # nothing is allocated, and counting references costs half the time
                    no_cfunc_wrapper=True,
                    no_cpython_wrapper=function not in _ENTRIES,
                )
                scope[name] = self._twins[function] = jit(FunctionType(function.__code__, scope, name))


def _signature(function: Any) -> Any:
    tables: Any = [np.zeros(0, _record(row)) for row in _ROWS.values()]
    kinds = {State: numba.typeof(State(*tables)), int: numba.int64, float: numba.float64, bool: numba.boolean, None: numba.void}
    *arguments, result = (kinds[hint] for hint in function.__annotations__.values())
    return result(*arguments)


def _cache_folder() -> Path | None:
    folder = platformdirs.user_cache_path("pointwork", appauthor=False) / "search"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
