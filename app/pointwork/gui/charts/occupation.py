"""The occupation diagram: who has each circuit, or each platform, and when."""

from collections.abc import Sequence
from functools import partial
from statistics import fmean

from pointwork.gui.charts.figure import Figure, Key, Label, Part, Quads, Scale, Style, quads
from pointwork.gui.charts.rule_marks import (
    add_happenings,
    add_keyed_boxes,
    closed_key,
    overlap_key,
    restriction_part,
    train_colour,
)
from pointwork.gui.charts.time_distance import clock_scale, span_caption
from pointwork.gui.theme import Theme
from pointwork.model.clock import format_clock
from pointwork.model.geometry import point_on_line
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Conflict, Reservation
from pointwork.plan.playback.happenings import Moment, happenings
from pointwork.plan.playback.replay import Replay
from pointwork.plan.trajectory import Trajectory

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

    figure.legend = [
        Key("reserved", _reserved(theme.faint_ink), "box"),
        Key("occupied", _occupied(theme.faint_ink), "box"),
    ]
    for closure in replay.project.closures:
        circuits = replay.interlocking.circuits_of([closure.edge])
        closed = sorted({row for circuit in circuits for row in rows_of.get(circuit, ())})
        boxes = quads([(closure.from_, row - 0.4, closure.until, row + 0.4) for row in closed])
        add_keyed_boxes(figure, closed_key(theme), restriction_part(closure, boxes))
    for i, motion in enumerate(replay.motions):
        name, own = motion.train.id, replay.reservations[i]
        colour = train_colour(replay, theme, name)
        reserved = bars(name, [r for r in own if not r.kind], 0.4)
        figure.add_boxes(_reserved(colour), reserved)
        add_keyed_boxes(figure, overlap_key(theme), bars(name, [r for r in own if r.kind], 0.25))
        boxes = _under(motion, replay.trajectories[profile][i], rows_of)
        _share_platform(replay, name, boxes, rows_of)
        figure.add_boxes(
            _occupied(colour), Part(name, boxes, partial(_occupies, name, names, boxes))
        )
        # The trains of a handover share a reservation, so their names go on what they occupy.
        hands_over = motion.planned.formed_from or name in replay.traffic.takers
        figure.labels += [
            Label(name, colour, ((a_s + b_s) / 2, (top + bottom) / 2), b_s - a_s)
            for a_s, top, b_s, bottom in (boxes if hands_over else reserved.rows).tolist()
        ]
        figure.outlines[name] = reserved.rows, colour

    def place(moment: Moment) -> float | None:
        under = replay.motions[moment.train].circuits_under(moment.head_m(replay))
        return min((row for circuit in under for row in rows_of.get(circuit, ())), default=None)

    links = (happening for happening in happenings(replay) if happening.kind != "stand")
    add_happenings(figure, replay, theme, links, place)
    if replay.plan.conflicts:
        clash = Style(theme.conflict, 1.5, fill=0.9)
        for conflict in replay.plan.conflicts:
            figure.add_boxes(clash, bars(conflict.trains[0], [conflict], 0.16))
        figure.legend.append(Key("conflict", clash, "box"))
    return figure


def _under(motion: Motion, trajectory: Trajectory, rows_of: dict[str, list[int]]) -> Quads:
    """When a train is on each row. One that reverses may leave a row, and come back."""
    visits: dict[int, list[list[float]]] = {}
    for piece in motion.pieces:
        for row in rows_of.get(piece.circuit, ()):
            from_s = trajectory.leaves_s(piece.from_m)
            until_s = trajectory.reaches_s(piece.to_m + motion.train.length_m)
            spans = visits.setdefault(row, [])
            if spans and from_s <= spans[-1][1]:
                spans[-1][1] = until_s
            elif until_s > from_s:
                spans.append([from_s, until_s])
    return quads([(a, row - 0.4, b, row + 0.4) for row, spans in visits.items() for a, b in spans])


def _share_platform(replay: Replay, name: str, boxes: Quads, rows_of: dict[str, list[int]]) -> None:
    """The parts of a join or a split stand on one row at once, so each gets a lane of it."""
    traffic, interlocking = replay.traffic, replay.interlocking
    planned = traffic.planned[name]
    joining = [(t.from_platform, t.formed_from) for t in traffic.takers.get(name, [])[:1]]
    splitting = [
        (planned.from_platform, tuple(taker.id for taker in traffic.takers[giver]))
        for giver in planned.formed_from[:1]
    ]
    for platform, parts in joining + splitting:
        if len(parts) == 1 or platform is None:
            continue
        circuits = interlocking.circuits_of(interlocking.network.platforms[platform].edges)
        rows = {row for circuit in circuits for row in rows_of.get(circuit, ())}
        for box in boxes:
            if (row := round((box[1] + box[3]) / 2)) in rows:
                box[1] = row - 0.4 + 0.8 * parts.index(name) / len(parts)
                box[3] = box[1] + 0.8 / len(parts)


def _occupies(train: str, names: list[str], boxes: Quads, i: int) -> str:
    from_s, top, until_s, bottom = boxes[i]
    times = f"{format_clock(from_s)} to {format_clock(until_s)}"
    return f"{train} occupies {names[round((top + bottom) / 2)]}, {times}"


def _reserved(colour: str) -> Style:
    return Style(colour, opacity=0.6, fill=0.2)


def _occupied(colour: str) -> Style:
    return Style(colour, opacity=0.0, fill=0.7)


def _circuit_rows(replay: Replay) -> tuple[list[str], dict[str, list[int]]]:
    """The circuits in use or closed, from the left of the drawing to its right."""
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

    held = (*replay.reservations, *replay.traffic.closed.values())
    names = sorted(dict.fromkeys(r.circuit for own in held for r in own), key=place)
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
