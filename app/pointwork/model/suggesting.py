"""Suggestions for a list of faults that may be very long."""

from collections.abc import Collection

from pointwork.errors import suggest

_MOST_COMPARED = 20_000


class Suggester:
    """Like `suggest`, until it has compared many names. Each fault times each id is too slow."""

    def __init__(self) -> None:
        self._compared = 0

    def __call__(self, word: str, known: Collection[str], otherwise: str) -> str:
        if self._compared > _MOST_COMPARED:
            return otherwise
        self._compared += len(known)
        return suggest(word, known, otherwise)
