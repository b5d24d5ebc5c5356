"""DISPLIB problems and solutions. Messages number their items from 0, as the files do."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import msgspec

from pointwork.errors import InputError, counted, refuse
from pointwork.formats.json_text import format_json
from pointwork.model.decoding import decode, whole_numbers
from pointwork.model.displib import (
    DelayCost,
    DisplibOperation,
    DisplibProblem,
    DisplibSolution,
    Event,
    Usage,
)
from pointwork.model.gc_pause import collector_paused

_T = TypeVar("_T")

# The path of each kind of item, innermost first.
_ITEMS: tuple[tuple[str, str, Any], ...] = (
    (r"\.trains\[(\d+)]\[(\d+)]\.resources\[(\d+)]", "train {}, operation {}, resource {}", Usage),
    (r"\.trains\[(\d+)]\[(\d+)]", "train {}, operation {}", DisplibOperation),
    (r"\.trains\[(\d+)]", "train {}", tuple[DisplibOperation, ...]),
    (r"\.objective\[(\d+)]", "objective component {}", DelayCost),
    (r"\.events\[(\d+)]", "event {}", Event),
)


def is_problem(document: Any) -> bool:
    """Either key is enough, so that a fault in the other is reported as such."""
    if not _is_foreign(document):
        return False
    trains = document.get("trains")
    return (
        isinstance(document.get("objective"), list)
        or (isinstance(trains, list) and any(isinstance(train, list) for train in trains))
        or document == {"trains": []}
    )


def is_solution(document: Any) -> bool:
    return (
        _is_foreign(document)
        and not is_problem(document)
        and bool(document.keys() & {"events", "objective_value"})
    )


@collector_paused()
def sound_problem(source: object) -> DisplibProblem:
    """From a file's JSON, or from a problem that a program has put together."""
    problem = _decoded(source, DisplibProblem)
    faults = [
        fault
        for train, operations in enumerate(problem.trains)
        for fault in _graph_faults(train, operations)
    ]
    refuse([*faults, *_objective_faults(problem)])
    return problem


def sound_solution(source: object) -> DisplibSolution:
    """Only its form is judged here. Whether it fits a problem is for the checker."""
    return _decoded(source, DisplibSolution)


def problem_to_json(problem: DisplibProblem) -> str:
    return msgspec.json.encode(sound_problem(problem)).decode() + "\n"


def solution_to_json(solution: DisplibSolution) -> str:
    return format_json(msgspec.to_builtins(sound_solution(solution)))


def _is_foreign(document: Any) -> bool:
    return isinstance(document, dict) and not document.keys() & {"format", "nodes", "edges"}


def _decoded(source: object, kind: type[_T]) -> _T:
    document = msgspec.to_builtins(source) if isinstance(source, msgspec.Struct) else source
    try:
        return msgspec.convert(document, kind)
    except msgspec.ValidationError:
        document = whole_numbers(document)  # slow, so only for the files that need it
    try:
        return msgspec.convert(document, kind)
    except msgspec.ValidationError as error:
        _blame_item(document, str(error).rpartition(" - at `$")[2])
    return decode(document, kind)


def _blame_item(document: Any, path: str) -> None:
    """Raise the error of the item at `path`, under its name, unless the fault is at the top."""
    for pattern, name, kind in _ITEMS:
        if match := re.match(pattern, path):
            item = document
            for key, index in re.findall(r"\.(\w+)|\[(\d+)]", match[0]):
                item = item[key or int(index)]
            try:
                decode(item, kind)
            except InputError as error:
                joint = ", " if re.match(r'"\w+": ', str(error)) else ": "
                raise InputError(f"{name.format(*match.groups())}{joint}{error}") from None


def _graph_faults(train: int, operations: Sequence[DisplibOperation]) -> Iterator[str]:
    if not operations:
        yield f"train {train} has no operations. Add some, or remove the train."
        return
    last = len(operations) - 1
    reached, sound = {0}, True
    for i, operation in enumerate(operations):
        reached.update(successors := operation.successors)
        if not successors and i < last:
            fault = f"it is empty, but only the last operation, {last}, is the exit. Name one."
        elif successors and min(successors) <= i:
            fault = f"{min(successors)} is not later in the list. Put each before its successors."
        elif successors and max(successors) > last:
            remedy = "Leave the exit's list empty." if i == last else f"Use {i + 1} to {last}."
            fault = f"there is no operation {max(successors)}. {remedy}"
        else:
            continue
        sound = False
        yield f'train {train}, operation {i}, "successors": {fault}'
    for i in range(last + 1) if sound else ():
        if i not in reached:
            yield (
                f"train {train}, operation {i}: nothing leads to it, but only operation 0 is the "
                'entry. Add it to the "successors" of an earlier one, or remove it.'
            )


def _objective_faults(problem: DisplibProblem) -> Iterator[str]:
    for i, component in enumerate(problem.objective):
        if component.train >= len(problem.trains):
            key, number, owner = "train", component.train, "the problem"
            count = len(problem.trains)
        elif component.operation >= (count := len(problem.trains[component.train])):
            key, number, owner = "operation", component.operation, f"train {component.train}"
        else:
            continue
        remedy = f"Use 0 to {count - 1}." if count else "Remove the component."
        yield (
            f'objective component {i}, "{key}": there is no {key} {number}, since {owner} has '
            f"{counted(count, key)}. {remedy}"
        )
