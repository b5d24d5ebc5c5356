"""Stops as a line of text: `Midway (60 s, arr 8:02, 8:03:30, platform 1 or 2, reverse); Hill`."""

import re
from collections.abc import Callable, Iterable

from pointwork.editing.trains import DWELL_S
from pointwork.editing.values import (
    changed,
    folded,
    known_name,
    number_text,
    time_text,
    typed_number,
    typed_time,
)
from pointwork.errors import InputError
from pointwork.model.project import Project, Stop

_QUOTED = r'"(?:[^"]|"")*+"'
_STOP = re.compile(rf'([^;(]*+)(?:\(((?:{_QUOTED}|[^()"])*+)\))?\s*(?:;|$)')
_NAME_END = re.compile(r"[(;]|$")
_COMMA = r",(?![0-9]+ ?(?:s|min)\b)|(?<=[a-z]),"  # but not a decimal one
_EVENT = r"(?:arr(?:ival)?|dep(?:arture)?)\.? ?"
_BARE = re.compile(
    rf"(.{{1,200}}?),? ((?:[0-9][0-9.,]* ?(?:s|min)\b|(?:{_EVENT})?[0-9]+:[0-9]).*)",
    re.IGNORECASE,
)
_EXAMPLE = "Midway (60 s, arr 8:02, dep 8:03, platform 1 or 2, reverse)"


def stops_text(stops: tuple[Stop, ...]) -> str:
    return "; ".join(stop_text(stop, '"', number_text, time_text) for stop in stops)


def stop_text(
    stop: Stop, odd: str, number: Callable[[float], str], time: Callable[[float], str]
) -> str:
    """The station goes in quotes if it holds one of the characters in `odd`."""
    details = [f"{number(stop.dwell_s)} s"]
    if stop.arrival is not None:
        details.append(f"arr {time(stop.arrival)}")
    if stop.departure is not None:
        details.append("dep " * (stop.arrival is not None) + time(stop.departure))
    if stop.platforms:
        names = (n if re.fullmatch(r"[\w.-]+", n) else _quoted(n) for n in stop.platforms)
        details.append("platform " + " or ".join(names))
    station = stop.station if set(odd).isdisjoint(stop.station) else _quoted(stop.station)
    return f"{station} ({', '.join(details + ['reverse'] * stop.reverse)})"


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _unquoted(text: str) -> str:
    return text[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, text) else text


def typed_stops(text: str, project: Project) -> tuple[Stop, ...]:
    stations = {platform.station for platform in project.platforms}
    platforms = [platform.id for platform in project.platforms]
    return StopReader(
        stations,
        lambda name: known_name(name, stations),
        lambda name, _: known_name(name, platforms),
        typed_time,
    ).read(_with_brackets(text, stations))


def _with_brackets(text: str, stations: set[str]) -> str:
    """People also type `Midway 2 min; Hill 8:10`, and `Midway, Hill`."""

    def is_station(name: str) -> bool:
        return known_name(name, stations) in stations

    def mended(part: str) -> str:
        if is_station(part) or "(" in part:
            return part
        if all(map(is_station, names := [name.strip() for name in part.split(",")])):
            return "; ".join(names)
        match = _BARE.fullmatch(part)
        return f"{match[1]} ({match[2]})" if match and is_station(match[1]) else part

    # In these, not every ; ends a stop.
    if '"' in text or any(";" in name and folded(name) in folded(text) for name in stations):
        return text
    return "; ".join(mended(part.strip()) for part in text.split(";"))


class StopReader:
    """It is told how to read a station, a platform at a station, and a time."""

    def __init__(
        self,
        stations: Iterable[str],
        station: Callable[[str], str],
        platform: Callable[[str, str], str],
        time: Callable[[str], float],
        on_default_dwell: Callable[[], None] = lambda: None,
    ) -> None:
        self._station, self._platform, self._time = station, platform, time
        self._on_default_dwell = on_default_dwell
        # Names such as Frankfurt (Main) would be cut short.
        self._odd = {folded(name) for name in stations if "(" in name or ";" in name}
        self._reach = 2 * max(map(len, self._odd), default=0)

    def read(self, text: str) -> tuple[Stop, ...]:
        """Each detail may be left out, and they may come in any order."""
        stops = []
        while text := text.strip("; "):
            named = self._leading_name(text)
            match = _STOP.match(text, len(named))
            if match is None or not (name := _unquoted(named + match[1].rstrip())):
                raise InputError(f'"{text[:100]}" is not a stop. Write it like {_EXAMPLE}.')
            stop = Stop(station=self._station(name), dwell_s=DWELL_S)
            has_dwell = False
            for detail in _split(match[2] or "", _COMMA):
                field, value = self._detail(stop, detail)
                stop, has_dwell = changed(stop, **{field: value}), has_dwell or field == "dwell_s"
            if not has_dwell:
                self._on_default_dwell()
            stops.append(stop)
            text = text[match.end() :]
        return tuple(stops)

    def _leading_name(self, text: str) -> str:
        if match := re.match(_QUOTED, text):
            return match[0]
        names = (text[: end.start()].rstrip() for end in _NAME_END.finditer(text, 0, self._reach))
        return max((name for name in names if folded(name) in self._odd), key=len, default="")

    def _detail(self, stop: Stop, detail: str) -> tuple[str, object]:
        if re.fullmatch(r"rev(erses?)?\.?", detail, re.IGNORECASE):
            return "reverse", True
        if match := re.fullmatch(r"(?:platforms?|pl\.?) (.+)", detail, re.IGNORECASE | re.DOTALL):
            names = (self._platform(_unquoted(n), stop.station) for n in _split(match[1], " or "))
            return "platforms", (*stop.platforms, *names)
        if match := re.fullmatch(f"({_EVENT})(.+)", detail, re.IGNORECASE):
            key = "arrival" if match[1].lower().startswith("arr") else "departure"
            return key, self._time(match[2])
        if detail[0].isalpha():
            raise InputError(f'"{detail}" is no part of a stop. Write it like {_EXAMPLE}.')
        if unit := next((u for u in ("min", "s") if detail.lower().endswith(u)), None):
            return "dwell_s", typed_number(detail.lower(), unit) * (60 if unit == "min" else 1)
        if detail.isdecimal() and len(detail) < 3:
            if stop.platforms:  # "platform 1, 2" would otherwise be a dwell of 2 s
                raise InputError(
                    f'"{detail}" could be read two ways. Write "or {detail}" or "{detail} s".'
                )
            return "dwell_s", float(detail)
        return "departure", self._time(detail)


def _split(text: str, separator: str) -> list[str]:
    """At each separator that is not inside quotes."""
    found = re.finditer(f"{_QUOTED}|({separator})", text, re.IGNORECASE)
    cuts = [match.span() for match in found if match[1]]
    starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(text)]
    return [part for a, b in zip(starts, ends, strict=True) if (part := text[a:b].strip())]
