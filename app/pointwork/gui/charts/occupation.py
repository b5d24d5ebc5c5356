"""The occupation diagram: who has each circuit, or each platform, and when."""

from collections.abc import Sequence
from functools import partial
from statistics import fmean

from pointwork.gui.charts.figure import Figure, Key, Label, Part, Quads, Scale, Style, quads
from pointwork.gui.charts.time_distance import clock_scale, span_caption
from pointwork.gui.theme import Theme
from pointwork.model.clock import format_clock
from pointwork.model.geometry import point_on_line
from pointwork.plan.plan import Conflict, Reservation
from pointwork.plan.replay import Replay

ROWS = ("circuits", "platforms")


def occupation(
    replay: Replay, theme: Theme, rows: str = "circuits", profile: str = "stop"
) -> Figure:
    names, rows_of = _platform_rows(replay) if rows == "platforms" else _circuit_rows(replay)
    title = "Platform" if rows == "platforms" else "Track circuit"
    figure = Figure(
        f"Occupation of {title.lower()}s",
        clock_scale(replay),
        Scale(title, "names", -0.7, len(names) - 0.3, list(enumerate(names)), downwards=True),
        describe=lambda time_s, _: format_clock(time_s),
    )

    def bars(train: str, spans: Sequence[Reservation | Conflict], half: float) -> Part:
        placed = [(span, row) for span in spans for row in rows_of.get(span.circuit, ())]
        boxes = quads([(span.from_s, row - half, span.until_s, row + half) for span, row in placed])
        return Part(train, boxes, lambda i: span_caption(train, placed[i][0]))

    for i, motion in enumerate(replay.motions):
        name, colour, trajectory = (
            motion.train.id,
            theme.series[i % len(theme.series)],
            replay.trajectories[profile][i],
        )
        reserved = bars(name, replay.reservations[i], 0.4)
        figure.add_boxes(_reserved(colour), reserved)
        under: dict[int, list[float]] = {}
        for piece in motion.pieces:
            for row in rows_of.get(piece.circuit, ()):
                span = under.setdefault(row, [trajectory.leaves_s(piece.from_m), 0.0])
                span[1] = trajectory.reaches_s(piece.to_m + motion.train.length_m)
        boxes = quads([(a_s, row - 0.4, b_s, row + 0.4) for row, (a_s, b_s) in under.items()])
        figure.add_boxes(
            _occupied(colour), Part(name, boxes, partial(_occupies, name, names, boxes))
        )
        figure.labels += [
            Label(name, colour, ((a_s + b_s) / 2, (top + bottom) / 2), b_s - a_s)
            for a_s, top, b_s, bottom in reserved.rows.tolist()
        ]
        figure.outlines[name] = reserved.rows, colour
    figure.legend = [
        Key("reserved", _reserved(theme.faint_ink), "box"),
        Key("occupied", _occupied(theme.faint_ink), "box"),
    ]
    if replay.plan.conflicts:
        clash = Style(theme.conflict, 1.5, fill=0.9)
        for conflict in replay.plan.conflicts:
            figure.add_boxes(clash, bars(conflict.trains[0], [conflict], 0.16))
        figure.legend.append(Key("conflict", clash, "box"))
    return figure


def _occupies(train: str, names: list[str], boxes: Quads, i: int) -> str:
    from_s, top, until_s, _ = boxes[i]
    times = f"{format_clock(from_s)} to {format_clock(until_s)}"
    return f"{train} occupies {names[round(top + 0.4)]}, {times}"


def _reserved(colour: str) -> Style:
    return Style(colour, opacity=0.6, fill=0.2)


def _occupied(colour: str) -> Style:
    return Style(colour, opacity=0.0, fill=0.7)


def _circuit_rows(replay: Replay) -> tuple[list[str], dict[str, list[int]]]:
    """The circuits in use, from the left of the drawing to its right."""
    interlocking = replay.interlocking

    def place(circuit: str) -> tuple[float, float]:
        points = []
        for piece in interlocking.circuits[circuit]:
            edge = interlocking.network.edges[piece.edge]
            line = [
                interlocking.network.point(edge.from_),
                *edge.via,
                interlocking.network.point(edge.to),
            ]
            points.append(point_on_line(line, (piece.from_m + piece.to_m) / 2 / edge.length_m))
        return round(fmean(x for x, _ in points)), fmean(y for _, y in points)

    names = sorted(dict.fromkeys(r.circuit for own in replay.reservations for r in own), key=place)
    return names, {name: [row] for row, name in enumerate(names)}


def _platform_rows(replay: Replay) -> tuple[list[str], dict[str, list[int]]]:
    """A platform counts as taken while a circuit along it is, other than a switch's."""
    interlocking = replay.interlocking
    network = interlocking.network
    first_of = {p.station: i for i, p in reversed(list(enumerate(replay.project.platforms)))}
    platforms = sorted(
        replay.project.platforms, key=lambda p: (first_of[p.station], len(p.id), p.id)
    )
    rows_of: dict[str, list[int]] = {}
    for row, platform in enumerate(platforms):
        along = {
            piece.circuit: None for edge in platform.edges for piece in interlocking.pieces[edge]
        }
        plain = [
            circuit
            for circuit in along
            if not any(
                (piece.from_m == 0 and network.is_switch(network.edges[piece.edge].from_))
                or (
                    piece.to_m == network.edges[piece.edge].length_m
                    and network.is_switch(network.edges[piece.edge].to)
                )
                for piece in interlocking.circuits[circuit]
            )
        ]
        for circuit in plain or along:
            rows_of.setdefault(circuit, []).append(row)
    return [f"{p.station} {p.id}" for p in platforms], rows_of
