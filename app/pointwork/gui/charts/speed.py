"""The speed diagram: for each train a band, with the limit and its speed."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

from pointwork.gui.charts import driving
from pointwork.gui.charts.figure import (
    DASHED,
    DOTTED,
    Figure,
    Key,
    Label,
    Part,
    Quads,
    Scale,
    Spot,
    Style,
    padded,
    quads,
    segments,
)
from pointwork.gui.charts.rule_marks import train_colour
from pointwork.gui.theme import Theme
from pointwork.plan.playback.replay import Replay
from pointwork.plan.profile import PROFILES
from pointwork.plan.trajectory import Trajectory

MOST_BANDS = 6
_STRIP = 0.3  # the room for gradients below a band, as a share of its speeds


class _Run:
    """A train against the distance that it has run: from its start, with no jump at a reversal."""

    def __init__(self, replay: Replay, name: str) -> None:
        number = replay.number[name]
        self.motion = motion = replay.motions[number]
        self.node_m = [self._run_m(at_m) for at_m in motion.node_m]
        self.length_m = self.node_m[-1]
        self.profiles: dict[str, Trajectory] = {}
        for profile in PROFILES:
            corner_s, corner_m = replay.trajectories[profile][number]
            self.profiles[profile] = Trajectory(corner_s, list(map(self._run_m, corner_m)))
        self.limits_kmh = []
        for arc, entered_s in zip(motion.arcs, motion.departure_s, strict=False):
            temporary = (
                limit.max_speed_kmh
                for limit in replay.project.speed_limits
                if limit.edge == arc.edge and limit.from_ <= entered_s + 1e-4 < limit.until
            )
            edge = replay.interlocking.network.edges[arc.edge]
            self.limits_kmh.append(min([edge.max_speed_kmh, *temporary]))
        shunting_kmh = replay.project.settings.shunting_speed_kmh
        self.top_kmh = min(
            motion.train.max_speed_kmh, shunting_kmh if motion.train.shunting else math.inf
        )
        spans = zip(pairwise(self.node_m), self.limits_kmh, strict=True)
        self.limits = [(a_m, b_m, kmh) for (a_m, b_m), kmh in spans]
        self.steps = driving.steps_of(motion, self._run_m)
        self.gradients: list[driving.Span] = []
        self.flat_out: list[driving.Step] = []
        if self.steps:
            network = replay.interlocking.network
            self.top_kmh = min(
                self.top_kmh, network.stock_of(motion.train).max_speed_kmh or math.inf
            )
            self.limits = driving.held_limits(motion, self.limits_kmh, self._run_m)
            self.gradients = driving.gradients(motion, network, self._run_m)
            if motion.planned.phases and (alone := replay.timetabled[name]).arcs == motion.arcs:
                self.flat_out = driving.steps_of(alone, self._run_m)

    def describe(self, at_m: float) -> str:
        limit_kmh = self.limits[bisect_right(self.limits, at_m, key=lambda own: own[0]) - 1][2]
        if self.steps:
            step = driving.step_at(self.steps, at_m)
            kmh, more = step.kmh_at(at_m), f", {step.regime}"
            more += "".join(f", {g:+g} ‰" for a_m, b_m, g in self.gradients if a_m <= at_m < b_m)
        else:
            kmh, slow = (_kmh_at(self.profiles[name], at_m) for name in PROFILES)
            more = f", modified {slow:.0f}" if slow < kmh - 0.01 else ""
        return f"{at_m / 1000:.2f} km: {kmh:.0f} km/h, limit {limit_kmh:g}{more}"

    def point_at(self, time_s: float, profile: str) -> tuple[float, float] | None:
        now_m, soon_m = (self.profiles[profile].head_m(time_s + d) for d in (0, 1e-3))
        if now_m is None or soon_m is None or now_m > self.length_m:
            return None
        if self.steps and soon_m > now_m:
            return now_m, driving.step_at(self.steps, now_m).kmh_at(now_m)
        return now_m, (soon_m - now_m) * 3600

    def _run_m(self, at_m: float) -> float:
        node_m, length_m = self.motion.node_m, self.motion.train.length_m
        jumped_m = sum(min(max(at_m - node_m[i], 0.0), length_m) for i in self.motion.reversals)
        return max(at_m - node_m[self.motion.first] - jumped_m, 0.0)

    def landmarks(self) -> list[tuple[float, str]]:
        motion = self.motion
        stops = [
            (self.node_m[i], wait.station)
            for i, waits in motion.waits_at.items()
            for wait in waits
            if wait.station
        ]
        return stops + [(self.node_m[i], name) for i, name in motion.signal_nodes.items()]


def most_delayed(replay: Replay, count: int) -> list[str]:
    """Of the trains that run."""
    running = [motion.planned for motion in replay.motions if motion.planned.edges]
    worst = {t.id for t in sorted(running, key=lambda t: -t.delay_s)[:count]}
    return [name for name in replay.number if name in worst]


def speed(replay: Replay, trains: Sequence[str], theme: Theme, profile: str = "stop") -> Figure:
    names = list(dict.fromkeys(trains))[:MOST_BANDS] or [""]
    runs = {name: _Run(replay, name) for name in names if name in replay.number}
    edges = replay.interlocking.network.edges
    fastest_kmh = max(
        (edges[arc.edge].max_speed_kmh for run in runs.values() for arc in run.motion.arcs),
        default=100.0,
    )
    step_kmh = 20 * math.ceil(fastest_kmh / (120 if len(names) == 1 else 60))
    steepest = max((abs(g) for run in runs.values() for _, _, g in run.gradients), default=0.0)
    strip_kmh = _STRIP * fastest_kmh * bool(steepest)
    band_kmh = 1.3 * fastest_kmh + strip_kmh
    floors = {name: band_kmh * k + strip_kmh for k, name in enumerate(reversed(names))}
    ticks = [
        (floor + kmh, str(kmh))
        for kmh in range(0, int(1.1 * fastest_kmh), step_kmh)
        for floor in floors.values()
    ]
    length_m = max((run.length_m for run in runs.values()), default=0.0) or 1000.0

    def run_at(v: float) -> _Run | None:
        return runs.get(names[-1 - min(max(int(v / band_kmh + 0.05), 0), len(names) - 1)])

    def time_at(at_m: float, v: float) -> float | None:
        return run.profiles[profile].reaches_s(at_m) if (run := run_at(v)) else None

    def describe(at_m: float, v: float) -> str:
        return run.describe(at_m) if (run := run_at(v)) and 0 <= at_m < run.length_m else ""

    def points_at(time_s: float) -> list[tuple[float, float]]:
        points = ((floors[name], run.point_at(time_s, profile)) for name, run in runs.items())
        return [(point[0], floor + point[1]) for floor, point in points if point]

    alone = runs.get(names[0]) if len(names) == 1 else None
    figure = Figure(
        "Speed",
        Scale(
            "Distance from the entry (km)",
            "km",
            *padded(0, length_m, 0.02),
            alone.landmarks() if alone else (),
        ),
        Scale("Speed (km/h)", "names", -0.04 * band_kmh, band_kmh * len(names), ticks),
        time_at=time_at,
        points_at=points_at,
        describe=describe,
    )
    line_colour = train_colour(replay, theme, names[0]) if alone else theme.faint_ink
    figure.legend = [
        Key("speed limit", _limit(theme), "box"),
        Key("line speed, stopping at signals", Style(line_colour, 2), "line"),
        Key("slowing down", _modified(theme), "line"),
        Key("top speed", _top_speed(theme), "line"),
    ]
    if replay.project.settings.dynamics:
        figure.legend[1:] = driving.regime_keys(theme).values()
    for name, floor in floors.items():
        colour = train_colour(replay, theme, name) if name else theme.faint_ink
        absent = "not needed" if name in replay.spare else "cancelled"
        heading = f"{name} is {absent}" if name else "No train runs"
        if run := runs.get(name):
            _add_band(figure, run, floor, colour, theme)
            if run.gradients:
                level, scale = floor - 0.55 * strip_kmh, 0.4 * strip_kmh / steepest
                driving.add_gradients(figure, run.gradients, level, scale, theme)
            if run.top_kmh < fastest_kmh:
                top = quads([(0, floor + run.top_kmh, run.length_m, floor + run.top_kmh)])
                figure.add_lines(_top_speed(theme), Part(name, top))
                figure.add_key(Key("top speed", _top_speed(theme), "line"))
            train = run.motion.train
            heading = f"{name}, {train.from_} to {train.to}" if run.length_m else f"{name} stands"
        figure.labels.append(Label(heading, colour, (length_m / 2, floor + 1.14 * fastest_kmh)))
    return figure


def _add_band(figure: Figure, run: _Run, floor: float, colour: str, theme: Theme) -> None:
    name = run.motion.train.id
    limits = quads([(a_m, floor, b_m, floor + kmh) for a_m, b_m, kmh in run.limits])
    figure.add_boxes(_limit(theme), Part(name, limits))
    if run.flat_out:
        key = Key("flat out, alone", Style(theme.faint_ink, 1), "line")
        figure.add_lines(key.style, Part(name, driving.rows_of(run.flat_out, floor)))
        figure.add_key(key)
    if run.steps:
        driving.add_regimes(figure, name, run.steps, floor, theme)
        # A halo in the train's colour would tint the regimes.
        figure.traces[name] = driving.rows_of(run.steps, floor), ""
    else:
        running, modified = (_steps(run.profiles[p], run.length_m, floor) for p in PROFILES)
        figure.add_lines(Style(colour, 2), Part(name, running))
        same = set(map(tuple, running.tolist()))
        differing = quads([row for row in modified.tolist() if tuple(row) not in same])
        figure.add_lines(_modified(theme), Part(name, differing))
        figure.traces[name] = running, colour
    for i in run.motion.reversals:
        figure.spots.append(
            Spot(name, (run.node_m[i], floor), "diamond", theme.ink, f"{name} reverses")
        )
        figure.add_key(Key("reverses", Style(theme.ink), "diamond"))


def _limit(theme: Theme) -> Style:
    return Style(theme.faint_ink, opacity=0.0, fill=0.14)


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
        if b_m <= end_m + 1e-6
        for at_m in (a_m, b_m)
    ]
    return segments([u for u, _ in points], [v for _, v in points])
