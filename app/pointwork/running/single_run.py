"""The fastest run of one train over a running path, from a stand to a stand."""

from bisect import bisect_left, bisect_right
from math import inf, sqrt

from msgspec import Struct

from pointwork.model.project import Regime, RollingStock
from pointwork.model.running_path import PathPoint, RunningPath, TrainPart
from pointwork.running.physics import (
    CannotPullError,
    Drive,
    Section,
    Vehicle,
    drive,
    line_resistance_n_kg,
    with_tail,
)

_BEHIND_THE_FRONT = {"front": 0.0, "middle": 0.5, "rear": 1.0}


class StalledError(Exception):
    """The train cannot reach the end of the path. The message says where, and why."""

    def __init__(self, message: str, at_m: float) -> None:
        super().__init__(message, at_m)
        self.at_m = at_m

    def __str__(self) -> str:
        return str(self.args[0])


class TimedPoint(Struct, frozen=True):
    """The time and speed are None if that part of the train never passes the point."""

    name: str
    position_m: float
    measure: TrainPart
    time_s: float | None = None
    speed_kmh: float | None = None


class ProfileRow(Struct, frozen=True):
    """The acceleration is constant up to the next row. The last row has no regime."""

    position_m: float
    time_s: float
    speed_kmh: float
    limit_kmh: float
    energy_mj: float
    regime: Regime | None


class Run(Struct, frozen=True):
    """A run from a stand to a stand. Its energy is the work at the wheel, with none recovered."""

    train: str
    path: str
    running_time_s: float
    energy_mj: float
    length_m: float
    top_speed_kmh: float
    points: tuple[TimedPoint, ...]
    profile: tuple[ProfileRow, ...]


def fastest_run(stock: RollingStock, path: RunningPath) -> Run:
    """Raises StalledError."""
    vehicle, length_m, top_kmh = Vehicle.of(stock), stock.length_m or 0.0, stock.max_speed_kmh
    bare = [
        Section(from_m, to_m, min(kmh, top_kmh or inf) / 3.6, line_resistance_n_kg(permille))
        for from_m, to_m, kmh, permille in path.sections
    ]
    sections = with_tail(bare, length_m)
    try:
        driven = drive(vehicle, sections)
    except CannotPullError as stall:
        raise StalledError(_cause(stock, path, stall.at_m), stall.at_m) from None
    starts_m = [section.from_m for section in sections]
    limits = (sections[bisect_right(starts_m, at_m) - 1].limit_m_s for at_m in driven.at_m)
    regimes: list[Regime | None] = [*driven.regimes, None]
    rows = zip(*driven[:4], limits, regimes, strict=True)
    return Run(
        stock.id,
        path.id,
        driven.time_s[-1],
        driven.energy_j[-1] / 1e6,
        sections[-1].to_m - sections[0].from_m,
        max(driven.speed_m_s) * 3.6,
        tuple(_timed(point, driven, length_m) for point in path.points),
        tuple(
            ProfileRow(at_m, time_s, speed * 3.6, limit * 3.6, energy_j / 1e6, regime)
            for at_m, time_s, speed, energy_j, limit, regime in rows
        ),
    )


def _timed(point: PathPoint, driven: Drive, length_m: float) -> TimedPoint:
    front_m = point.at_m + length_m * _BEHIND_THE_FRONT[point.measure]
    if not driven.at_m[0] <= front_m <= driven.at_m[-1]:
        return TimedPoint(*point)
    i = max(bisect_left(driven.at_m, front_m), 1)
    (from_m, to_m), (before, after) = driven.at_m[i - 1 : i + 1], driven.speed_m_s[i - 1 : i + 1]
    if front_m == from_m:
        return TimedPoint(*point, driven.time_s[i - 1], before * 3.6)
    share = (front_m - from_m) / (to_m - from_m)
    speed = sqrt((1 - share) * before**2 + share * after**2)
    taken_s = 2 * (front_m - from_m) / (before + speed) if before + speed else 0.0
    return TimedPoint(*point, driven.time_s[i - 1] + taken_s, speed * 3.6)


def _cause(stock: RollingStock, path: RunningPath, at_m: float) -> str:
    vehicle = Vehicle.of(stock)
    section = next((own for own in path.sections if at_m < own.to_m), path.sections[-1])
    permille = section.resistance_permille
    needed_n = vehicle.resistance_n(0.0) + line_resistance_n_kg(permille) * vehicle.mass_kg
    what = "cannot start" if at_m <= path.sections[0].from_m else "stalls"
    where = f", on a rise of {permille:g} per mille" if permille > 0 else ""
    forces = (
        f"it needs more than {needed_n / 1000:,.1f} kN to move there, "
        f"and has {vehicle.force_n(0.0) / 1000:,.1f} kN"
        if needed_n >= vehicle.force_n(0.0)
        else "its tractive effort falls below its resistance as soon as it moves"
    )
    return (
        f'"{stock.id}" {what} at {at_m:,.0f} m{where}: {forces}. '
        "Make it lighter, or give it more tractive effort."
    )
