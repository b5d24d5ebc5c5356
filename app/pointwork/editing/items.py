"""References to the items of a project, and names for new ones."""

import re
from collections.abc import Container, Iterator
from itertools import count, product
from string import ascii_uppercase
from typing import Any, NamedTuple

from pointwork.model.project import Project

KINDS = ("node", "edge", "signal", "platform", "train")


class Ref(NamedTuple):
    """An item of one of KINDS; or a "bend", which is point `bend` of an edge's `via`."""

    kind: str
    id: str
    bend: int = 0


def items_of(project: Project, kind: str) -> tuple[Any, ...]:
    items: tuple[Any, ...] = getattr(project, kind + "s")
    return items


def ids_of(refs: "frozenset[Ref] | set[Ref]", kind: str) -> set[str]:
    return {ref.id for ref in refs if ref.kind == kind}


def surviving(project: Project, refs: frozenset[Ref]) -> frozenset[Ref]:
    """Those of `refs` that are still in the project."""
    kinds = {ref.kind for ref in refs}
    present = {Ref(kind, item.id) for kind in kinds - {"bend"} for item in items_of(project, kind)}
    if "bend" in kinds:
        present |= {Ref("bend", edge.id, i) for edge in project.edges for i in range(len(edge.via))}
    return refs & present


def numbered(prefix: str) -> Iterator[str]:
    return (f"{prefix}{n}" for n in count(1))


def lettered() -> Iterator[str]:
    return ("".join(word) for size in count(1) for word in product(ascii_uppercase, repeat=size))


def next_name(like: str, taken: Container[str]) -> str:
    """`like` if it is free; else the same with its number counted up, or with one added."""
    match = re.fullmatch(r"(.*?)([0-9]{1,9})", like, re.DOTALL)
    stem, digits = match.groups() if match else (f"{like} ", "1")
    names = (f"{stem}{n:0{len(digits)}d}" for n in count(int(digits) + 1))
    return next(name for name in names if name not in taken) if like in taken else like
