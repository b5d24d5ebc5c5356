"""The errors that Pointwork raises, and the wording that they share."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

_MOST_LISTED = 12


class InputError(ValueError):
    """A file, project or option cannot be used. The message names the item and the remedy."""

    def in_file(self, path: object) -> "InputError":
        return InputError("\n".join(f"{path}: {line}" for line in str(self).splitlines()))


def refuse(messages: Sequence[str]) -> None:
    """Raise one InputError for all of `messages`, if there are any."""
    if messages:
        lines = list(messages[:_MOST_LISTED])
        if len(messages) > _MOST_LISTED:
            lines.append(f"... and {len(messages) - _MOST_LISTED} more.")
        raise InputError("\n".join(lines))


def quoted(names: Iterable[str], conjunction: str = "and") -> str:
    """`"a", "b" and "c"`, cut short when there are many."""
    words = [f'"{name}"' for name in names]
    if len(words) > _MOST_LISTED:
        words[_MOST_LISTED:] = [f"{len(words) - _MOST_LISTED} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def counted(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"


def sentence(message: str) -> str:
    """A message that stands alone, and not after a file's name."""
    return message[:1].upper() + message[1:]


def nearest(word: str, known: Iterable[str], strict: bool = False) -> str | None:
    """`strict` takes only a slip of the keys: Birch is then no misspelt Larch."""
    by_folded = {name.casefold(): name for name in known}
    folded = word.casefold()
    near = get_close_matches(folded, by_folded, n=1, cutoff=0.8 if strict else 0.6)
    if not near and not strict:
        near = [name for name in by_folded if folded in name]
    return by_folded[near[0]] if near and word else None


def suggest(word: str, known: Iterable[str], otherwise: str) -> str:
    """A sentence that offers the nearest known word, or `otherwise` when none is near."""
    return otherwise if (near := nearest(word, known)) is None else f'Did you mean "{near}"?'
