"""Folds the vehicles of a railtoolkit train into one type, by the conventions of TrainRuns.jl."""

from collections import Counter
from collections.abc import Iterator
from statistics import fmean

import numpy as np

from pointwork.errors import InputError, suggest
from pointwork.formats.notes import Notes
from pointwork.formats.rolling_stock.figures import Curve, in_order, stock_of
from pointwork.formats.rolling_stock.vehicles import Formation, Vehicle, read_fleet
from pointwork.model.project import MOST_EFFORT_POINTS, RollingStock
from pointwork.running.physics import GRAVITY

_ADHESION = 0.2
_HEAD_WIND_KMH = 15.0
_MOST_POINTS_IN_ALL = 50 * MOST_EFFORT_POINTS

_Davis = tuple[float, float, float]


def read_types(data: bytes, notes: Notes) -> tuple[RollingStock, ...]:
    fleet = read_fleet(data, notes)
    known = {vehicle.id: vehicle for vehicle in fleet.vehicles}
    trains = fleet.trains
    if not trains:
        notes.assumed("The file has no trains, so each powered vehicle is a type by itself")
        trains = tuple(Formation(own.id, (own.id,)) for own in fleet.vehicles if own.is_powered)
    types, points = [], 0
    for train in trains:
        vehicles = [_named(name, known, train) for name in train.formation]
        points += sum(len(known[name].tractive_effort) for name in set(train.formation))
        if points > _MOST_POINTS_IN_ALL:
            raise InputError("its trains have too many points of tractive effort. Split it up.")
        if any(vehicle.is_powered for vehicle in vehicles):
            types.append(_folded(train.id, vehicles, notes))
        else:
            notes.left_out('Trains with no powered vehicle in a "formation" are left out', train.id)
    if not types:
        raise InputError(
            'it has no train that can move. Give a train a "formation" with a vehicle of the type '
            '"traction unit" or "multiple unit".'
        )
    return tuple(types)


def _named(name: str, known: dict[str, Vehicle], train: Formation) -> Vehicle:
    if name not in known:
        remedy = suggest(name, known, 'Add it to "vehicles".')
        raise InputError(f'train "{train.id}": there is no vehicle "{name}". {remedy}')
    return known[name]


def _folded(name: str, vehicles: list[Vehicle], notes: Notes) -> RollingStock:
    for vehicle in vehicles:
        if vehicle.driven_t > vehicle.mass + vehicle.load_limit:
            raise InputError(
                f'vehicle "{vehicle.id}": "mass_traction" is more than its mass. Give it in tonnes.'
            )
        if vehicle.load_limit:
            notes.assumed("Vehicles are fully loaded")
        for key in "base_resistance", "air_resistance":
            if getattr(vehicle, key) is None:
                notes.assumed(f'A missing "{key}" is 0', vehicle.id)
    a, b, c = map(sum, zip(*_resistances(vehicles), strict=True))
    return stock_of(
        name,
        _effort(Counter(own.id for own in vehicles), vehicles, notes),
        mass_t=sum(own.mass + own.load_limit for own in vehicles),
        rotating_mass_factor=fmean(
            [_rotating(own, notes) for own in vehicles], [own.mass for own in vehicles]
        ),
        davis_a_n=a,
        davis_b_ns_m=b,
        davis_c_ns2_m2=c,
        braking_m_s2=_braking_m_s2(name, vehicles, notes),
        max_speed_kmh=min((own.speed_limit for own in vehicles if own.speed_limit), default=None),
        length_m=sum(own.length for own in vehicles),
    )


def _rotating(vehicle: Vehicle, notes: Notes) -> float:
    if vehicle.rotation_mass is not None:
        return vehicle.rotation_mass
    factor = 1.09 if vehicle.is_powered else 1.06
    notes.assumed(f'A missing "rotation_mass" is {factor}', vehicle.id)
    return factor


def _braking_m_s2(name: str, vehicles: list[Vehicle], notes: Notes) -> float:
    if given := [abs(own.a_braking) for own in vehicles if own.a_braking is not None]:
        return min(given)
    has_passengers = any(own.vehicle_type in ("passenger", "multiple unit") for own in vehicles)
    kind, rate = ("Passenger", 0.375) if has_passengers else ("Freight", 0.225)
    notes.assumed(f'{kind} trains with no "a_braking" brake at {rate} m/s²', name)
    return rate


def _effort(counts: Counter[str], vehicles: list[Vehicle], notes: Notes) -> Curve:
    """The sum over all powered vehicles."""
    powered = {own.id: own for own in vehicles if own.is_powered}
    curves = {name: _own_effort(own, notes) for name, own in powered.items()}
    speeds = sorted({kmh for curve in curves.values() for kmh, _ in curve})
    forces = np.zeros(len(speeds))
    for name, curve in curves.items():
        forces += counts[name] * np.interp(speeds, [p[0] for p in curve], [p[1] for p in curve])
    return list(zip(speeds, forces.tolist(), strict=True))


def _own_effort(vehicle: Vehicle, notes: Notes) -> Curve:
    if vehicle.tractive_effort:
        return in_order(vehicle.tractive_effort, f'vehicle "{vehicle.id}"')
    text = f'With no "tractive_effort", it is {_ADHESION} of the weight on the driven axles'
    notes.assumed(text, vehicle.id)
    return [(0.0, _ADHESION * vehicle.driven_t * 1000 * GRAVITY)]


def _resistances(vehicles: list[Vehicle]) -> Iterator[_Davis]:
    """A tonne times a per mille is a kilogram."""
    for unit in (own for own in vehicles if own.is_powered):
        carried_t = max(unit.mass - unit.driven_t, 0.0)
        constant = (unit.base_resistance or 0) * unit.driven_t + unit.rolling_resistance * carried_t
        yield _davis(constant, 0.0, (unit.air_resistance or 0) * unit.mass, _HEAD_WIND_KMH)
    for kind in "freight", "passenger":
        if wagons := [own for own in vehicles if own.vehicle_type == kind]:
            loaded_t = sum(own.mass + own.load_limit for own in wagons)
            base = loaded_t * fmean(own.base_resistance or 0 for own in wagons)
            rolling = loaded_t * fmean(own.rolling_resistance for own in wagons)
            air = loaded_t * fmean(own.air_resistance or 0 for own in wagons)
            if kind == "freight":  # Strahl
                yield _davis(base, 0.0, air, 0.0)
            else:  # Sauthoff
                yield _davis(base, rolling, air, _HEAD_WIND_KMH)


def _davis(constant_kg: float, linear_kg: float, air_kg: float, wind_kmh: float) -> _Davis:
    """g (constant + linear V/100 + air ((V + wind)/100)²), multiplied out for v in m/s."""
    per_m_s, wind = 3.6 / 100, wind_kmh / 100
    return (
        GRAVITY * (constant_kg + air_kg * wind**2),
        GRAVITY * (linear_kg + 2 * air_kg * wind) * per_m_s,
        GRAVITY * air_kg * per_m_s**2,
    )
