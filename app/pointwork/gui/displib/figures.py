"""The charts of a DISPLIB solution: occupation, delay along each run, and each train's cost."""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf

from pointwork.gui.charts.figure import (
    Figure,
    Key,
    Label,
    Part,
    Scale,
    Style,
    padded,
    quads,
    segments,
)
from pointwork.gui.theme import Theme
from pointwork.model.clock import format_clock
from pointwork.plan.displib.timeline import Clash, Hold, Timeline

_THINNEST = 0.1  # so that a use of no duration still shows


def occupation(timeline: Timeline, theme: Theme) -> Figure:
    names, clock = timeline.resources, _clock_scale(timeline)
    rows = {name: row for row, name in enumerate(names)}
    figure = Figure(
        "Occupation of resources",
        clock,
        Scale("Resource", "names", -0.7, len(names) - 0.3, list(enumerate(names)), downwards=True),
        legend=[Key("in use", _in_use(theme.faint_ink), "box")],
        describe=lambda time, _: _moment(time),
    )

    def bar(resource: str, start: float, end: float, half: float = 0.4) -> tuple[float, ...]:
        end = max(end, start + _THINNEST)
        return (
            min(start, clock.high),
            rows[resource] - half,
            min(end, clock.high),
            rows[resource] + half,
        )

    for train, holds in enumerate(timeline.holds):
        name, colour = str(train), theme.in_series(train)
        boxes = quads([bar(hold.resource, hold.start, hold.end) for hold in holds])
        figure.add_boxes(_in_use(colour), Part(name, boxes, partial(_describe_hold, train, holds)))
        figure.outlines[name] = boxes, colour
        figure.labels += [
            Label(name, colour, ((start + end) / 2, (top + bottom) / 2), (end - start) / 2)
            for start, top, end, bottom in boxes.tolist()
        ]
        if lasting := [hold for hold in holds if hold.free_at > hold.end]:
            boxes = quads([bar(hold.resource, hold.end, hold.free_at) for hold in lasting])
            part = Part(name, boxes, partial(_describe_hold, train, lasting))
            figure.add_boxes(_releasing(colour), part)
            figure.add_key(Key("release time", _releasing(theme.faint_ink), "box"))
    if clashes := timeline.clashes:
        style = Style(theme.conflict, 1.5, fill=0.9)
        boxes = quads([bar(clash.resource, clash.start, clash.end, 0.16) for clash in clashes])
        figure.add_boxes(style, Part("", boxes, lambda i: _describe_clash(clashes[i])))
        figure.add_key(Key("conflict", style, "box"))
    return figure


def delay(timeline: Timeline, theme: Theme) -> Figure:
    delays = [late for points in timeline.delays for _, late in points]
    figure = Figure(
        "Delay along each run, against running alone",
        _clock_scale(timeline),
        Scale("Delay, s", "number", *padded(min([0, *delays]), max([10, *delays]), 0.05)),
        name_traces=True,
        shiftable=False,
        describe=lambda time, late: f"{_moment(time)}, {late:.0f} s later than alone",
    )
    for train, points in enumerate(timeline.delays):
        name, colour = str(train), theme.in_series(train)
        line = segments([time for time, _ in points], [late for _, late in points])
        figure.add_lines(Style(colour, 1.5), Part(name, line))
        if any(late for _, late in points):  # the names of punctual trains would bury the axis
            figure.traces[name] = line, colour
    return figure


def cost(timeline: Timeline, theme: Theme) -> Figure:
    costs = timeline.costs
    by_cost = sorted(range(len(costs)), key=lambda train: -costs[train])
    figure = Figure(
        "Cost of each train",
        Scale("Train", "names", -0.7, len(costs) - 0.3, [(t, str(t)) for t in by_cost]),
        Scale("Cost", "number", 0, 1.05 * max([1, *costs])),
    )
    for train, own in enumerate(costs):
        name, colour = str(train), theme.in_series(train)
        box = quads([(train - 0.4, 0, train + 0.4, own)])
        figure.add_boxes(_in_use(colour), Part(name, box, partial(_describe_cost, train, own)))
        figure.outlines[name] = box, theme.ink
    return figure


FIGURES: dict[str, Callable[[Timeline, Theme], Figure]] = {
    "occupation": occupation,
    "delay": delay,
    "cost": cost,
}


def _clock_scale(timeline: Timeline) -> Scale:
    return Scale("Time", "clock", *padded(timeline.start, timeline.end, 0.02))


def _in_use(colour: str) -> Style:
    return Style(colour, opacity=0.8, fill=0.75)


def _releasing(colour: str) -> Style:
    return Style(colour, opacity=0.0, fill=0.25)


def _moment(time: float) -> str:
    """As the clock shows it, and as the files and the checker's messages do."""
    return f"{format_clock(time)} ({time:.0f})"


def _span(start: float, end: float) -> str:
    return f"from {_moment(start)} " + ("for good" if end == inf else f"to {_moment(end)}")


def _describe_hold(train: int, holds: Sequence[Hold], i: int) -> str:
    hold = holds[i]
    release = f", released {hold.free_at - hold.end:.0f} s later" * (hold.free_at > hold.end)
    return f"Train {train} uses {hold.resource} {_span(hold.start, hold.end)}{release}"


def _describe_clash(clash: Clash) -> str:
    first, second = clash.trains
    return f"Trains {first} and {second} both have {clash.resource} {_span(clash.start, clash.end)}"


def _describe_cost(train: int, cost: int, _: int) -> str:
    return f"Train {train} costs {cost}"
