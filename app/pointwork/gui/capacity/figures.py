"""The compressed stairs, and the spread of a delay."""

from pointwork.analysis.capacity import CapacityAnalysis
from pointwork.analysis.capacity.result import Propagation
from pointwork.analysis.capacity.tables import seconds
from pointwork.analysis.maxplus.runs import Moment, Use
from pointwork.gui.charts.figure import (
    DASHED,
    Figure,
    Key,
    Label,
    Part,
    Quads,
    Scale,
    Style,
    padded,
    quads,
)
from pointwork.gui.charts.time_distance import circuit_extents, trace_of
from pointwork.gui.theme import Theme
from pointwork.model.clock import format_clock
from pointwork.plan.playback.corridor import Corridor

_MOST_ROWS = 200


def _colour(analysis: CapacityAnalysis, theme: Theme, name: str) -> str:
    row = next(i for i, train in enumerate(analysis.project.trains) if train.id == name)
    return theme.in_series(row)


def _later(rows: Quads, by_s: float) -> Quads:
    moved = rows.copy()
    moved[:, ::2] += by_s
    return moved


def compressed_stairs(analysis: CapacityAnalysis, corridor: Corridor, theme: Theme) -> Figure:
    """One cycle in colour, and the next in grey, from the first reservation on."""
    graph, _, critical, (cycle_s, shifts_s) = analysis.cycle
    events = graph.events

    def time_s(moment: Moment) -> float:
        event = events[moment.event]
        return event.time_s + shifts_s[event.train] + moment.after_s + moment.period * cycle_s

    def span_s(use: Use) -> tuple[float, float]:
        return min(map(time_s, use.begins)), max(map(time_s, use.ends))

    own: dict[str, list[Use]] = {}
    for circuit, uses in graph.uses.items():
        for use in uses if circuit in corridor.circuits else ():
            own.setdefault(next((n for n, k in use.trains if not k), use.trains[0][0]), []).append(
                use
            )
    spans_s = [span_s(use) for uses in own.values() for use in uses] or [(0.0, 0.0)]
    zero_s = min(from_s for from_s, _ in spans_s)
    last_s = max(max(until_s for _, until_s in spans_s) - zero_s, cycle_s)
    figure = Figure(
        f"Compressed timetable, {corridor.nodes[0]} to {corridor.nodes[-1]}",
        Scale("Time from the first reservation", "clock", *padded(0, last_s + 0.3 * cycle_s, 0.02)),
        Scale(
            "Distance (km)",
            "km",
            *padded(0, corridor.length_m, 0.04),
            corridor.landmarks(analysis.project),
            True,
        ),
        name_traces=True,
        shiftable=False,
        describe=lambda at_s, at_m: f"{format_clock(at_s)} at {at_m / 1000:.2f} km",
    )
    ink = theme.faint_ink
    following, ends = Style(ink, opacity=0.3, fill=0.06), Style(theme.ink, 1.2, DASHED)
    tight, chain = Style(theme.conflict, 2, fill=0.25), Style(theme.conflict, 9, opacity=0.3)
    figure.legend = [
        Key("reserved", Style(ink, opacity=0.55, fill=0.25), "box"),
        Key("the next cycle", following, "box"),
        Key(f"one cycle, {seconds(cycle_s)}", ends, "line"),
        Key("critical circuit: running", chain, "line"),
        Key("critical circuit: headway", tight, "box"),
    ]
    headways = [arc for arc in critical.arcs if arc.kind == "headway"]
    marked = {(events[i].train, arc.place) for arc in headways for i in (arc.source, arc.target)}
    runs = [arc for arc in critical.arcs if arc.kind in ("running", "dwell")]
    on_top = []
    for name, run in graph.runs.items():
        if (placing := corridor.placing(run.motion)) is None:
            continue
        colour, extents = _colour(analysis, theme, name), circuit_extents(placing, run.motion)
        uses = [use for use in own.get(name, ()) if use.circuit in extents]
        spans = [(span_s(use), extents[use.circuit]) for use in uses]
        boxes = _later(quads([(s[0], m[0], s[1], m[1]) for s, m in spans]), -zero_s)
        captions = [
            f"{' and '.join(n for n, _ in use.trains)}: {use.circuit} for {seconds(s[1] - s[0])}"
            for use, (s, _) in zip(uses, spans, strict=True)
        ]
        figure.add_boxes(following, Part("", _later(boxes, cycle_s)))
        figure.add_boxes(
            Style(colour, opacity=0.55, fill=0.25), Part(name, boxes, captions.__getitem__)
        )
        rows = [i for i, u in enumerate(uses) if any((n, u.circuit) in marked for n, _ in u.trains)]
        on_top.append(Part(name, boxes[rows], [captions[i] for i in rows].__getitem__))
        line = _later(trace_of(placing, run.motion.stopping), -graph.pattern.early_s)
        line = _between(
            line, min(e.time_s for e in events if e.train == name), events[run.end].time_s
        )
        by_s = shifts_s[name] - zero_s
        for arc in (arc for arc in runs if events[arc.source].train == name):
            part = _between(line, events[arc.source].time_s, events[arc.target].time_s)
            figure.add_lines(chain, Part("", _later(part, by_s)))
        figure.add_lines(Style(colour, 2), Part(name, line := _later(line, by_s)))
        if len(line):
            figure.traces[name] = line, colour
    figure.boxes[tight] = on_top or [Part("", quads([]))]
    low, high = figure.v.low, figure.v.high
    figure.add_lines(ends, Part("", quads([(at_s, low, at_s, high) for at_s in (0, cycle_s)])))
    return figure


def _between(line: Quads, from_s: float, until_s: float) -> Quads:
    rows = []
    for u0, v0, u1, v1 in line.tolist():
        a, b = max(u0, from_s), min(u1, until_s)
        if a < b:
            slope = (v1 - v0) / (u1 - u0)
            rows.append((a, v0 + slope * (a - u0), b, v0 + slope * (b - u0)))
    return quads(rows)


def spread_figure(analysis: CapacityAnalysis, spread: Propagation, theme: Theme) -> Figure:
    """A row for each train, with a bar while a run of it is late."""
    names = list(dict.fromkeys(run.train for run in spread.trains))[:_MOST_ROWS]
    row = {name: i for i, name in enumerate(names)}
    from_s = min((run.from_s for run in spread.trains), default=0.0)
    until_s = max((run.until_s for run in spread.trains), default=60.0)
    figure = Figure(
        "Spread of a delay",
        Scale("Time", "clock", *padded(from_s, until_s, 0.03)),
        Scale("Train", "names", -0.7, max(len(names), 4) - 0.3, list(enumerate(names)), True),
        shiftable=False,
    )
    given, caught = Style(theme.reserved, fill=0.35), Style(theme.warning, fill=0.25)
    figure.legend = [Key("the given delay", given, "box"), Key("knock-on delay", caught, "box")]
    for run in (run for run in spread.trains if run.train in row):
        at, style = (
            row[run.train],
            caught if run.period or run.train not in spread.given_s else given,
        )
        most, last = seconds(run.max_delay_s), seconds(run.exit_delay_s)
        caption = f"{run.train}: up to {most} late, and {last} at its exit"
        box = quads([(run.from_s, at - 0.35, run.until_s, at + 0.35)])
        figure.add_boxes(style, Part(run.train, box, [caption].__getitem__))
        middle = (run.from_s + run.until_s) / 2, at
        figure.labels.append(
            Label(f"+{run.max_delay_s:.0f} s", theme.ink, middle, run.until_s - run.from_s)
        )
    return figure
