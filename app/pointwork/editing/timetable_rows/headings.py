"""What a heading means, and the unit that it gives."""

import re
from functools import lru_cache
from typing import NamedTuple

from pointwork.editing.text.train_columns import COLUMNS, RARE_COLUMNS
from pointwork.editing.timetable_rows.vocabulary import FILLERS, SYNONYMS, UNITS, VAGUE
from pointwork.editing.values import folded

COLUMN_OF = {column.field: column for column in (*COLUMNS, *RARE_COLUMNS)}
TIME_KEYS = frozenset({"entry", "exit", "arrival", "departure", "time"})
OWN, SYNONYM, LAST_RESORT = range(3)

_LONGEST = 60
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_UNIT_OF = {word: unit for unit, words in UNITS.items() for word in words.split()}
_EVENTS = {"a": "arrival", "d": "departure", "v": "departure"}


class Heading(NamedTuple):
    text: str
    key: str  # a field of a train, or a key of `vocabulary.SYNONYMS`
    rank: int = OWN
    unit: str = ""  # as in `vocabulary.UNITS`, or else as written


def _words(text: str) -> list[str]:
    text = folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    text = re.sub(r"\bm ?/ ?s\b", "mps", re.sub(r"km[ /_]*([htu])r?\b", r"km\1", text))
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[hm]):(?=mm|ss)", "", text))


_MEANINGS = {
    **{word: (key, LAST_RESORT) for key, words in VAGUE.items() for word in words.split()},
    **{word: (key, SYNONYM) for key, words in SYNONYMS.items() for word in words.split()},
    **{"".join(_words(key)): (key, SYNONYM) for key in (*SYNONYMS, *COLUMN_OF)},
    **{"".join(_words(column.title)): (key, OWN) for key, column in COLUMN_OF.items()},
}


def unit_of(text: str) -> str | None:
    return _UNIT_OF.get("".join(word for word in _words(text) if word not in ("in", "en", "i")))


def heading_of(cell: object) -> Heading | None:
    if isinstance(cell, str) and 0 < len(cell) <= _LONGEST and not cell[0].isdigit():
        return _heading(cell)
    return None


@lru_cache(maxsize=4096)
def _heading(text: str) -> Heading | None:
    remarks = [r for r in _BRACKETS.findall(text) if not FILLERS.issuperset(_words(r))]
    unit = next(filter(None, map(unit_of, remarks)), remarks[0].strip() if remarks else "")
    words = _words(_BRACKETS.sub(" ", text))
    readings = [(words, unit)]
    if len(words) > 1 and words[-1] in _UNIT_OF:
        name = words[: -2 if words[-2] in ("in", "en", "i") else -1]
        readings.insert(0, (name, unit or _UNIT_OF[words[-1]]))
    for name, unit in readings:
        for kept in name, [word for word in name if word not in FILLERS]:
            if meaning := _MEANINGS.get("".join(kept)):
                # A weight in tonnes is the train's mass, not what its delay counts.
                return None if unit == "t" else Heading(text, *meaning, unit)
    return None


def event_of(cell: object) -> str | None:
    """For a mark such as "arr" or "ab": arrival or departure."""
    if isinstance(cell, str) and (short := _EVENTS.get(cell.lower().rstrip("."))):
        return short
    heading = heading_of(cell)
    return heading.key if heading and heading.key in ("arrival", "departure") else None
