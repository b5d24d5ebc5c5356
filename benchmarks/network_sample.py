"""Writes sample_layouts/network.json: two lines that share a trunk, with 40 trains an hour.

python benchmarks/network_sample.py
"""

from itertools import pairwise
from math import ceil

from msgspec.structs import replace

import pointwork
from pointwork import Connection, Edge, Node, Platform, Project, Signal, Stop, Train
from pointwork.bundled import SAMPLES
from pointwork.interlocking.derive import derive
from pointwork.running.alone import due_times_s

WEST, TRUNK, EAST = (
    ("Alder", "Birch", "Cedar"),
    ("Westgate", "Central", "Eastgate"),
    ("Hazel", "Larch", "Maple"),
)
HILLS, COAST = ("Moor", "Ridge"), ("Dune", "Cove")
WITH_LOOPS = {"Birch", "Westgate", "Central", "Eastgate", "Larch"}
# The drawing's column of each station. The junctions lie in columns 3 and 7.
COLUMNS = dict(zip((*WEST, *TRUNK, *EAST), (0, 1, 2, 4, 5, 6, 8, 9, 10), strict=True))
COLUMNS |= dict(zip((*HILLS, *COAST), (1, 2, 8, 9), strict=True))
PITCH, TRACKS, BRANCH_Y = 330, 100, -340
FIRST_S, SLOT_S, CYCLES = 8 * 3600, 180, 5
DWELL_S, SPARE_S, MARGIN_S = 30, 15, 20
# In their order through the trunk: name, km/h, weight, the two ends, and whether it calls at all.
LINES = (
    ("IC", 140, 3, WEST, EAST, False),
    ("RE", 120, 2, HILLS, COAST, False),
    ("S1", 120, 1, WEST, EAST, True),
    ("S2", 120, 1, HILLS, COAST, True),
)
BORDERS = {WEST: "West", EAST: "East", HILLS: "Hills", COAST: "Coast"}


class Track:
    """All the track of one direction. `way` is 1 towards the east, and -1 towards the west."""

    def __init__(self, way):
        self.way, self.nodes, self.edges, self.signals, self.platforms = way, [], [], [], []
        self.y = TRACKS if way > 0 else 0
        west, east = self.node("WJ", 3, 60, self.y), self.node("EJ", 7, -60, self.y)
        first, last = (west, east)[::way]
        self.line(first, TRUNK, last, self.y)
        for stations, border in BORDERS.items():
            y = self.y + BRANCH_Y * (stations in (HILLS, COAST))
            side = -1 if stations in (WEST, HILLS) else 1
            outermost = COLUMNS[stations[0 if side < 0 else -1]]
            name = f"{border}_{'out' if side == way else 'in'}"
            self.nodes.append(Node(id=name, x=outermost * PITCH + side * 230, y=y))
            junction = west if side < 0 else east
            # A branch's two tracks are drawn side by side; one flies over the main line.
            bend = self.node(f"{border}_J", 3 if side < 0 else 7, side * 130, y)
            if side == way:
                self.edge(junction, bend, 500)
                self.line(bend, stations, name, y)
            else:
                self.line(name, stations, bend, y)
                self.edge(bend, junction, 500, signal=True)

    def node(self, name, column, dx, y):
        self.nodes.append(Node(id=f"{name}{1 if self.way > 0 else 2}", x=column * PITCH + dx, y=y))
        return self.nodes[-1].id

    def edge(self, start, end, length_m, kmh=140, signal=False):
        name = f"{start}-{end}"
        self.edges.append(
            Edge(id=name, from_=start, to=end, length_m=length_m, max_speed_kmh=kmh, one_way=True)
        )
        if signal:
            self.signals.append(Signal(id=f"S{self.number()}", node=start, edge=name))
        return name

    def number(self):
        return 2 * len(self.signals) + (1 if self.way > 0 else 2)

    def line(self, start, stations, end, y):
        """`start` and `end` are nodes."""
        at, has_signal = start, False
        for station in stations[:: self.way]:
            home = self.node(f"{station}_A", COLUMNS[station], -125 * self.way, y)
            self.edge(at, home, 600 if "_J" in at else 2200, signal=has_signal)
            at = self.station(station, home, y)
            has_signal = station not in WITH_LOOPS
        self.edge(at, end, 1500, signal=has_signal)

    def station(self, station, home, y):
        """Returns its last node."""

        def place(name, dx, own_y=y):
            return self.node(f"{station}_{name}", COLUMNS[station], dx * self.way, own_y)

        def platform(start, end, number, kmh=140):
            edge = self.edge(start, end, 350, kmh)
            self.platforms.append(
                Platform(id=f"{station} {number}", station=station, edges=(edge,))
            )

        begin, finish = place("B", -45), place("C", 45)
        if station not in WITH_LOOPS:
            self.edge(home, begin, 300, signal=True)
            platform(begin, finish, 2 if self.way > 0 else 1)
            return finish
        fork, merge, loop_y = place("D", -95), place("G", 95), y + 100 * self.way
        self.edge(home, fork, 200, signal=True)
        tracks = ((begin, finish, 140), (place("E", -45, loop_y), place("F", 45, loop_y), 80))
        for (start, end, kmh), number in zip(
            tracks, (3, 4) if self.way > 0 else (2, 1), strict=True
        ):
            self.edge(fork, start, 100, kmh)
            platform(start, end, number, kmh)
            self.edge(end, merge, 100, kmh, signal=True)
        return merge


