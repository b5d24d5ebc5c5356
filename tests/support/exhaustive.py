"""The rules, written a second time as plainly as possible, with an exhaustive search.

This works on JSON data and uses nothing of Pointwork. Times must be numbers.
"""

import math
from itertools import combinations, product

DEFAULTS = {
    "formation_s": 10,
    "release_s": 5,
    "aspects": 2,
    "entry": "wait",
    "entry_wait_weight": 0,
    "max_turn_deg": 90,
    "switch_reach_m": 100,
}


class Railway:
    def __init__(self, data):
        self.data = data
        self.settings = DEFAULTS | data.get("settings", {})
        self.nodes = {node["id"]: node for node in data["nodes"]}
        self.edges = {edge["id"]: edge for edge in data["edges"]}
        self.at = {
            node: [e["id"] for e in data["edges"] if node in (e["from"], e["to"])]
            for node in self.nodes
        }
        self.signals = {(s["node"], s["edge"]) for s in data.get("signals", [])}
        self.borders = [
            n
            for n, own in self.at.items()
            if len(own) == 1 and self.nodes[n].get("kind") != "buffer"
        ]
        self.pieces = self._pieces()

    def other_end(self, edge, node):
        ends = self.edges[edge]["from"], self.edges[edge]["to"]
        return ends[1] if ends[0] == node else ends[0]

    def turn(self, node, a, b):
        here = complex(self.nodes[node]["x"], self.nodes[node]["y"])
        u, v = (
            complex(n["x"], n["y"]) - here
            for n in (self.nodes[self.other_end(e, node)] for e in (a, b))
        )
        ratio = v / -u
        return round(abs(math.degrees(math.atan2(ratio.imag, ratio.real))), 6)

    def may_move(self, node, a, b):
        if "moves" in self.nodes[node]:
            return {a, b} in [set(move) for move in self.nodes[node]["moves"]]
        if len(self.at[node]) == 2:
            return True
        if self.nodes[node].get("kind") == "crossing":
            return b == min(
                (e for e in self.at[node] if e != a), key=lambda e: self.turn(node, a, e)
            )
        return self.turn(node, a, b) < self.settings["max_turn_deg"]

    def _pieces(self):
        """For each edge, [circuit, length] from its `from` end."""
        pieces = {}
        for name, edge in self.edges.items():
            switches = [n for n in (edge["from"], edge["to"]) if len(self.at[n]) > 2]
            reach = min(self.settings["switch_reach_m"], edge["length_m"] / max(len(switches), 1))
            rest = edge["length_m"] - reach * len(switches)
            pieces[name] = (
                [[("switch", edge["from"]), reach]] * (edge["from"] in switches)
                + [[("edge", name), rest]] * (rest > 1e-9)
                + [[("switch", edge["to"]), reach]] * (edge["to"] in switches)
            )
        for name, node in self.nodes.items():
            signalled = any(at == name for at, _ in self.signals)
            if len(self.at[name]) == 2 and node.get("joint") is False and not signalled:
                keep, drop = (
                    pieces[e][0 if self.edges[e]["from"] == name else -1][0] for e in self.at[name]
                )
                for piece in (piece for own in pieces.values() for piece in own):
                    piece[0] = keep if piece[0] == drop else piece[0]
        return pieces

    def circuit_count(self):
        return len({circuit for own in self.pieces.values() for circuit, _ in own})

    def routes(self, start, end):
        """Each route as (nodes, edges)."""
        pending = [([start], [])]
        while pending:
            nodes, edges = pending.pop()
            if nodes[-1] == end:
                yield nodes, edges
                continue
            for edge in self.at[nodes[-1]]:
                following = self.other_end(edge, nodes[-1])
                if following not in nodes and (
                    not edges or self.may_move(nodes[-1], edges[-1], edge)
                ):
                    pending.append(([*nodes, following], [*edges, edge]))

    def through_routes(self):
        return {
            (a, b): len(list(self.routes(a, b)))
            for a, b in product(self.borders, repeat=2)
            if a != b
        }

    def options(self, train):
        """Every route with every choice of platforms."""
        stops = train.get("stops", [])
        for nodes, edges in self.routes(train["from"], train["to"]):
            for places in combinations(range(1, len(nodes)), len(stops)):
                if all(
                    self._far_end(stop, nodes[i], edges[i - 1])
                    for stop, i in zip(stops, places, strict=True)
                ):
                    yield Option(self, train, nodes, edges, dict(zip(places, stops, strict=True)))

    def _far_end(self, stop, node, edge):
        return any(
            p["station"] == stop["station"] and set(self.at[node]) & set(p["edges"]) == {edge}
            for p in self.data.get("platforms", [])
        )


