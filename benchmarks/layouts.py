"""Large drawn layouts for the benchmarks."""

from itertools import pairwise

from pointwork import Edge, Node, Platform, Project, Signal

EDGES_PER_STATION = 10


def single_lines(lines: int, stations: int) -> Project:
    """Separate single lines, one below the other, each with a passing loop at every station."""
    nodes, edges, signals, platforms = [], [], [], []

    def link(a: str, b: str, length_m: float, speed_kmh: float = 120) -> None:
        edges.append(Edge(id=f"{a}-{b}", from_=a, to=b, length_m=length_m, max_speed_kmh=speed_kmh))

    for line in range(lines):
        y, last = 140 * line, f"W{line}"
        nodes.append(Node(id=last, x=0, y=y))
        for station in range(stations):
            a, p, m, n, k, j, q, b, z = (f"{letter}{line}.{station}" for letter in "APMNKJQBZ")
            x = 520 * station
            offsets = {a: 120, p: 160, m: 200, n: 360, k: 200, j: 360, q: 400, b: 440, z: 520}
            nodes += [
                Node(id=name, x=x + dx, y=y + 40 * (name in (k, j))) for name, dx in offsets.items()
            ]
            lengths_m = (2000, 100, 100, 500, 100, 100, 2000)
            for ends, length_m in zip(
                pairwise([last, a, p, m, n, q, b, z]), lengths_m, strict=True
            ):
                link(*ends, length_m)
            for ends, length_m in zip(pairwise([p, k, j, q]), (100, 500, 100), strict=True):
                link(*ends, length_m, 60)
            guarded = (a, f"{a}-{p}"), (n, f"{n}-{q}"), (j, f"{j}-{q}")
            guarded += (b, f"{q}-{b}"), (m, f"{p}-{m}"), (k, f"{p}-{k}")
            signals += [Signal(id=f"S{node}", node=node, edge=edge) for node, edge in guarded]
            platforms += [
                Platform(id=edge, station=f"Station {line}.{station}", edges=(edge,))
                for edge in (f"{m}-{n}", f"{k}-{j}")
            ]
            last = z
    return Project(
        name=f"{lines} × {stations} stations",
        nodes=tuple(nodes),
        edges=tuple(edges),
        signals=tuple(signals),
        platforms=tuple(platforms),
    )
