"""What the speed diagram shows under the dynamics: true speeds, held limits and the gradient."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from pointwork.gui.charts.figure import Figure, Key, Label, Part, Quads, Style, quads
from pointwork.gui.theme import Theme
from pointwork.interlocking.network import Network
from pointwork.model.edges import gradient_from
from pointwork.model.project import Regime
from pointwork.plan.motion import Motion
from pointwork.running.physics import Section, with_tail

Span = tuple[float, float, float]  # from where to where a value holds
Placing = Callable[[float], float]  # from metres along the path to the diagram's

# Each one's place among the theme's colours.
_REGIMES: dict[Regime, int] = {"accelerate": 1, "cruise": 0, "coast": 2, "brake": 3}


class Step(NamedTuple):
    """A stretch of constant acceleration."""

    from_m: float
    from_kmh: float
    to_m: float
    to_kmh: float
    regime: Regime

    def kmh_at(self, at_m: float) -> float:
        share = min(max((at_m - self.from_m) / (self.to_m - self.from_m), 0.0), 1.0)
        return math.sqrt((1 - share) * self.from_kmh**2 + share * self.to_kmh**2)


def steps_of(motion: Motion, place: Placing) -> list[Step]:
    steps = []
    for start_m, run in motion.driver.runs if motion.driver else ():
        driven = run.driven
        corners = [
            (place(start_m + at_m), 3.6 * m_s)
            for at_m, m_s in zip(driven.at_m, driven.speed_m_s, strict=True)
        ]
        for (a, b), regime in zip(pairwise(corners), driven.regimes, strict=True):
            if b[0] > a[0] + 1e-6:
                steps.append(Step(*a, *b, regime))
    return steps


def step_at(steps: Sequence[Step], at_m: float) -> Step:
    return steps[max(bisect_right(steps, at_m, key=lambda step: step.from_m) - 1, 0)]


def rows_of(steps: Sequence[Step], floor: float) -> Quads:
    return quads([(s.from_m, floor + s.from_kmh, s.to_m, floor + s.to_kmh) for s in steps])


def held_limits(motion: Motion, limits_kmh: Sequence[float], place: Placing) -> list[Span]:
    """Each edge's limit, in force until the tail has left it."""
    spans = zip(pairwise(motion.node_m), limits_kmh, strict=True)
    held = with_tail([Section(*ends, kmh, 0.0) for ends, kmh in spans], motion.train.length_m)
    return _joined([(place(a_m), place(b_m), kmh) for a_m, b_m, kmh, _ in held])


def gradients(motion: Motion, network: Network, place: Placing) -> list[Span]:
    """In per mille, rising as the train runs. Level track is left out."""
    spans = [
        (place(a_m), place(b_m), gradient_from(network.edges[arc.edge], arc.start))
        for arc, (a_m, b_m) in zip(motion.arcs, pairwise(motion.node_m), strict=True)
    ]
    return [span for span in _joined(spans) if span[2]]


def _joined(spans: Sequence[Span]) -> list[Span]:
    alike = groupby((span for span in spans if span[1] > span[0]), key=lambda span: span[2])
    groups = [(list(group), value) for value, group in alike]
    return [(group[0][0], group[-1][1], value) for group, value in groups]


def regime_keys(theme: Theme) -> dict[Regime, Key]:
    return {name: Key(name, Style(theme.series[i], 2.5), "line") for name, i in _REGIMES.items()}


def add_regimes(
    figure: Figure, train: str, steps: Sequence[Step], floor: float, theme: Theme
) -> None:
    for regime, key in regime_keys(theme).items():
        if own := [step for step in steps if step.regime == regime]:
            figure.add_lines(key.style, Part(train, rows_of(own, floor)))


def add_gradients(
    figure: Figure, spans: Sequence[Span], level: float, per_permille: float, theme: Theme
) -> None:
    """Boxes above the line `level` for a rise, and below it for a fall."""
    key = Key("gradient", Style(theme.warning, opacity=0.6, fill=0.25), "box")
    boxes = quads([(a_m, level, b_m, level + own * per_permille) for a_m, b_m, own in spans])
    figure.add_boxes(key.style, Part("", boxes))
    figure.add_key(key)
    for a_m, b_m, permille in spans:
        at = (a_m + b_m) / 2, level
        figure.labels.append(Label(f"{permille:+.3g} ‰", theme.warning, at, b_m - a_m))
