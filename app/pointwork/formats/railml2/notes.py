"""What an import assumed, repaired or left out, gathered by cause."""

from pointwork.errors import quoted


class Notes:
    def __init__(self) -> None:
        self._items: dict[str, dict[str, None]] = {}

    def add(self, text: str, *items: str) -> None:
        self._items.setdefault(text, {}).update(dict.fromkeys(items))

    def lines(self) -> tuple[str, ...]:
        return tuple(
            f"{text}: {quoted(items)}." if items else f"{text}."
            for text, items in self._items.items()
        )
