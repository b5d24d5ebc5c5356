"""The report of an import: what it read, assumed, repaired and left out."""

from typing import Literal, NamedTuple, get_args

from pointwork.errors import quoted

Kind = Literal["read", "assumed", "repaired", "left out"]
KINDS: tuple[Kind, ...] = get_args(Kind)


class Note(NamedTuple):
    kind: Kind
    text: str  # a sentence without its full stop
    items: tuple[str, ...] = ()  # the ids that it is about

    def __str__(self) -> str:
        return f"{self.text}: {quoted(self.items)}." if self.items else f"{self.text}."


class Notes:
    """Gathers items by cause."""

    def __init__(self) -> None:
        self._items: dict[tuple[Kind, str], dict[str, None]] = {}

    def read(self, text: str, *items: str) -> None:
        self._add("read", text, items)

    def assumed(self, text: str, *items: str) -> None:
        self._add("assumed", text, items)

    def repaired(self, text: str, *items: str) -> None:
        self._add("repaired", text, items)

    def left_out(self, text: str, *items: str) -> None:
        self._add("left out", text, items)

    def report(self) -> tuple[Note, ...]:
        notes = (Note(kind, text, tuple(items)) for (kind, text), items in self._items.items())
        return tuple(sorted(notes, key=lambda note: KINDS.index(note.kind)))

    def _add(self, kind: Kind, text: str, items: tuple[str, ...]) -> None:
        self._items.setdefault((kind, text), {}).update(dict.fromkeys(items))
