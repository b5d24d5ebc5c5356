"""The built-in types of rolling stock. They are typical figures, and describe no real vehicle."""

from pointwork.model.project import RollingStock

DEFAULT_STOCK = "regional"


def _effort(most_kn: float, power_kw: float, top_kmh: int) -> tuple[tuple[float, float], ...]:
    """Constant up to the speed at which the power limits it."""
    corner_kmh = round(3.6 * power_kw / most_kn, 1)
    beyond = ((float(kmh), round(3.6 * power_kw / kmh, 1)) for kmh in range(10, top_kmh + 1, 10))
    return (
        (0.0, most_kn),
        (corner_kmh, most_kn),
        *(point for point in beyond if point[0] > corner_kmh),
    )


BUILT_IN = {
    stock.id: stock
    for stock in (
        RollingStock(
            id="regional",
            mass_t=150.0,
            rotating_mass_factor=1.08,
            tractive_effort=_effort(170.0, 2400.0, 160),
            davis_a_n=1500.0,
            davis_b_ns_m=30.0,
            davis_c_ns2_m2=5.5,
            braking_m_s2=0.8,
            max_speed_kmh=160.0,
            length_m=75.0,
        ),
        RollingStock(
            id="intercity",
            mass_t=480.0,
            rotating_mass_factor=1.07,
            tractive_effort=_effort(280.0, 6000.0, 200),
            davis_a_n=5500.0,
            davis_b_ns_m=75.0,
            davis_c_ns2_m2=9.0,
            braking_m_s2=0.6,
            max_speed_kmh=200.0,
            length_m=230.0,
        ),
        RollingStock(
            id="freight",
            mass_t=1400.0,
            rotating_mass_factor=1.05,
            tractive_effort=_effort(300.0, 5000.0, 120),
            davis_a_n=17000.0,
            davis_b_ns_m=120.0,
            davis_c_ns2_m2=42.0,
            braking_m_s2=0.3,
            max_speed_kmh=120.0,
            length_m=550.0,
        ),
    )
}