def timed(layout, train, central_s):
    """With a little to spare at each stop, and at Central at the given time."""
    slow = tuple(replace(stop, dwell_s=DWELL_S + SPARE_S) for stop in train.stops)
    *arrivals_s, exit_s = due_times_s(derive(layout), replace(train, stops=slow))
    at = [stop.station for stop in train.stops].index("Central")
    entry = round(central_s - arrivals_s[at])
    stops = tuple(
        replace(stop, departure=ceil(entry + arrival_s) + DWELL_S + SPARE_S)
        for stop, arrival_s in zip(train.stops, arrivals_s, strict=True)
    )
    return replace(train, entry=entry, stops=stops, exit=ceil(entry + exit_s) + MARGIN_S)


def service(layout, way, cycle):
    for slot, (line, kmh, weight, west, east, calls_at_all) in enumerate(LINES):
        stations = (*west, *TRUNK, *east) if calls_at_all else TRUNK
        start, end = (BORDERS[west], BORDERS[east])[::way]
        number = 2 * cycle + (1 if way > 0 else 2)
        train = Train(
            id=f"{line} {number}" if len(line) == 2 and line.isalpha() else f"{line}.{number}",
            from_=f"{start}_in",
            to=f"{end}_out",
            entry=0,
            max_speed_kmh=kmh,
            length_m=300 if line == "IC" else 140,
            weight=weight,
            stops=tuple(Stop(station=name, dwell_s=DWELL_S) for name in stations[::way]),
        )
        yield timed(layout, train, FIRST_S + (cycle * len(LINES) + slot) * SLOT_S)


def coupled(first, second):
    """Both end at Central and go on as one. A part that is left behind goes on by itself."""
    parts = []
    for train in first, second:
        at = [stop.station for stop in train.stops].index("Central")
        due_s = train.stops[at].departure - DWELL_S
        parts.append(replace(train, to="Central", stops=train.stops[:at], exit=due_s))
    at = [stop.station for stop in second.stops].index("Central")
    onward = replace(
        second,
        from_="Central",
        entry=second.stops[at].departure,
        stops=second.stops[at + 1 :],
        turnaround_s=DWELL_S + 10,
    )
    names = tuple(part.id for part in parts)
    joined = replace(
        onward, id="S12", formed_from=names, length_m=280, weight=2, uncoupled_penalty=300
    )
    return [*parts, joined, *(replace(onward, id=f"{n} alone", formed_from=(n,)) for n in names)]


def network():
    tracks = Track(1), Track(-1)
    layout = Project(
        name="Network with 13 stations",
        **{
            kind: tuple(item for track in tracks for item in getattr(track, kind))
            for kind in ("nodes", "edges", "signals", "platforms")
        },
    )
    trains, connections = [], []
    for cycle in range(CYCLES):
        for way in 1, -1:
            own = list(service(layout, way, cycle))
            pairs = list(pairwise(own))[::2]
            if (cycle, way) == (2, 1):
                own[2:], pairs = coupled(*own[2:]), pairs[:1]
            trains += own
            connections += [
                Connection(from_=a.id, to=b.id, station="Central", transfer_s=120, penalty=240)
                for a, b in pairs
            ]
    return replace(layout, trains=tuple(trains), connections=tuple(connections))


if __name__ == "__main__":
    pointwork.save(network(), SAMPLES / "network.json")
