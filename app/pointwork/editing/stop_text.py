"""Stops as a line of text: `Midway (60 s, arr 8:02, 8:03:30, platform 1 or 2, reverse); Hill`."""

import re

from pointwork.editing.trains import DWELL_S
from pointwork.editing.values import (
    changed,
    known_name,
    number_text,
    time_text,
    typed_number,
    typed_time,
)
from pointwork.errors import InputError
from pointwork.model.project import Project, Stop

_QUOTED = r'"(?:[^"]|"")*"'
_STOP = rf'([^;(]*)(?:\(((?:{_QUOTED}|[^()"])*+)\))?\s*(?:;|$)'
_COMMA = r",(?![0-9]+ ?(?:s|min)\b)|(?<=[a-z]),"  # but not a decimal one
_EXAMPLE = "Midway (60 s, arr 8:02, dep 8:03, platform 1 or 2, reverse)"


def stops_text(stops: tuple[Stop, ...]) -> str:
    return "; ".join(f"{stop.station} ({', '.join(_details(stop))})" for stop in stops)


def _details(stop: Stop) -> list[str]:
    details = [f"{number_text(stop.dwell_s)} s"]
    if stop.arrival is not None:
        details.append(f"arr {time_text(stop.arrival)}")
    if stop.departure is not None:
        details.append("dep " * (stop.arrival is not None) + time_text(stop.departure))
    if stop.platforms:
        details.append("platform " + " or ".join(map(_quoted_if_odd, stop.platforms)))
    return details + ["reverse"] * stop.reverse


def _quoted_if_odd(name: str) -> str:
    return name if re.fullmatch(r"[\w.-]+", name) else '"' + name.replace('"', '""') + '"'


def typed_stops(text: str, project: Project) -> tuple[Stop, ...]:
    """Each detail may be left out, and they may come in any order."""
    stations = {platform.station for platform in project.platforms}
    stops = []
    while text := text.strip("; "):
        named = max(
            (s for s in stations if re.match(re.escape(s) + r"\s*(\(|;|$)", text)),
            key=len,
            default="",
        )
        match = re.match(_STOP, text[len(named) :])
        if match is None or not (station := named or known_name(match[1].strip(), stations)):
            raise InputError(f'"{text}" is not a stop. Write it like {_EXAMPLE}.')
        stop = Stop(station=station, dwell_s=DWELL_S)
        for detail in _split(match[2] or "", _COMMA):
            stop = _with_detail(stop, detail, project)
        stops.append(stop)
        text = text[len(named) + match.end() :]
    return tuple(stops)


def _split(text: str, separator: str) -> list[str]:
    """At each separator that is not inside quotes."""
    cuts = [m.span() for m in re.finditer(f"{_QUOTED}|({separator})", text) if m[1]]
    starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(text)]
    return [part for a, b in zip(starts, ends, strict=True) if (part := text[a:b].strip())]


def _with_detail(stop: Stop, detail: str, project: Project) -> Stop:
    if re.fullmatch(r"rev(erses?)?\.?", detail, re.IGNORECASE):
        return changed(stop, reverse=True)
    if match := re.fullmatch(r"(?:platforms?|pl\.?) (.+)", detail, re.IGNORECASE | re.DOTALL):
        known = [platform.id for platform in project.platforms]
        names = (
            n[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, n) else known_name(n, known)
            for n in _split(match[1], " or ")
        )
        return changed(stop, platforms=(*stop.platforms, *names))
    if match := re.fullmatch(r"(arr(?:ival)?|dep(?:arture)?)\.? ?(.+)", detail, re.IGNORECASE):
        key = "arrival" if match[1].lower().startswith("arr") else "departure"
        return changed(stop, **{key: typed_time(match[2])})
    if detail[0].isalpha():
        raise InputError(f'"{detail}" is no part of a stop. Write it like {_EXAMPLE}.')
    if unit := next((u for u in ("min", "s") if detail.endswith(u)), None):
        return changed(stop, dwell_s=typed_number(detail, unit) * (60 if unit == "min" else 1))
    if detail.isdigit() and len(detail) < 3:
        if stop.platforms:  # "platform 1, 2" would otherwise be a dwell of 2 s
            raise InputError(
                f'"{detail}" could be read two ways. Write "or {detail}" or "{detail} s".'
            )
        return changed(stop, dwell_s=float(detail))
    return changed(stop, departure=typed_time(detail))
