"""What any schematic must satisfy, judged from its coordinates alone, and layouts to try it on."""

import math
import random
from collections import Counter
from itertools import combinations, pairwise

from msgspec.structs import replace

from pointwork.interlocking.derive import derive
from pointwork.model.integrity import sound_project
from support.projects import layout, project_of

GRID = 20


def lines(project):
    at = {node.id: (node.x, node.y) for node in project.nodes}
    return {edge.id: [at[edge.from_], *edge.via, at[edge.to]] for edge in project.edges}


def moves(project):
    return {arc: set(onward) for arc, onward in derive(project).onward.items()}


def undrawn(project):
    return replace(
        project,
        nodes=tuple(replace(node, x=0.0, y=0.0, moves=None) for node in project.nodes),
        edges=tuple(replace(edge, via=(), length_as_drawn=False) for edge in project.edges),
    )


def moved(project, place):
    """With each node at `place(x, y)`, straight edges, and its moves listed."""
    listed = {node.id: set() for node in project.nodes}
    for arc, onward in derive(project).onward.items():
        listed[arc.end] |= {tuple(sorted((arc.edge, other.edge))) for other in onward}
    nodes = [
        replace(node, x=x, y=y, moves=tuple(sorted(listed[node.id])))
        for node in project.nodes
        for x, y in [place(node.x, node.y)]
    ]
    edges = (replace(edge, via=()) for edge in project.edges)
    return replace(project, nodes=tuple(nodes), edges=tuple(edges))


def assert_same_railway(before, after):
    assert sound_project(after) == after
    assert undrawn(after) == undrawn(before)
    assert not any(edge.length_as_drawn for edge in after.edges)
    assert moves(after) == moves(before)
    assert derive(after).pieces == derive(before).pieces


def crossings(project):
    """How often tracks cross without a node. Fails if they overlap, or leave the grid or 45°."""
    nodes = {(node.x, node.y) for node in project.nodes}
    assert len(nodes) == len(project.nodes)
    steps, passes = Counter(), {}
    for line in lines(project).values():
        assert all(x % GRID == y % GRID == 0 for x, y in line)
        points = line[:1]
        for (x0, y0), (x1, y1) in pairwise(line):
            assert x0 != x1
            assert abs(y1 - y0) in (0, abs(x1 - x0))
            count = round(abs(x1 - x0) / GRID * 2)  # half steps, as diagonals may meet in a cell
            points += [
                (x0 + (x1 - x0) * i / count, y0 + (y1 - y0) * i / count)
                for i in range(1, count + 1)
            ]
        steps.update(map(frozenset, pairwise(points)))
        for point in points[1:-1]:
            assert point not in nodes
            passes[point] = passes.get(point, 0) + 1
    assert set(steps.values()) <= {1}
    assert set(passes.values()) <= {1, 2}
    return sum(count == 2 for count in passes.values())


def random_station(seed):
    """Parallel tracks of various extents, with crossovers, slips, signals and no flyover."""
    rng = random.Random(seed)
    rows, columns = rng.randint(2, 7), rng.randint(6, 16)
    nodes, edges = {}, {}
    for row in range(rows):
        first, last = rng.randint(0, 2), columns - rng.randint(0, 2)
        nodes |= {f"r{row}c{c}": (100 * c, 40 * row) for c in range(first, last + 1)}
        edges |= {f"r{row}c{c}-r{row}c{c + 1}": rng.choice([40, 300]) for c in range(first, last)}
    fans = Counter()
    for row in range(rows - 1):
        for column in range(3, columns - 3):
            west, east = rng.sample([row, row + 1], 2)
            ends = (f"r{west}c{column}", "east"), (f"r{east}c{column + 1}", "west")
            if rng.random() < 0.35 and not any(fans[end] for end in ends):
                fans.update(ends)
                edges[f"{ends[0][0]}-{ends[1][0]}"] = 60
    legs = Counter(node for edge in edges for node in edge.split("-"))
    plain = [edge for edge in edges if all(legs[node] == 2 for node in edge.split("-"))]
    signals = " ".join(edge.replace("-", ">") for edge in plain if rng.random() < 0.3)
    platforms = [("Town", edge) for edge in plain if rng.random() < 0.15]
    return project_of(layout(nodes, edges, signals, platforms))


def random_tangle(seed):
    """Any graph with up to three edges at a node, drawn anyhow or not at all, with any moves."""
    rng = random.Random(seed)
    spread = rng.choice([0, 3, 1000])
    names = [f"n{i}" for i in range(rng.randint(1, 24))]
    data = layout({name: (rng.randint(0, spread), rng.randint(0, spread)) for name in names}, {})
    at = {name: [] for name in names}
    for i in range(rng.randint(0, 2 * len(names))):
        if len(free := [name for name in names if len(at[name]) < 3]) > 1:
            a, b = rng.sample(free, 2)
            length_m = rng.choice([0.001, 30, 200, 5000, 1e7])
            data["edges"].append(
                {"id": f"e{i}", "from": a, "to": b, "length_m": length_m, "max_speed_kmh": 60}
            )
            at[a].append(f"e{i}")
            at[b].append(f"e{i}")
    for node in data["nodes"]:
        own = at[node["id"]]
        if rng.random() < 0.7:
            node["moves"] = [list(pair) for pair in combinations(own, 2) if rng.random() < 0.7]
        if own and rng.random() < 0.2:
            data["signals"].append({"id": node["id"], "node": node["id"], "edge": own[0]})
    data["platforms"] = [
        {"id": edge["id"], "station": "Town", "edges": [edge["id"]]}
        for edge in data["edges"]
        if rng.random() < 0.1
    ]
    return project_of(data)


def on_a_curve(x, y):
    """Bends a drawing round most of a half circle, as a map might show it."""
    return (3000 - y) * math.sin(x / 700), -(3000 - y) * math.cos(x / 700)
