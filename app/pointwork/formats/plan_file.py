"""The plan file."""

from pathlib import Path

import msgspec

from pointwork.errors import InputError
from pointwork.formats.files import read_bytes
from pointwork.formats.json_text import format_json, parse_json
from pointwork.model.decoding import decode
from pointwork.plan.plan import Plan


def read_plan(path: Path) -> Plan:
    try:
        document = parse_json(read_bytes(path))
        if isinstance(document, dict) and "format" in document and "status" not in document:
            raise InputError("this is a project. Name a plan, as `pointwork solve -o` writes it.")
        return decode(document, Plan)
    except InputError as error:
        raise error.in_file(path) from None


def plan_to_json(plan: Plan) -> str:
    return format_json(msgspec.to_builtins(plan))