class Option:
    """One way to run a train. Its events are its departures from the places where it may stand."""

    def __init__(self, railway, train, nodes, edges, stops):
        settings = railway.settings
        self.train, self.edges = train, edges
        self.lengths = [railway.edges[e]["length_m"] for e in edges]
        self.speeds = [
            min(train["max_speed_kmh"], railway.edges[e]["max_speed_kmh"]) / 3.6 for e in edges
        ]
        signals = [0] + [i for i in range(1, len(edges)) if (nodes[i], edges[i]) in railway.signals]
        self.places = sorted({*signals, *stops, len(edges)})
        self.place_m = [sum(self.lengths[:i]) for i in self.places]
        self.ready = train["entry"] + train.get("delay_s", 0)
        self.floors = [stops.get(i, {}).get("departure", -math.inf) for i in self.places]
        self.lags = [
            self.free_run(b_m) - self.free_run(a_m) + stops.get(i, {}).get("dwell_s", 0)
            for a_m, b_m, i in zip(self.place_m, self.place_m[1:], self.places[1:], strict=False)
        ]
        self.reservations = []  # circuit, then an event and an offset for each end
        at_m = 0
        for i, edge in enumerate(edges):
            block = sum(signal <= i for signal in signals) - 1
            trigger = self.places.index(signals[max(0, block - settings["aspects"] + 2)])
            for circuit, length in railway.pieces[edge][
                :: 1 if railway.edges[edge]["from"] == nodes[i] else -1
            ]:
                at_m += length
                head_m = at_m + train["length_m"]
                last = max(k for k, place_m in enumerate(self.place_m) if place_m < head_m - 1e-6)
                lag = (
                    self.free_run(head_m)
                    - self.free_run(self.place_m[last])
                    + settings["release_s"]
                )
                self.reservations.append((circuit, trigger, -settings["formation_s"], last, lag))

    def free_run(self, to_m):
        time = 0
        for length, speed in zip(self.lengths, self.speeds, strict=True):
            time += min(length, to_m) / speed
            to_m -= min(length, to_m)
        return time + to_m / self.speeds[-1]

    def alone(self, entry):
        times = [entry]
        for lag, floor in zip(self.lags, self.floors[1:], strict=True):
            times.append(max(times[-1] + lag, floor))
        return times


def _times(options, orders, fixed_entry):
    """The earliest times under precedences (train, event, train, event, lag), or None."""
    times = [option.alone(option.ready) for option in options]
    orders = orders + [
        (i, k, i, k + 1, lag) for i, o in enumerate(options) for k, lag in enumerate(o.lags)
    ]
    for _ in range(sum(map(len, times)) + 1):
        settled = True
        for a, j, b, k, lag in orders:
            if times[b][k] < times[a][j] + lag - 1e-9:
                times[b][k], settled = times[a][j] + lag, False
        if settled:
            late = any(
                own[0] > option.ready + 1e-6 for own, option in zip(times, options, strict=True)
            )
            return None if fixed_entry and late else times
    return None


def _meetings(options):
    for a, b in combinations(range(len(options)), 2):
        for p, q in product(options[a].reservations, options[b].reservations):
            if p[0] == q[0]:
                yield (a, p[3], b, q[1], p[4] - q[2]), (b, q[3], a, p[1], q[4] - p[2])


def _broken(order, times):
    a, j, b, k, lag = order
    return times[b][k] < times[a][j] + lag - 1e-6


class Search:
    def __init__(self, data):
        railway = Railway(data)
        self.settings = railway.settings
        self.fixed = self.settings["entry"] == "fixed"
        self.options = [list(railway.options(train)) for train in data["trains"]]
        self.due = [
            train["exit"] if "exit" in train else min(o.alone(train["entry"])[-1] for o in own)
            for train, own in zip(data["trains"], self.options, strict=True)
        ]

    def objective(self, options, times):
        return sum(
            o.train.get("weight", 1)
            * (max(0, t[-1] - due) + self.settings["entry_wait_weight"] * (t[0] - o.ready))
            for o, t, due in zip(options, times, self.due, strict=True)
        )

    def optimum(self):
        """Over every choice of routes, and both orders of every conflict."""
        best = math.inf
        for options in product(*self.options):
            meetings = list(_meetings(options))
            pending = [[]]
            while pending:
                orders = pending.pop()
                times = _times(options, orders, self.fixed)
                if times is None or self.objective(options, times) >= best:
                    continue
                clash = next(
                    (m for m in meetings if all(_broken(order, times) for order in m)), None
                )
                if clash is None:
                    best = self.objective(options, times)
                else:
                    pending += [[*orders, order] for order in clash]
        return None if best == math.inf else best

    def fastest(self):
        """Every choice of fastest routes: there are several where routes tie."""
        tied = []
        for own in self.options:
            least = min(o.alone(o.ready)[-1] for o in own)
            tied.append([o for o in own if o.alone(o.ready)[-1] < least + 1e-6])
        return product(*tied)

    def fifo(self):
        """The objective for each choice of fastest routes."""
        for options in self.fastest():
            orders = [
                m[options[m[0][0]].ready > options[m[0][2]].ready] for m in _meetings(options)
            ]
            times = _times(options, orders, self.fixed)
            yield None if times is None else self.objective(options, times)

    def conflicting_pairs(self):
        for options in self.fastest():
            times = _times(options, [], False)
            yield {
                (m[0][0], m[0][2]) for m in _meetings(options) if all(_broken(o, times) for o in m)
            }
