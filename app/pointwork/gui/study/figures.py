"""A study's charts: box plots, the distribution, and the delay of each train."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pointwork.analysis.study.design import Solved
from pointwork.analysis.study.estimates import Estimate
from pointwork.analysis.study.tables import Arm, estimate_text, worst_first
from pointwork.gui.charts.figure import (
    Figure,
    Key,
    Part,
    Scale,
    Spot,
    Style,
    padded,
    quads,
    segments,
)
from pointwork.gui.theme import Theme
from pointwork.plan.wording import MEASURE_NAMES

_MOST_DOTS = 300
_MOST_TRAINS = 30
_GOLDEN = 0.618034  # spreads consecutive dots evenly across a row


class Draw(NamedTuple):
    """What the window keeps of a scenario: each arm's objective, or else how it ended."""

    number: int
    results: tuple[float | str, ...]


def draw_of(solved: Solved) -> Draw:
    results = (
        own.status.replace("_", " ") if own.objective is None else float(own.objective)
        for own in solved.outcomes
    )
    return Draw(solved.number, tuple(results))


def _objectives(arms: Sequence[Arm]) -> Scale:
    most = max((arm.figures.percentiles[-1] for arm in arms if arm.figures.percentiles), default=0)
    chosen = arms[0].project.settings.objective
    title = f"Objective: {MEASURE_NAMES[chosen]}" if isinstance(chosen, str) else "Objective"
    return Scale(title, "number", *padded(0, most or 10, 0.03))


def _arm_keys(arms: Sequence[Arm], theme: Theme) -> list[Key]:
    return [
        Key(arm.label, Style(theme.in_series(i), fill=0.5), "box") for i, arm in enumerate(arms)
    ]


def _whisker(low: float, high: float, row: float, half: float) -> list[Sequence[float]]:
    return [(low, row, high, row), *((end, row - half, end, row + half) for end in (low, high))]


def box_plots(arms: Sequence[Arm], draws: Sequence[Draw], theme: Theme) -> Figure:
    """A dot's name is its scenario and its arm."""
    names = [(float(i), arm.label) for i, arm in enumerate(arms)]
    figure = Figure(
        "Objective by method",
        _objectives(arms),
        Scale("", "names", -0.6, len(arms) - 0.4, names, downwards=True),
        openable=True,
    )
    ink = theme.faint_ink
    figure.legend = [
        Key("25% to 75%, with the median", Style(ink, fill=0.2), "box"),
        Key("5% to 95%", Style(ink, 1.5), "line"),
        Key("mean", Style(theme.ink), "diamond"),
        *[Key("a scenario", Style(ink), "dot")] * bool(draws),
    ]
    for row, arm in enumerate(arms):
        colour, own = theme.in_series(row), arm.figures
        if own.mean_objective is None:
            continue
        least, low, median, high, most = (own.percentiles[p] for p in (5, 25, 50, 75, 95))
        caption = f"{arm.label}: median {median:.10g}, half of the draws {low:.10g} to {high:.10g}"
        box = quads([(low, row - 0.3, high, row + 0.05)])
        figure.add_boxes(Style(colour, 1.5, fill=0.2), Part("", box, [caption].__getitem__))
        middle = row - 0.125
        ends = _whisker(least, most, middle, 0.08)[1:]
        lines = [(least, middle, low, middle), (high, middle, most, middle), *ends]
        figure.add_lines(Style(colour, 1.5), Part("", quads(lines)))
        figure.add_lines(
            Style(colour, 3), Part("", quads([(median, row - 0.3, median, row + 0.05)]))
        )
        caption = f"{arm.label}: mean {estimate_text(own.objective)}"
        figure.spots.append(Spot("", (own.mean_objective, middle), "diamond", theme.ink, caption))
        planned = sorted((v, d.number) for d in draws if isinstance(v := d.results[row], float))
        ranks = {i * (len(planned) - 1) // (_MOST_DOTS - 1) for i in range(_MOST_DOTS)}
        for value, number in (planned[rank] for rank in sorted(ranks) if planned):
            at = value, row + 0.13 + 0.22 * (number * _GOLDEN % 1)
            caption = f"Scenario {number}, {arm.label}: {value:.1f}\nDouble-click to play it"
            figure.spots.append(Spot(f"{number} {row}", at, "dot", colour, caption))
    return figure


def distribution(arms: Sequence[Arm], theme: Theme) -> Figure:
    figure = Figure(
        "Distribution of the objective",
        _objectives(arms),
        Scale("Draws at or below it (%)", "number", -2, 102),
        _arm_keys(arms, theme),
        describe=lambda value, _: "\n".join(
            f"{arm.label}: {sum(p <= value for p in arm.figures.percentiles[1:])}% of the draws "
            f"at or below {value:.0f}"
            for arm in arms
            if arm.figures.percentiles
        ),
    )
    for i, arm in enumerate(arms):
        if values := arm.figures.percentiles[1:]:
            steps = pairwise(range(len(values) + 1))
            points = [
                (value, share) for value, two in zip(values, steps, strict=True) for share in two
            ]
            us, vs = zip(*points, (figure.u.high, 100), strict=True)
            figure.add_lines(Style(theme.in_series(i), 2), Part("", segments(us, vs)))
    return figure


def delay_by_train(arms: Sequence[Arm], theme: Theme) -> Figure:
    columns = [arm.figures.delay_by_train for arm in arms]
    names = worst_first(columns)
    title = "Mean delay by train" + f", the worst {_MOST_TRAINS}" * (len(names) > _MOST_TRAINS)
    names = names[:_MOST_TRAINS]
    most = max((own.high or own.value or 0 for c in columns for own in c.values()), default=0)
    figure = Figure(
        title,
        Scale("Mean delay (s)", "number", 0, 1.03 * (most or 10)),
        Scale("Train", "names", -0.6, max(len(names), 3) - 0.4, list(enumerate(names)), True),
        [*_arm_keys(arms, theme), Key("95% confidence interval", Style(theme.ink), "line")],
    )
    height = 0.8 / len(arms)

    def add_bar(i: int, top: float, name: str, own: Estimate) -> None:
        caption = f"{name}, {arms[i].label}: {estimate_text(own)} s"
        bar = quads([(0, top, own.value or 0, top + height)])
        figure.add_boxes(Style(theme.in_series(i), fill=0.5), Part("", bar, [caption].__getitem__))
        if own.low is not None and own.high is not None:
            lines = _whisker(own.low, own.high, top + height / 2, height / 5)
            figure.add_lines(Style(theme.ink), Part("", quads(lines)))

    for row, name in enumerate(names):
        for i, column in enumerate(columns):
            if name in column:
                add_bar(i, row - 0.4 + i * height, name, column[name])
    return figure
