"""One thing that is wrong or doubtful in a project."""

from typing import Literal

from msgspec import Struct


class Finding(Struct, frozen=True):
    """One problem. `kind` and `id` tell the item; `code` tells the cause."""

    severity: Literal["error", "warning"]
    kind: str
    id: str
    message: str
    code: str = ""


def error(kind: str, identity: str, code: str, text: str) -> Finding:
    return Finding("error", kind, identity, f'{kind} "{identity}": {text}', code)


def warning(kind: str, identity: str, code: str, text: str) -> Finding:
    return Finding("warning", kind, identity, f'{kind} "{identity}": {text}', code)
