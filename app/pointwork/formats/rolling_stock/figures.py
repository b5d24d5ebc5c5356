"""Checks the figures that a reader has worked out, and makes them a type."""

from collections.abc import Sequence

from pointwork.errors import InputError
from pointwork.model.decoding import decode
from pointwork.model.project import MOST_EFFORT_POINTS, RollingStock

Curve = Sequence[tuple[float, float]]  # pairs of a speed and a force


def in_order(curve: Curve, owner: str) -> Curve:
    """Two forces at one speed are a step, and keep their order."""
    ordered = sorted(curve, key=lambda point: point[0])
    if len(curve) > MOST_EFFORT_POINTS:
        raise InputError(
            f"{owner}: the tractive effort has more than {MOST_EFFORT_POINTS:,} points. "
            "Thin them out."
        )
    # A type's points are sorted when it is used, so a step has to have some width.
    for i, (speed, force) in enumerate(ordered[1:], 1):
        ordered[i] = max(speed, ordered[i - 1][0] + 0.001), force
    return ordered


def stock_of(name: str, effort_kmh_n: Curve, **figures: float | None) -> RollingStock:
    """Ten digits drop the noise of converting units."""

    def tidy(value: float) -> float:
        return float(f"{value:.10g}")

    keys = {key: tidy(value) for key, value in figures.items() if value is not None}
    curve = [(tidy(kmh), tidy(newtons / 1000)) for kmh, newtons in effort_kmh_n]
    try:
        return decode({"id": name, "tractive_effort": curve, **keys}, RollingStock)
    except InputError as error:
        raise InputError(f'the type "{name}" comes out with {error}') from None
