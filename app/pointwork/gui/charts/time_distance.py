"""The time-distance diagram: each train's line, and its reservations as stairs of boxes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pointwork.gui.charts.figure import (
    DASHED,
    DOTTED,
    Figure,
    Key,
    Part,
    Quads,
    Scale,
    Style,
    padded,
    quads,
    segments,
)
from pointwork.gui.theme import Theme
from pointwork.model.clock import format_clock
from pointwork.plan.corridor import Corridor, Placing
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Conflict, Reservation
from pointwork.plan.replay import Replay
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
    clash = Style(theme.conflict, fill=0.45)
    conflicts: dict[str, list[Conflict]] = {}
    for conflict in replay.plan.conflicts:
        if conflict.circuit in corridor.circuits or layers.other_tracks:
            conflicts.setdefault(conflict.trains[0], []).append(conflict)
    clashes = []
    for i, motion in enumerate(replay.motions):
        if (placing := corridor.placing(motion)) is None:
            continue
        name, colour = motion.train.id, theme.series[i % len(theme.series)]
        for shown, on_line, style in (
            (layers.reservations, True, _held(colour)),
            (layers.other_tracks, False, _beside(colour)),
        ):
            if shown:
                own = [
                    r for r in replay.reservations[i] if (r.circuit in corridor.circuits) == on_line
                ]
                figure.add_boxes(style, _stairs(placing, motion, own))
        if layers.planned and (planned := corridor.placing(timetabled := replay.timetabled[i])):
            figure.add_lines(_planned(colour), Part(name, _line(planned, timetabled.stopping)))
        line = _line(placing, replay.trajectories[profile][i])
        figure.add_lines(Style(colour, 2), Part(name, line))
        figure.traces[name] = line, colour
        clashes.append(_stairs(placing, motion, conflicts.get(name, [])))
    if conflicts:
        figure.boxes[clash] = clashes  # last, so that they lie on top
    ink = theme.faint_ink
    keys = (
        (True, Key("achieved", Style(ink, 2), "line")),
        (layers.planned, Key("planned", _planned(ink), "line")),
        (layers.reservations, Key("reserved", _held(ink), "box")),
        (layers.other_tracks, Key("reserved on another track", _beside(ink), "box")),
        (bool(conflicts), Key("conflict", clash, "box")),
    )
    figure.legend = [key for shown, key in keys if shown]
    return figure


def clock_scale(replay: Replay) -> Scale:
    start_s = min([replay.start_s, *(train.entry for train in replay.project.trains)])
    return Scale("Time", "clock", *padded(start_s, replay.end_s, 0.02), downwards=True)


def span_caption(train: str, span: Reservation | Conflict) -> str:
    from_s, until_s = span.from_s, span.until_s
    times = f"{format_clock(from_s)} to {format_clock(until_s)} ({until_s - from_s:.0f} s)"
    if isinstance(span, Conflict):
        return f"{' and '.join(span.trains)} conflict on {span.circuit}, {times}"
    return f"{train} reserves {span.circuit}, {times}"


def _held(colour: str) -> Style:
    return Style(colour, opacity=0.55, fill=0.16)


def _beside(colour: str) -> Style:
    return Style(colour, dash=DOTTED, opacity=0.7)


def _planned(colour: str) -> Style:
    return Style(colour, 1, DASHED, opacity=0.8)


def _line(placing: Placing, trajectory: Trajectory) -> Quads:
    times_s, at_m = np.array(trajectory.corner_s), np.array(trajectory.corner_m)
    seen = (at_m >= placing.from_m - 1e-6) & (at_m <= placing.to_m + 1e-6)
    return segments(times_s[seen].tolist(), placing.place(at_m[seen].tolist()))


def _stairs(placing: Placing, motion: Motion, spans: Sequence[Reservation | Conflict]) -> Part:
    extents: dict[str, list[float]] = {}
    for piece in motion.pieces:
        if piece.to_m > placing.from_m and piece.from_m < placing.to_m:
            extents.setdefault(piece.circuit, [piece.from_m, 0.0])[1] = piece.to_m
    seen = [span for span in spans if span.circuit in extents]
    ends_m = placing.place([at_m for span in seen for at_m in extents[span.circuit]])
    rows = quads(
        [
            (s.from_s, a_m, s.until_s, b_m)
            for s, a_m, b_m in zip(seen, ends_m[::2], ends_m[1::2], strict=True)
        ]
    )
    return Part(motion.train.id, rows, lambda row: span_caption(motion.train.id, seen[row]))
