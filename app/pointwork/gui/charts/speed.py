"""The speed diagram: for each train a band, with the limit, its speed and the modified profile."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

from pointwork.gui.charts.figure import (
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
from pointwork.gui.theme import Theme
from pointwork.plan.motion import Motion
from pointwork.plan.replay import Replay
from pointwork.plan.trajectory import Trajectory

MOST_BANDS = 6


def most_delayed(replay: Replay, count: int) -> list[str]:
    worst = {t.id for t in sorted(replay.plan.trains, key=lambda t: -t.delay_s)[:count]}
    return [name for name in replay.number if name in worst]


def speed(replay: Replay, trains: Sequence[str], theme: Theme, profile: str = "stop") -> Figure:
    numbers = [replay.number[name] for name in trains[:MOST_BANDS]]
    edges = replay.interlocking.network.edges
    fastest_kmh = max(
        edges[arc.edge].max_speed_kmh for i in numbers for arc in replay.motions[i].arcs
    )
    step_kmh = 20 * math.ceil(fastest_kmh / (120 if len(numbers) == 1 else 60))
    band_kmh = 1.3 * fastest_kmh
    floors = {i: band_kmh * k for k, i in enumerate(reversed(numbers))}
    ticks = [
        (floor + kmh, str(kmh))
        for kmh in range(0, int(1.1 * fastest_kmh), step_kmh)
        for floor in floors.values()
    ]
    length_m = max(replay.motions[i].node_m[-1] for i in numbers)

    def train_at(v: float) -> int:
        return numbers[-1 - min(max(int(v / band_kmh + 0.05), 0), len(numbers) - 1)]

    def describe(at_m: float, v: float) -> str:
        i = train_at(v)
        motion = replay.motions[i]
        if not 0 <= at_m < motion.node_m[-1]:
            return ""
        limit_kmh = edges[motion.arcs[bisect_right(motion.node_m, at_m) - 1].edge].max_speed_kmh
        full, slow = (_kmh_at(replay.trajectories[name][i], at_m) for name in ("stop", "slow"))
        text = f"{at_m / 1000:.2f} km: {full:.0f} km/h, limit {limit_kmh:g}"
        return text + (f", modified {slow:.0f}" if slow < full - 0.01 else "")

    def points_at(time_s: float) -> list[tuple[float, float]]:
        points = []
        for i, floor in floors.items():
            now_m, soon_m = (replay.trajectories[profile][i].head_m(time_s + d) for d in (0, 1e-3))
            if now_m is not None and soon_m is not None and now_m <= replay.motions[i].node_m[-1]:
                points.append((now_m, floor + (soon_m - now_m) * 3600))
        return points

    figure = Figure(
        "Speed",
        Scale(
            "Distance from the entry (km)",
            "km",
            *padded(0, length_m, 0.02),
            _signals(replay.motions[numbers[0]]) if len(numbers) == 1 else (),
        ),
        Scale("Speed (km/h)", "names", -0.04 * band_kmh, band_kmh * len(numbers), ticks),
        time_at=lambda at_m, v: replay.trajectories[profile][train_at(v)].reaches_s(at_m),
        points_at=points_at,
        describe=describe,
    )
    limit = Style(theme.faint_ink, opacity=0.0, fill=0.14)
    for i, floor in floors.items():
        motion, colour = replay.motions[i], theme.series[i % len(theme.series)]
        name, end_m = motion.train.id, motion.node_m[-1]
        spans_m = zip(motion.arcs, pairwise(motion.node_m), strict=True)
        limits = quads(
            [
                (a_m, floor, b_m, floor + edges[arc.edge].max_speed_kmh)
                for arc, (a_m, b_m) in spans_m
            ]
        )
        figure.add_boxes(limit, Part(name, limits))
        if motion.train.max_speed_kmh < fastest_kmh:
            top = floor + motion.train.max_speed_kmh
            figure.add_lines(_top_speed(theme), Part(name, quads([(0, top, end_m, top)])))
        running, modified = (
            _steps(replay.trajectories[p][i], end_m, floor) for p in ("stop", "slow")
        )
        figure.add_lines(Style(colour, 2), Part(name, running))
        same = set(map(tuple, running.tolist()))
        differing = quads([row for row in modified.tolist() if tuple(row) not in same])
        figure.add_lines(_modified(theme), Part(name, differing))
        figure.traces[name] = running, colour
        heading = f"{name}, {motion.train.from_} to {motion.train.to}"
        figure.labels.append(Label(heading, colour, (length_m / 2, floor + 1.14 * fastest_kmh)))
    figure.legend = [
        Key("speed limit", limit, "box"),
        Key(
            "line speed, stopping at signals",
            Style(
                theme.series[numbers[0] % len(theme.series)]
                if len(numbers) == 1
                else theme.faint_ink,
                2,
            ),
            "line",
        ),
        Key("modified profile", _modified(theme), "line"),
        Key("top speed", _top_speed(theme), "line"),
    ]
    return figure


def _modified(theme: Theme) -> Style:
    return Style(theme.ink, 1.5, DASHED)


def _top_speed(theme: Theme) -> Style:
    return Style(theme.faint_ink, 1, DOTTED)


def _kmh_at(trajectory: Trajectory, at_m: float) -> float:
    return next((3.6 * m_s for a_m, b_m, m_s in trajectory.speeds() if a_m <= at_m < b_m), 0.0)


def _steps(trajectory: Trajectory, end_m: float, floor: float) -> Quads:
    points = [
        (at_m, floor + round(3.6 * m_s, 4))
        for a_m, b_m, m_s in trajectory.speeds()
        if b_m <= end_m
        for at_m in (a_m, b_m)
    ]
    return segments([u for u, _ in points], [v for _, v in points])


def _signals(motion: Motion) -> list[tuple[float, str]]:
    at_m = dict(zip(motion.nodes, motion.node_m, strict=True))
    stops = [(at_m[wait.node], wait.station) for wait in motion.planned.waits if wait.station]
    return stops + [(motion.node_m[i], name) for i, name in motion.signal_nodes.items()]
