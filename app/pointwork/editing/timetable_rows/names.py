"""Finds the places, platforms and edges that a file names, and spells names so that it does."""

import json
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from difflib import get_close_matches

from pointwork.editing.rolling_stock import stock_types
from pointwork.editing.timetable_rows.cells import Report, is_blank, tidy
from pointwork.editing.values import folded
from pointwork.errors import InputError, quoted, suggest
from pointwork.model.edges import borders_of
from pointwork.model.project import Project

_MOST_COMPARED = 200  # unknown names; each is compared with every known one
# Opened with another separator, the rest of such a name would be a cell with a formula.
_FORMULA_INSIDE = re.compile(r"(?<=[,;|])[=+@-]")
_PLATFORM_WORD = re.compile(r"^(platform|plat|pl|track|gleis|gl|voie|quai|spoor|spor)\b\.? ?")


def verbatim(text: str) -> str | None:
    """The name that a JSON string spells. It is taken as it is, whether it is known or not."""
    if len(text) > 2 and text[0] == text[-1] == '"':
        with suppress(ValueError):
            return str(json.loads(text).encode().decode())  # no half surrogates
    return None


def spelt(name: str, found: str | None) -> str:
    """The name for a cell. `found` is what reading it plainly would give."""
    unusual = tidy(name) != name or not name.isprintable()
    odd = unusual or is_blank(name) or verbatim(name) or _FORMULA_INSIDE.search(name)
    if found == name and not odd:
        return name
    text = json.dumps(name, ensure_ascii=unusual).replace("  ", " \\u0020")
    return _FORMULA_INSIDE.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def _loose(text: str) -> str:
    """Köln-Süd and Koeln Sued are one, but 1.1 and 11 are not."""
    bare = "".join(re.findall(r"[^\W_]+|(?<=\d)[\W_](?=\d)", folded(text)))
    return re.sub(r"(?<=[aou])e|(?<=a)a", "", bare)


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", folded(text)))


_LIKENESSES: tuple[Callable[[str], str], ...] = (str.casefold, folded, _loose)


class Index:
    """Names of one kind. `others` are found too, but after `names`, and are never suggested."""

    def __init__(self, noun: str, names: Iterable[str], others: Iterable[str] = ()) -> None:
        self.noun, self.names = noun, dict.fromkeys(names)
        self._others = dict.fromkeys(others)
        self._tables: list[tuple[Callable[[str], str], dict[str, list[str]]]] = []
        self._near: dict[str, bool] = {}
        self._namesakes: dict[str, str | None] = {}

    def matches(self, text: str) -> list[str]:
        if text in self.names or text in self._others:
            return [text]
        if not self._tables:
            for group in self.names, self._others:
                for likeness in _LIKENESSES:
                    table: dict[str, list[str]] = {}
                    for name in group:
                        table.setdefault(likeness(name), []).append(name)
                    table.pop("", None)
                    self._tables.append((likeness, table))
        return next(filter(None, (table.get(key(text)) for key, table in self._tables)), [])

    def find(self, text: str, report: Report) -> str:
        if name := verbatim(text):
            return name
        matches = self.matches(text)
        if len(matches) > 1:
            raise InputError(f'"{text}" could be {quoted(matches, "or")}. Write one exactly.')
        if not matches:
            remedy = f"Use {quoted(self.names, 'or')}." if self.names else "The project has none."
            remedy = suggest(text[:100], self.names, remedy)
            raise InputError(f'there is no {self.noun} "{text[:100]}". {remedy}')
        if matches[0] != text:
            report.repaired("Names are spelt as in the project", matches[0])
        return matches[0]

    def is_foreign(self, text: str) -> bool:
        """Neither one of the names, nor so near one that it may be a slip."""
        if text not in self._near:
            self._near[text] = bool(
                verbatim(text)
                or self.matches(text)
                or (
                    len(self._near) < _MOST_COMPARED + len(self.names)
                    and get_close_matches(folded(text), map(folded, self.names), 1, 0.8)
                )
            )
        return not self._near[text]

    def namesake(self, text: str) -> str | None:
        """A name whose words are among those of the text, or the other way round."""
        if text not in self._namesakes and len(self._namesakes) < _MOST_COMPARED:
            words = _words(text)
            alike = (n for n in self.names if (own := _words(n)) and (own <= words or words <= own))
            self._namesakes[text] = next(alike, None) if words else None
        return self._namesakes.get(text)

    def spelt(self, name: str) -> str:
        return spelt(name, name if name in self.names or name in self._others else None)


class Names:
    """Everything in a project's layout that a train may name."""

    def __init__(self, project: Project) -> None:
        self.borders = dict.fromkeys(borders_of(project))
        at: dict[str, list[str]] = {}
        for platform in project.platforms:
            at.setdefault(platform.station, []).append(platform.id)
        self.stations = Index("station", at)
        self.places = Index(
            "border or station", [*self.borders, *at], (node.id for node in project.nodes)
        )
        self.edges = Index("edge", (edge.id for edge in project.edges))
        self.stock = Index("rolling stock", stock_types(project))
        self._anywhere = Index("platform", (platform.id for platform in project.platforms))
        self._platforms = {s: Index(f'platform at "{s}" called', ids) for s, ids in at.items()}

    def platforms(self, place: str) -> Index:
        return self._platforms.get(place, self._anywhere)

    def platform(self, text: str, place: str, report: Report) -> str:
        """Ids are unique in the project, so a station's platform 2 may be "Hill 2" or "2_3"."""
        index = self.platforms(place)
        if place in self._platforms and not index.matches(text):
            number = _PLATFORM_WORD.sub("", folded(text)).removesuffix(".0")
            pattern = re.compile(rf"(.*[ :/-])?{re.escape(number)}(_\d+)?")
            alike = [name for name in index.names if pattern.fullmatch(folded(name))]
            if len(alike) == 1:
                report.repaired("Platforms are found by their number at the station", alike[0])
                return alike[0]
        return index.find(text, report)
