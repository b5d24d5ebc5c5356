"""The components of a graph. Loading networkx would take longer than solving a station."""

from collections.abc import Iterable, Mapping


def strong_components(successors: Mapping[int, Iterable[int]]) -> list[list[int]]:
    """By Tarjan's algorithm. Each comes after all those that it reaches."""
    components: list[list[int]] = []
    low: dict[int, int] = {}
    unassigned: list[int] = []
    done = len(successors)
    for root in successors:
        path = [] if root in low else [(root, 0, iter(successors[root]))]
        while path:
            node, position, rest = path[-1]
            if node not in low:
                low[node] = position
                unassigned.append(node)
            for other in rest:
                if other not in low:
                    path.append((other, len(unassigned), iter(successors[other])))
                    break
                low[node] = min(low[node], low[other])
            else:
                path.pop()
                if low[node] == position:
                    components.append(sorted(unassigned[position:]))
                    low |= dict.fromkeys(unassigned[position:], done)
                    del unassigned[position:]
                elif path:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])
    return components


def groups_of(pairs: Iterable[tuple[int, int]], singles: Iterable[int] = ()) -> list[list[int]]:
    """The sets that `pairs` connect, smallest first."""
    neighbours: dict[int, list[int]] = {i: [] for i in singles}
    for a, b in pairs:
        neighbours.setdefault(a, []).append(b)
        neighbours.setdefault(b, []).append(a)
    return sorted(strong_components(neighbours), key=lambda group: (len(group), group))
