"""The equation of motion a second time, in steps of a metre, to drive a plan's phases again."""

from bisect import bisect_right
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

import numpy as np

from pointwork import Edge, Node, Platform, Project, RollingStock, Settings, Signal, Train

# The train of Montrone et al. (2017), with its Table 1 in SI units.
PAPER_STOCK = RollingStock(
    id="paper",
    mass_t=156.75,
    rotating_mass_factor=1.05,
    tractive_effort=tuple(
        (v * 3.6, min(184_050, 3.033e6 / max(v, 1), 8.883e7 / max(v, 1) ** 2) / 1000)
        for v in (0, 16.46, *range(17, 45))
    ),
    davis_a_n=1307,
    davis_b_ns_m=32.04,
    davis_c_ns2_m2=5.68,
    braking_m_s2=1.1,
)


def paper_train(name="T", entry=0, **more):
    fields = {"from_": "A", "to": "B", "max_speed_kmh": 160, "length_m": 72.3} | more
    return Train(id=name, entry=entry, rolling_stock="paper", **fields)


def line(pieces, trains, signalled=True, **settings):
    """From the platform of A to that of B. Each piece is metres, km/h and per mille."""
    pieces = [(200, pieces[0][1], 0), *pieces]
    last = len(pieces)
    return Project(
        settings=Settings(dynamics=True, **settings),
        nodes=tuple(
            Node(id=f"N{i}", x=100 * i, y=0, kind=None if 0 < i < last else "buffer")
            for i in range(last + 1)
        ),
        edges=tuple(
            Edge(
                id=f"E{i}",
                from_=f"N{i}",
                to=f"N{i + 1}",
                length_m=length_m,
                max_speed_kmh=kmh,
                gradient_permille=rise,
            )
            for i, (length_m, kmh, rise) in enumerate(pieces)
        ),
        signals=tuple(
            Signal(id=f"S{i}", node=f"N{i}", edge=f"E{i}") for i in range(1, last) if signalled
        ),
        platforms=(
            Platform(id="a", station="A", edges=("E0",)),
            Platform(id="b", station="B", edges=(f"E{last - 1}",)),
        ),
        trains=tuple(trains),
        rolling_stock=(PAPER_STOCK,),
    )


class Driven(NamedTuple):
    """Each list has an entry for each metre from the start."""

    energy_mj: float
    reached_s: list[float]
    left_s: list[float]
    speeds_m_s: list[float]
    edges: list[Edge]


def drive_again(project, planned):
    """For a train that starts at a platform and runs forwards, on edges of whole metres."""
    train = next(own for own in project.trains if own.id == planned.id)
    stock = next(own for own in project.rolling_stock if own.id == train.rolling_stock)
    by_id = {edge.id: edge for edge in project.edges}
    edges, at = [], {planned.start: 0}
    for edge in map(by_id.get, planned.edges):
        edges += [edge] * round(edge.length_m)
        at[edge.to] = len(edges)
    leaves_s = {at[wait.node]: wait.until_s for wait in planned.waits}
    caps = {at[own.node]: own.speed_kmh / 3.6 for own in planned.passings}
    caps |= dict.fromkeys([*leaves_s, len(edges)], 0.0)
    limits = np.array([min(edge.max_speed_kmh, train.max_speed_kmh) / 3.6 for edge in edges])
    most = [0.0] * (len(edges) + 1)
    for x in reversed(range(len(edges))):
        under = limits[max(x - int(train.length_m), 0) : x + 1].min()
        most[x] = min(under, caps.get(x, under), sqrt(most[x + 1] ** 2 + 2 * stock.braking_m_s2))
    kmh, kn = zip(*stock.tractive_effort, strict=True)
    mass, starts_m = stock.mass_t * 1000, [phase.from_m for phase in planned.phases]
    inertia = mass * stock.rotating_mass_factor
    energy_j, reached_s, left_s, speeds = 0.0, [planned.entry_s], [], [0.0]
    for x, edge in enumerate(edges):
        speed = speeds[-1]
        drag = stock.davis_a_n + stock.davis_b_ns_m * speed + stock.davis_c_ns2_m2 * speed**2
        drag += mass * 9.81 * edge.gradient_permille / 1000
        pull = 1000 * np.interp(speed * 3.6, kmh, kn) - drag
        forces = {"accelerate": pull, "cruise": min(pull, 0), "coast": -drag}
        cuts = [x, *(at_m for at_m in starts_m if x < at_m < x + 1), x + 1]
        work_j = 0.0
        for a, b in pairwise(cuts):
            regime = planned.phases[bisect_right(starts_m, a) - 1].regime if starts_m else None
            work_j += (b - a) * forces.get(regime or "accelerate", -stock.braking_m_s2 * inertia)
        after = min(sqrt(max(speed**2 + 2 * work_j / inertia, 0)), most[x + 1])
        energy_j += max(inertia * (after**2 - speed**2) / 2 + drag, 0)
        left_s.append(max(reached_s[-1], leaves_s.get(x, 0)))
        reached_s.append(left_s[-1] + 2 / (speed + after))
        speeds.append(after)
    return Driven(energy_j / 1e6, reached_s, left_s, speeds, edges)
