"""The plan file, and the DISPLIB solution that takes its place for a DISPLIB problem."""

from pathlib import Path

import msgspec

from pointwork.errors import InputError
from pointwork.formats import displib
from pointwork.formats.files import read_bytes
from pointwork.formats.json_text import format_json, parse_json
from pointwork.formats.sources import reading
from pointwork.model.decoding import decode
from pointwork.model.displib import DisplibSolution
from pointwork.plan.plan import Plan

NOT_A_PLAN = (
    "this is a DISPLIB solution, which cannot be used with a project. "
    "Name a plan, as `pointwork solve -o` writes it."
)
NOT_A_SOLUTION = (
    "this is a Pointwork plan, which cannot be used with a DISPLIB problem. "
    "Name a DISPLIB solution, as `pointwork solve -o` writes it."
)


def read_plan_or_solution(path: Path, otherwise: type = Plan) -> Plan | DisplibSolution:
    """A file that looks like neither is reported as a faulty one of the kind `otherwise`."""
    with reading(path):
        document = parse_json(read_bytes(path))
        keys = document.keys() if isinstance(document, dict) else set()
        wanted = f"Name a {'plan' if otherwise is Plan else 'solution'}"
        if "format" in keys and "status" not in keys:
            raise InputError(f"this is a project. {wanted}, as `pointwork solve -o` writes it.")
        if displib.is_problem(document):
            raise InputError(
                f"this is a DISPLIB problem. {wanted}, as `pointwork solve -o` writes it."
            )
        if displib.is_solution(document) or not (otherwise is Plan or "trains" in keys):
            return displib.sound_solution(document)
        return decode(document, Plan)


def read_plan(path: Path) -> Plan:
    if not isinstance(plan := read_plan_or_solution(path), Plan):
        raise InputError(NOT_A_PLAN).in_file(path)
    return plan


def read_solution(path: Path) -> DisplibSolution:
    if isinstance(solution := read_plan_or_solution(path, DisplibSolution), Plan):
        raise InputError(NOT_A_SOLUTION).in_file(path)
    return solution


def plan_to_json(plan: Plan) -> str:
    return format_json(msgspec.to_builtins(plan))
