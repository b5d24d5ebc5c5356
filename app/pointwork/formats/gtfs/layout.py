"""Lays the track: platforms, throats, and the lines between stations with their blocks."""

import math
from itertools import pairwise

from pointwork.formats.gtfs.arranging import Arrangement
from pointwork.formats.gtfs.lines import Link, link_of
from pointwork.formats.gtfs.sides import Sides
from pointwork.formats.gtfs.sizing import Sizes
from pointwork.formats.gtfs.stations import Station
from pointwork.formats.gtfs.throats import Throat, line_lanes, station_lanes, throat_of
from pointwork.formats.unique_ids import UniqueIds
from pointwork.model.project import Edge, Node, Place, Platform, Point, Project, Signal

# In the drawing's units.
_LANE, _COLUMN, _HALF_PLATFORM, _BEND = 20.0, 50.0, 60.0, 120.0
_DIVERGING_M = 1.0  # so that the straight way is the fastest


class Layout:
    def __init__(self, sides: Sides, sizes: Sizes) -> None:
        self._sides, self._sizes = sides, sizes
        self._nodes: list[Node] = []
        self._edges: list[Edge] = []
        self._signals: list[Signal] = []
        self._platforms: list[Platform] = []
        self._node_ids, self._edge_ids = UniqueIds(), UniqueIds()
        self._lanes: dict[Station, list[int]] = {}
        self._throats: dict[tuple[Station, int], Throat] = {}
        self._forks: dict[tuple[Station, int], Node] = {}
        self._mouths: dict[tuple[Station, int, int], Node] = {}  # by drawn side and lane
        self._platform_ids: dict[tuple[Station, int], str] = {}  # by lane
        self._platform_ends: set[str] = set()
        for station in sides:
            self._node_ids.claim(station.name)  # a train's `from` may name either
            self._plan(station)
        reach = {
            s: _HALF_PLATFORM + _COLUMN * (1 + max(self._throats[s, i].columns for i in (-1, 1)))
            for s in sides
        }
        self._drawing = Arrangement(sides, sizes.links, reach)
        self._row_units = _LANE * (2 * max(lanes[-1] for lanes in self._lanes.values()) + 12)
        for station in self._drawing.spots:
            self._lay_station(station)
        for link in self._drawing.rows:
            self._lay_link(link)

    def project(self) -> Project:
        return Project(
            nodes=tuple(self._nodes),
            edges=tuple(self._edges),
            signals=tuple(self._signals),
            platforms=tuple(self._platforms),
        )

    def starting_platforms(self, station: Station, towards: Station) -> tuple[str, ...]:
        """Those on the right, and of them the bays if there are any."""
        size, side = self._sizes.stations[station], self._drawing.side(station, towards)
        lanes = range(size.each_way - size.bays + 1 if size.bays else 1, size.each_way + 1)
        return tuple(self._platform_ids[station, lane * side] for lane in lanes)

    def ending_platforms(self, station: Station, coming_from: Station) -> tuple[str, ...]:
        """Those on the right, but for the bays."""
        size, side = self._sizes.stations[station], -self._drawing.side(station, coming_from)
        lanes = range(1, size.each_way - size.bays + 1)
        return tuple(self._platform_ids[station, lane * side] for lane in lanes)

    def _plan(self, station: Station) -> None:
        size, near = self._sizes.stations[station], self._sides[station]
        tracks = {other: self._sizes.links[link_of(station, other)].tracks for other in near}
        self._lanes[station] = lanes = station_lanes(size, list(tracks.values()))
        for side in (-1, 1):
            own = [count for other, count in tracks.items() if near[other] == side]
            self._throats[station, side] = throat_of(lanes, own, size.turns or len(near) > 2)

    def _lay_station(self, station: Station) -> None:
        spot, size = self._drawing.spots[station], self._sizes.stations[station]
        ends: dict[int, dict[int, Node]] = {-1: {}, 1: {}}
        for number, lane in enumerate(self._lanes[station], 1):
            name = f"{station.name} {number}"
            for side, letter in ((-1, "a"), (1, "b")):
                x, y = spot.x + side * _HALF_PLATFORM, self._y(station, lane)
                place = self._beyond(station, side, self._sizes.platform_m / 2)
                ends[side][lane] = node = self._node(name + letter, (x, y), place)
                self._platform_ends.add(node.id)
            edge = self._edge(
                name, ends[-1][lane], ends[1][lane], self._sizes.platform_m, size.speed_kmh
            )
            self._platform_ids[station, lane] = edge.id
            self._platforms.append(Platform(id=edge.id, station=station.name, edges=(edge.id,)))
        for side in (-1, 1):
            self._lay_throat(station, side, ends[side])
            if side * spot.facing not in self._sides[station].values():
                fork = self._fork(station, side)
                place = self._beyond(station, side, self._sizes.platform_m / 2 + size.throat_m)
                name = f"{station.name} end"
                border = self._node(name, (fork.x + side * _COLUMN, fork.y), place)
                self._edge(name, fork, border, size.throat_m, size.speed_kmh)

    def _lay_throat(self, station: Station, side: int, ends: dict[int, Node]) -> None:
        throat = self._throats[station, side * self._drawing.spots[station].facing]
        step_m, speed_kmh = self._step_m(station, side), self._throat_kmh(station, side)
        columns = {lane: {0, throat.columns * (lane in throat.through)} for lane in ends}
        for a, column, b in throat.diagonals:
            columns[a].add(column)
            columns[b].add(column + 1)
        grid = {(lane, 0): node for lane, node in ends.items()}
        for lane, end in ends.items():
            for before, column in pairwise(sorted(columns[lane])):
                point = end.x + side * _COLUMN * column, end.y
                place = self._beyond(station, side, self._sizes.platform_m / 2 + column * step_m)
                grid[lane, column] = node = self._node(f"{end.id}{column}", point, place)
                self._lead(grid[lane, before], node, (column - before) * step_m, speed_kmh)
        for a, column, b in throat.diagonals:
            start, end = grid[a, column], grid[b, column + 1]
            self._edge(f"{start.id} x", start, end, step_m + _DIVERGING_M, speed_kmh)
        for lane in throat.through:
            self._mouths[station, side, lane] = grid[lane, throat.columns]

    def _fork(self, station: Station, side: int) -> Node:
        """The switch at which the two main tracks become one."""
        if (station, side) in self._forks:
            return self._forks[station, side]
        mouths = [self._mouths[station, side, lane] for lane in (-1, 1)]
        size = self._sizes.stations[station]
        point = mouths[0].x + side * _COLUMN, self._y(station, 0)
        place = self._beyond(station, side, self._sizes.platform_m / 2 + size.throat_m * 0.9)
        fork = self._node(f"{station.name} {'a' if side < 0 else 'b'}", point, place)
        for mouth in mouths:
            self._lead(mouth, fork, self._step_m(station, side) / 2, size.speed_kmh)
        self._forks[station, side] = fork
        return fork

    def _lay_link(self, link: Link) -> None:
        (a, b), size = link, self._sizes.links[link]
        side_a, side_b = self._drawing.side(a, b), self._drawing.side(b, a)
        throat_m = [self._sizes.stations[station].throat_m for station in link]
        open_m = size.length_m - self._sizes.platform_m - sum(throat_m)
        # The first block begins at the platform, and so takes in the throat.
        blocks = math.ceil(open_m / max(size.block_m - max(throat_m), size.block_m / 2))
        for number, lane in enumerate(line_lanes(size.tracks), 1):
            name = f"{a.name} - {b.name} {number}"
            y = self._drawing.rows[link] * self._row_units + lane * side_a * _LANE
            first = self._lay_approach(a, b, lane * side_a, y, f"{name}.0")
            last = self._lay_approach(b, a, -lane * side_b, y, f"{name}.{blocks}")
            nodes = [first]
            for i in range(1, blocks):
                at_m = self._sizes.platform_m / 2 + throat_m[0] + open_m * i / blocks
                point = first.x + (last.x - first.x) * i / blocks, y
                nodes.append(self._node(f"{name}.{i}", point, _between(a, b, at_m / size.length_m)))
            for i, pair in enumerate(pairwise([*nodes, last])):
                start, end = pair[::-1] if lane < 0 else pair
                edge = self._edge(
                    f"{name}.{i + 1}",
                    start,
                    end,
                    open_m / blocks,
                    size.speed_kmh,
                    one_way=lane != 0,
                )
                if i > 0 and lane >= 0:
                    self._signal(pair[0], edge)
                if i < blocks - 1 and lane <= 0:
                    self._signal(pair[1], edge)

    def _lay_approach(
        self, station: Station, other: Station, lane: int, y: float, name: str
    ) -> Node:
        """From the throat to the start of the open line, where the home signal stands."""
        side, size = self._drawing.side(station, other), self._sizes.stations[station]
        link = self._sizes.links[link_of(station, other)]
        length_m = self._step_m(station, side)
        if link.tracks == 1:
            mouth, length_m = self._fork(station, side), length_m / 2
        else:
            mouth = self._mouths[station, side, lane]
        x, via = mouth.x + side * _COLUMN, []
        if y != mouth.y:  # a gentle start, or the switch would not allow the move
            down = math.copysign(1, y - mouth.y)
            x = mouth.x + side * (_COLUMN + _BEND - down * lane * _LANE / 2)
            via = [(x - side * _BEND * 0.6, mouth.y + down * _LANE)]
        share = (self._sizes.platform_m / 2 + size.throat_m) / link.length_m
        home = self._node(name, (x, y), _between(station, other, share))
        edge = self._lead(mouth, home, length_m, link.speed_kmh, tuple(via))
        if lane * side <= 0:
            self._signal(home, edge)
        return home

    def _throat_kmh(self, station: Station, side: int) -> float:
        own = [s for s in self._sides[station] if self._drawing.side(station, s) == side]
        return max(
            (self._sizes.links[link_of(station, other)].speed_kmh for other in own),
            default=self._sizes.stations[station].speed_kmh,
        )

    def _step_m(self, station: Station, side: int) -> float:
        throat = self._throats[station, side * self._drawing.spots[station].facing]
        return self._sizes.stations[station].throat_m / (throat.columns + 1)

    def _y(self, station: Station, lane: int) -> float:
        return self._drawing.spots[station].row * self._row_units + lane * _LANE

    def _beyond(self, station: Station, side: int, metres: float) -> Place:
        """The place so far from the station's middle, on a drawn side."""
        other = max(self._sides[station], key=lambda s: self._drawing.side(station, s) == side)
        share = metres / self._sizes.links[link_of(station, other)].length_m
        return _between(station, other, share * side * self._drawing.side(station, other))

    def _node(self, name: str, point: Point, place: Place) -> Node:
        x, y = round(point[0], 1), round(point[1], 1)
        self._nodes.append(Node(id=self._node_ids.claim(name), x=x, y=y, geo=place))
        return self._nodes[-1]

    def _lead(
        self, inner: Node, outer: Node, length_m: float, kmh: float, via: tuple[Point, ...] = ()
    ) -> Edge:
        """An edge away from the platforms, with a signal if it starts at one."""
        edge = self._edge(f"{inner.id} out", inner, outer, length_m, kmh, via)
        if inner.id in self._platform_ends:
            self._signal(inner, edge)
        return edge

    def _edge(
        self,
        name: str,
        start: Node,
        end: Node,
        length_m: float,
        kmh: float,
        via: tuple[Point, ...] = (),
        one_way: bool = False,
    ) -> Edge:
        edge = Edge(
            id=self._edge_ids.claim(name),
            from_=start.id,
            to=end.id,
            length_m=round(length_m, 2),
            max_speed_kmh=float(kmh),
            via=via,
            one_way=one_way,
        )
        self._edges.append(edge)
        return edge

    def _signal(self, node: Node, edge: Edge) -> None:
        self._signals.append(Signal(id=f"S{len(self._signals) + 1}", node=node.id, edge=edge.id))


def _between(a: Station, b: Station, share: float) -> Place:
    east = (b.place[0] - a.place[0] + 180) % 360 - 180
    north = a.place[1] + share * (b.place[1] - a.place[1])
    return round((a.place[0] + share * east + 180) % 360 - 180, 6), round(
        max(-90, min(north, 90)), 6
    )
