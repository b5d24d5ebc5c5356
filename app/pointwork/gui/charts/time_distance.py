"""The time-distance diagram: each train's line, and its reservations as stairs of boxes."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pointwork.gui.charts.detours import detours_s, paler, parted
from pointwork.gui.charts.figure import (
    DASH_DOTTED,
    DASHED,
    DOTTED,
    Figure,
    Key,
    Label,
    Part,
    Quads,
    Scale,
    Style,
    padded,
    quads,
    segments,
)
from pointwork.gui.charts.rule_marks import (
    add_happenings,
    add_keyed_boxes,
    closed_key,
    limit_key,
    overlap_key,
    restriction_part,
    train_colour,
)
from pointwork.gui.theme import Theme
from pointwork.model.clock import format_clock
from pointwork.model.project import Closure, SpeedLimit
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Conflict, Reservation
from pointwork.plan.playback.corridor import Corridor, Placing
from pointwork.plan.playback.happenings import Moment, happenings
from pointwork.plan.playback.replay import Replay
from pointwork.plan.trajectory import Trajectory


class Layers(NamedTuple):
    reservations: bool = True
    other_tracks: bool = False
    planned: bool = True


def time_distance(
    replay: Replay,
    corridor: Corridor,
    theme: Theme,
    profile: str = "stop",
    layers: Layers = Layers(),  # noqa: B008 - immutable
) -> Figure:
    figure = Figure(
        f"Time-distance diagram, {corridor.nodes[0]} to {corridor.nodes[-1]}",
        clock_scale(replay),
        Scale(
            "Distance (km)",
            "km",
            *padded(0, corridor.length_m, 0.04),
            corridor.landmarks(replay.project),
            True,
        ),
        name_traces=True,
        describe=lambda time_s, at_m: f"{format_clock(time_s)} at {at_m / 1000:.2f} km",
    )
    ink = theme.faint_ink
    keys = (
        (True, Key("achieved", Style(ink, 2), "line")),
        (layers.planned, Key("planned", _planned(ink), "line")),
        (layers.reservations, Key("reserved", _held(ink), "box")),
        (layers.other_tracks, Key("reserved on another track", _beside(ink), "box")),
    )
    figure.legend = [key for shown, key in keys if shown]
    _add_restrictions(figure, replay, corridor, theme)
    conflicts: dict[str, list[Conflict]] = {}
    for conflict in replay.plan.conflicts:
        if conflict.circuit in corridor.circuits or layers.other_tracks:
            conflicts.setdefault(conflict.trains[0], []).append(conflict)
    clashes = []
    away_s: dict[int, list[float]] = {}
    for i, motion in enumerate(replay.motions):
        if (placing := corridor.placing(motion)) is None:
            continue
        name, extents = motion.train.id, circuit_extents(placing, motion)
        colour = train_colour(replay, theme, name)
        own = [r for r in replay.reservations[i] if r.circuit in corridor.circuits]
        if layers.reservations:
            figure.add_boxes(_held(colour), _stairs(name, extents, [r for r in own if not r.kind]))
            overlaps = _stairs(name, extents, [r for r in own if r.kind])
            add_keyed_boxes(figure, overlap_key(theme), overlaps)
        if layers.other_tracks:
            beside = [r for r in replay.reservations[i] if r.circuit not in corridor.circuits]
            figure.add_boxes(_beside(colour), _stairs(name, extents, beside))
        if layers.planned and (planned := corridor.placing(timetabled := replay.timetabled[name])):
            figure.add_lines(_planned(colour), Part(name, trace_of(planned, timetabled.stopping)))
        line = trace_of(placing, trajectory := replay.trajectories[profile][i])
        away_s[i] = detours_s(corridor, motion, trajectory)
        on_it, beside_it = parted(line, away_s[i])
        figure.add_lines(Style(colour, 2), Part(name, on_it))
        if len(beside_it):
            figure.add_lines(paler(Style(colour, 2)), Part(name, beside_it))
            figure.add_key(Key("on another track", paler(Style(ink, 2)), "line"))
        if len(line):
            figure.traces[name] = line, colour
        clashes.append(_stairs(name, extents, conflicts.get(name, [])))
    _add_cancelled(figure, replay, corridor, theme)
    _add_replans(figure, replay, theme)

    def place(moment: Moment) -> float | None:
        placing, at_m = corridor.placing(replay.motions[moment.train]), moment.head_m(replay)
        return placing.place([at_m])[0] if placing and placing.covers(at_m) else None

    def is_away(moment: Moment) -> bool:
        return bisect_left(away_s[moment.train], moment.time_s) % 2 == 1

    add_happenings(figure, replay, theme, happenings(replay), place, is_away)
    for part in clashes:  # last, so that they lie on top
        add_keyed_boxes(figure, Key("conflict", Style(theme.conflict, fill=0.45), "box"), part)
    return figure


def _add_restrictions(figure: Figure, replay: Replay, corridor: Corridor, theme: Theme) -> None:
    """A closure takes whole circuits; a speed limit holds on its edge alone."""
    rules: list[Closure | SpeedLimit] = [*replay.project.speed_limits, *replay.project.closures]
    for rule in rules:
        if isinstance(rule, Closure):
            circuits = replay.interlocking.circuits_of([rule.edge])
            key, text = closed_key(theme), "closed"
            pieces = [piece for piece in corridor.pieces if piece.circuit in circuits]
        else:
            key, text = limit_key(theme), f"{rule.max_speed_kmh:g} km/h"
            pieces = [piece for piece in corridor.pieces if piece.edge == rule.edge]
        from_s, until_s = max(rule.from_, figure.u.low), min(rule.until, figure.u.high)
        if pieces and from_s < until_s:
            from_m, to_m = pieces[0].from_m, pieces[-1].to_m
            box = quads([(rule.from_, from_m, rule.until, to_m)])
            add_keyed_boxes(figure, key, restriction_part(rule, box))
            middle = (from_s + until_s) / 2, (from_m + to_m) / 2
            figure.labels.append(Label(text, key.style.colour, middle, until_s - from_s))


def _add_cancelled(figure: Figure, replay: Replay, corridor: Corridor, theme: Theme) -> None:
    """As they were meant to run."""
    for name in replay.cancelled:
        placing = corridor.placing(motion := replay.timetabled[name])
        if placing and len(line := trace_of(placing, motion.stopping)):
            colour = train_colour(replay, theme, name)
            figure.add_lines(Style(colour, 2, DOTTED), Part(name, line))
            figure.add_key(Key("cancelled", Style(theme.faint_ink, 2, DOTTED), "line"))
            u0, v0, u1, v1 = line[np.abs(line[:, 3] - line[:, 1]).argmax()].tolist()
            figure.labels.append(Label(f"{name} cancelled", colour, ((u0 + u1) / 2, (v0 + v1) / 2)))


def _add_replans(figure: Figure, replay: Replay, theme: Theme) -> None:
    if moments_s := replay.plan.replanned_s:
        key = Key("replanned", Style(theme.ink, 1.5, DASH_DOTTED), "line")
        rows = quads([(time_s, figure.v.low, time_s, figure.v.high) for time_s in moments_s])
        figure.add_lines(key.style, Part("", rows))
        figure.add_key(key)


def clock_scale(replay: Replay) -> Scale:
    start_s = min([replay.start_s, *(train.entry for train in replay.project.trains)])
    end_s = max([replay.end_s, *(replay.timetabled[name].exit_s for name in replay.cancelled)])
    return Scale("Time", "clock", *padded(start_s, end_s, 0.02), downwards=True)


def span_caption(train: str, span: Reservation | Conflict) -> str:
    from_s, until_s = span.from_s, span.until_s
    times = f"{format_clock(from_s)} to {format_clock(until_s)} ({until_s - from_s:.0f} s)"
    if isinstance(span, Conflict):
        return f"{' and '.join(span.trains)} conflict on {span.circuit}, {times}"
    return f"{train} reserves {span.circuit}{' as an overlap' if span.kind else ''}, {times}"


def _held(colour: str) -> Style:
    return Style(colour, opacity=0.55, fill=0.16)


def _beside(colour: str) -> Style:
    return Style(colour, dash=DOTTED, opacity=0.7)


def _planned(colour: str) -> Style:
    return Style(colour, 1, DASHED, opacity=0.8)


def trace_of(placing: Placing, trajectory: Trajectory) -> Quads:
    times_s, at_m = np.array(trajectory.corner_s), np.array(trajectory.corner_m)
    seen = (at_m >= placing.from_m - 1e-6) & (at_m <= placing.to_m + 1e-6)
    return segments(times_s[seen].tolist(), placing.place(at_m[seen].tolist()))


def circuit_extents(placing: Placing, motion: Motion) -> dict[str, tuple[float, float]]:
    """Where each circuit of a route lies. A train that reverses meets some from both ends."""
    pieces = [p for p in motion.pieces if p.to_m > placing.from_m and p.from_m < placing.to_m]
    ends_m = placing.place([at_m for piece in pieces for at_m in (piece.from_m, piece.to_m)])
    extents: dict[str, tuple[float, float]] = {}
    for piece, a_m, b_m in zip(pieces, ends_m[::2], ends_m[1::2], strict=True):
        known_m = a_m, b_m, *extents.get(piece.circuit, ())
        extents[piece.circuit] = min(known_m), max(known_m)
    return extents


def _stairs(
    train: str, extents: dict[str, tuple[float, float]], spans: Sequence[Reservation | Conflict]
) -> Part:
    seen = [span for span in spans if span.circuit in extents]
    rows = quads(
        [(s.from_s, extents[s.circuit][0], s.until_s, extents[s.circuit][1]) for s in seen]
    )
    return Part(train, rows, lambda row: span_caption(train, seen[row]))
