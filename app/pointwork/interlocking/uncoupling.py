"""Which joins may leave without some of their parts, and what those parts then become."""

from collections import Counter
from typing import NamedTuple

from pointwork.model.project import Project, Train

# Every choice of parts is a handover of its own, so their number doubles with each part.
MOST_LOOSE_PARTS = 6


class Uncoupling(NamedTuple):
    penalties: dict[str, float]  # for each part left behind, by the joined train
    joins: dict[str, Train]  # by part
    reliefs: dict[str, str]  # by part: the train that it becomes if, and only if, it is left

    def is_relief(self, name: str) -> bool:
        return name in self.reliefs.values()

    def left_behind(self, train: Train, formed_from: tuple[str, ...]) -> tuple[str, ...]:
        """By a train that runs."""
        parts = dict.fromkeys(train.formed_from) if train.id in self.penalties else ()
        return tuple(name for name in parts if name not in formed_from)


def uncoupling(project: Project) -> Uncoupling:
    result = Uncoupling({}, {}, {})
    takers = [train for train in project.trains if train.formed_from]
    naming = Counter(frozenset(train.formed_from) for train in takers)
    for train in takers:
        parts = frozenset(train.formed_from)
        is_join = 1 < len(parts) <= MOST_LOOSE_PARTS and naming[parts] == 1
        if is_join and train.uncoupled_penalty is not None:
            result.penalties[train.id] = train.uncoupled_penalty
            result.joins.update(dict.fromkeys(parts, train))
    for train in takers:
        part = train.formed_from[0]
        if part in result.joins and {part} == set(train.formed_from):
            result.reliefs.setdefault(part, train.id)
    return result


def why_coupled(train: Train) -> str:
    """Of a train that is not among the `penalties`."""
    parts = len(set(train.formed_from))
    if parts < 2:
        return '"formed_from" does not name several trains'
    if parts > MOST_LOOSE_PARTS:
        return f"it has more than {MOST_LOOSE_PARTS} parts"
    return "another train is formed from the same parts"
