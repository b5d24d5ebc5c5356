"""Reads OSRD's rolling stock. Its units are SI."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field

from pointwork.errors import InputError, quoted
from pointwork.formats.notes import Notes
from pointwork.formats.rolling_stock.figures import Curve, in_order, stock_of
from pointwork.formats.unique_ids import UniqueIds
from pointwork.model.decoding import decode
from pointwork.model.project import Length, RollingStock

_Amount = Annotated[float, Meta(ge=0, le=1e9)]
_Rate = Annotated[float, Meta(ge=0.01, le=10)]
_UNREAD = (
    *("startup_time", "startup_acceleration", "comfort_acceleration"),
    *("power_restrictions", "energy_sources", "etcs_brake_params"),
)


class _Curve(Struct):
    speeds: Annotated[tuple[Annotated[float, Meta(ge=0, le=555)], ...], Meta(min_length=1)]
    max_efforts: tuple[Annotated[float, Meta(ge=0, le=1e8)], ...]


class _Mode(Struct):
    default_curve: _Curve
    curves: tuple[Any, ...] | None = None


class _Modes(Struct):
    default_mode: str
    modes: dict[str, Any]  # each a _Mode; only the default one is decoded


class _Resistance(Struct):
    a: _Amount = field(name="A")
    b: _Amount = field(name="B")
    c: _Amount = field(name="C")
    type: Literal["davis"] = "davis"


class _Gamma(Struct):
    value: _Rate
    type: Literal["CONST", "MAX"] = "CONST"


class _Stock(Struct):
    mass: Annotated[float, Meta(ge=100, le=1e9)]
    length: Length
    max_speed: Annotated[float, Meta(ge=0.1, le=555)]
    inertia_coefficient: Annotated[float, Meta(ge=1, le=2)]
    rolling_resistance: _Resistance
    name: str | None = None
    effort_curves: _Modes | None = None
    effort_curve: _Curve | None = None  # from before there were modes
    const_gamma: _Rate | None = None
    gamma: _Gamma | None = None  # from before `const_gamma`


def read_types(document: Any, name: str, notes: Notes) -> tuple[RollingStock, ...]:
    """The document is one type, or a list of them."""
    if not isinstance(document, list):
        return (_type(document, name, UniqueIds(), notes),)
    names, types = UniqueIds(), []
    for i, item in enumerate(document, 1):
        try:
            types.append(_type(item, name, names, notes))
        except InputError as error:
            raise InputError(f"rolling stock {i}: {error}") from None
    return tuple(types)


def _type(item: Any, name: str, names: UniqueIds, notes: Notes) -> RollingStock:
    own = decode(item, _Stock)
    braking = own.const_gamma or (own.gamma.value if own.gamma else None)
    if braking is None:
        raise InputError('"const_gamma" is missing. Add the braking rate, in m/s².')
    if own.const_gamma is None and own.gamma and own.gamma.type == "MAX":
        notes.assumed('A "gamma" of the type "MAX" is read as a constant braking rate')
    if unread := [key for key in _UNREAD if item.get(key)]:
        notes.left_out("These keys are not read", *unread)
    return stock_of(
        names.claim((own.name or "").strip() or name),
        _effort(own, notes),
        mass_t=own.mass / 1000,
        rotating_mass_factor=own.inertia_coefficient,
        davis_a_n=own.rolling_resistance.a,
        davis_b_ns_m=own.rolling_resistance.b,
        davis_c_ns2_m2=own.rolling_resistance.c,
        braking_m_s2=braking,
        max_speed_kmh=own.max_speed * 3.6,
        length_m=own.length,
    )


def _effort(own: _Stock, notes: Notes) -> Curve:
    curve = _default_curve(own.effort_curves, notes) if own.effort_curves else own.effort_curve
    if curve is None:
        raise InputError('"effort_curves" is missing. Add it.')
    if len(curve.speeds) != len(curve.max_efforts):
        raise InputError(
            f'the effort curve has {len(curve.speeds)} "speeds" and {len(curve.max_efforts)} '
            '"max_efforts". Give as many of each.'
        )
    points = zip(curve.speeds, curve.max_efforts, strict=True)
    return in_order([(speed * 3.6, force) for speed, force in points], "the effort curve")


def _default_curve(curves: _Modes, notes: Notes) -> _Curve:
    chosen = curves.default_mode
    if chosen not in curves.modes:
        remedy = f"Use {quoted(curves.modes, 'or')}." if curves.modes else 'Add it to "modes".'
        raise InputError(f'"default_mode": there is no mode "{chosen}". {remedy}')
    mode = decode(curves.modes[chosen], _Mode, f'mode "{chosen}"')
    if others := [name for name in curves.modes if name != chosen]:
        notes.left_out("Modes other than the default one are left out", *others)
    if mode.curves:
        notes.left_out("Effort curves for special conditions are left out")
    return mode.default_curve
