"""The projects on which saving energy is measured. Run this to write the sample again."""

from math import ceil

from msgspec.structs import replace

import pointwork
from pointwork import Edge, Node, Platform, Project, RollingStock, Settings, Signal, Stop, Train
from pointwork.bundled import SAMPLES
from pointwork.interlocking.derive import derive
from pointwork.plan.traffic import Traffic


def _effort_kn(kmh):
    """Table 1 of Montrone et al. (2017), in SI units."""
    speed = max(kmh / 3.6, 1.0)
    return round(min(184_050, 3.033e6 / speed, 8.883e7 / speed**2) / 1000, 2)


PAPER_STOCK = RollingStock(
    id="montrone",
    mass_t=156.75,
    rotating_mass_factor=1.05,
    tractive_effort=tuple((kmh, _effort_kn(kmh)) for kmh in (0, 59.3, *range(65, 161, 5))),
    davis_a_n=1307,
    davis_b_ns_m=32.04,
    davis_c_ns2_m2=5.68,
    braking_m_s2=1.1,
    max_speed_kmh=160,
    length_m=72.3,
)


def with_slack(project, share, method="auto"):
    """Every arrival is due so much later than in the fastest conflict-free run, from the entry."""
    plan = pointwork.solve(project, method)
    traffic, trains = Traffic(project, derive(project), plan.trains), []
    for train in project.trains:
        *stops_s, exit_s = (
            train.entry + ceil((arrival_s - train.entry) * (1 + share))
            for arrival_s, _ in traffic.calls(train.id)
        )
        stops = (replace(stop, arrival=s) for stop, s in zip(train.stops, stops_s, strict=True))
        trains.append(replace(train, exit=exit_s, stops=tuple(stops)))
    return replace(project, trains=tuple(trains))


def paper_line():
    """Its 19 block sections of 3 km, numbered as in its Fig. 1, with no timetable as yet.

    Two branches join in block section 6 and part in block section 8, each 100 m from its end.
    """
    chains = {
        "A": (0, -60, (0, 1, 2)),
        "B": (0, 60, (3, 4, 5)),
        "C": (6, -60, (9, 10, 11, 12, 13)),
        "D": (6, 60, (14, 15, 16, 17, 18)),
    }
    nodes = [
        Node(id=name, x=x, y=0) for name, x in (("J", 680), ("N7", 800), ("N8", 1000), ("K", 1120))
    ]
    ends = [("6", "J", "N7", 2900), ("7", "N7", "N8", 3000), ("8", "N8", "K", 2900)]
    signals = [("7", "N7", "7"), ("8", "N8", "8")]
    for chain, (column, y, blocks) in chains.items():
        names = [f"{chain}{i}" for i in range(len(blocks) + 1)]
        buffer = names[-1 if column else 0]
        nodes += [
            Node(id=name, x=200 * i, y=y, kind="buffer" if name == buffer else None)
            for i, name in enumerate(names, column)
        ]
        for block, a, b in zip(map(str, blocks), names, names[1:], strict=False):
            ends.append((block, a, b, 3000))
            signals += [(block, a, block)] * (a != buffer)
        if column:
            ends.append((f"8{chain}", "K", names[0], 100))
        else:
            ends.append((f"6{chain}", names[-1], "J", 100))
            signals.append((f"6{chain}", names[-1], f"6{chain}"))
    return Project(
        name="Energy line",
        settings=Settings(formation_s=3, release_s=3, aspects=3, dynamics=True),
        nodes=tuple(nodes),
        edges=tuple(
            Edge(id=name, from_=a, to=b, length_m=length_m, max_speed_kmh=120, one_way=True)
            for name, a, b, length_m in ends
        ),
        signals=tuple(Signal(id=f"Sig{name}", node=at, edge=edge) for name, at, edge in signals),
        platforms=tuple(
            Platform(id=f"P{i}", station=f"S{i}", edges=(str(block),))
            for i, block in enumerate((0, 3, 10, 13, 16, 18))
        ),
        trains=tuple(
            Train(
                id=name,
                from_=start,
                to=end,
                entry=8 * 3600,
                max_speed_kmh=160,
                length_m=72.3,
                stops=(Stop(station=stop, dwell_s=20),),
                rolling_stock=PAPER_STOCK.id,
            )
            for name, start, stop, end in (("i0", "S0", "S2", "S3"), ("i1", "S1", "S4", "S5"))
        ),
        orders=(pointwork.Order(first="i1", second="i0"),),
        rolling_stock=(PAPER_STOCK,),
    )


def busy_line(trains=20, headway_s=240):
    """50 km in 25 block sections, with gradients and four stations. Three kinds of train follow."""
    gradients, limits = (0, 4, 8, 2, -3, -7, -4), (140, 140, 160, 160, 120, 100, 140, 160)
    kinds = (("regional", 140, 75, 1), ("intercity", 160, 230, 2), ("freight", 100, 550, 9))
    stations = (4, 9, 14, 19)
    return Project(
        name="Busy line",
        settings=Settings(dynamics=True),
        nodes=tuple(Node(id=f"N{i}", x=100 * i, y=0) for i in range(26)),
        edges=tuple(
            Edge(
                id=f"E{i}",
                from_=f"N{i}",
                to=f"N{i + 1}",
                length_m=2000,
                max_speed_kmh=limits[i % len(limits)],
                gradient_permille=gradients[i % len(gradients)],
            )
            for i in range(25)
        ),
        signals=tuple(Signal(id=f"S{i}", node=f"N{i}", edge=f"E{i}") for i in range(1, 25)),
        platforms=tuple(Platform(id=f"P{i}", station=f"At{i}", edges=(f"E{i}",)) for i in stations),
        trains=tuple(
            Train(
                id=f"T{i}",
                from_="N0",
                to="N25",
                entry=8 * 3600 + headway_s * i,
                max_speed_kmh=kmh,
                length_m=length_m,
                stops=tuple(
                    Stop(station=f"At{k}", dwell_s=45) for k in stations[every - 1 :: every]
                ),
                rolling_stock=stock,
            )
            for i in range(trains)
            for stock, kmh, length_m, every in [kinds[(0, 1, 0, 2)[i % 4]]]
        ),
    )


if __name__ == "__main__":
    pointwork.save(with_slack(paper_line(), 0.1), SAMPLES / "energy_line.json")
