"""Ids for imported items, whose own may be repeated."""

from collections import Counter
from collections.abc import Collection


class UniqueIds:
    """Hands out ids, numbering those that are taken."""

    def __init__(self, spoken_for: Collection[str] = ()) -> None:
        self._spoken_for = spoken_for
        self._taken: set[str] = set()
        self._repeats: Counter[str] = Counter()

    def claim(self, wanted: str) -> str:
        name = wanted
        while name in self._taken or (name != wanted and name in self._spoken_for):
            self._repeats[wanted] += 1
            name = f"{wanted}_{self._repeats[wanted] + 1}"
        self._taken.add(name)
        return name
