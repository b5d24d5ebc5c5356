"""The marks that the diagrams share: overlaps, closures, stands and the links between trains."""

from collections.abc import Callable, Iterable

from pointwork.gui.charts.detours import paler
from pointwork.gui.charts.figure import DASHED, DOTTED, Figure, Key, Part, Quads, Spot, Style, quads
from pointwork.gui.theme import Theme
from pointwork.model.clock import format_clock
from pointwork.model.project import Closure, SpeedLimit
from pointwork.plan.playback.happenings import Happening, Moment
from pointwork.plan.playback.replay import Replay


def train_colour(replay: Replay, theme: Theme, train: str) -> str:
    """By its place in the project, so that a cancellation recolours no other train."""
    return theme.in_series(replay.row[train])


def overlap_key(theme: Theme) -> Key:
    return Key("overlap", Style(theme.overlap, fill=0.35), "box")


def closed_key(theme: Theme) -> Key:
    return Key("closed", Style(theme.closed, dash=DASHED, fill=0.4), "box")


def limit_key(theme: Theme) -> Key:
    return Key("speed limit", Style(theme.warning, dash=DOTTED, fill=0.07), "box")


def restriction_part(rule: Closure | SpeedLimit, boxes: Quads) -> Part:
    what = (
        "is closed" if isinstance(rule, Closure) else f"is limited to {rule.max_speed_kmh:g} km/h"
    )
    caption = f"{rule.edge} {what}, {format_clock(rule.from_)} to {format_clock(rule.until)}"
    return Part("", boxes, lambda _: caption)


def add_keyed_boxes(figure: Figure, key: Key, part: Part) -> None:
    """The legend names only what is drawn."""
    if len(part.rows):
        figure.add_boxes(key.style, part)
        figure.add_key(key)


def add_happenings(
    figure: Figure,
    replay: Replay,
    theme: Theme,
    shown: Iterable[Happening],
    place: Callable[[Moment], float | None],
    is_away: Callable[[Moment], bool] = lambda _: False,
) -> None:
    """`place` gives a train's v at a moment, or None where it is off the diagram."""
    keys = {
        "stand": Key("at a platform", Style(theme.faint_ink, 5), "line"),
        "reversal": Key("reverses", Style(theme.ink), "diamond"),
        "turnaround": Key("turnaround", Style(theme.ink, 1.2), "dot"),
        "connection": Key("connection", Style(theme.ink, 1.2, DOTTED), "ring"),
        "missed": Key("missed connection", Style(theme.conflict, 1.2, DOTTED), "cross"),
    }
    for kind, start, end, caption in shown:
        from_v, to_v, key = place(start), place(end), keys[kind]
        if from_v is None or to_v is None:
            continue
        figure.add_key(key)
        train = replay.motions[end.train].train.id
        line = Part(train, quads([(start.time_s, from_v, end.time_s, to_v)]))
        if kind == "stand":
            style = key.style._replace(colour=train_colour(replay, theme, train))
            figure.add_lines(paler(style) if is_away(end) else style, line)
            continue
        figure.add_lines(key.style, line)
        figure.spots += [
            Spot(train, at, key.shape, key.style.colour, caption)
            for at in dict.fromkeys([(start.time_s, from_v), (end.time_s, to_v)])
        ]
