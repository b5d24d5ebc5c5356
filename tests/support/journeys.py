"""Every way to run one train under the operating rules, written plainly. Uses nothing of Pointwork.

A time is (event, offset). Event k is the departure from the k-th place to stand; None is midnight.
"""

from itertools import accumulate, combinations, pairwise, product
from math import inf

NEAR_M = 1e-6


def is_subsequence(wanted, items):
    rest = iter(items)
    return all(one in rest for one in wanted)


def circuits_of(railway, edges):
    return {circuit for edge in edges for circuit, _ in railway.pieces[edge]}


def changes_platform(train):
    a, b = (set(train.get(key, [])) for key in ("from_platforms", "to_platforms"))
    return train["from"] == train["to"] and a and b and not a & b


def berths(railway, train, station, allowed):
    """Each platform that holds the train, in each direction: its id, nodes and edges.

    A platform here is one edge, or two that meet at a joint.
    """
    for platform in railway.data["platforms"]:
        edges = platform["edges"]
        chosen = platform["station"] == station and platform["id"] in (allowed or [platform["id"]])
        if chosen and sum(railway.edges[e]["length_m"] for e in edges) >= train["length_m"]:
            ends = (railway.edges[edges[0]][end] for end in ("from", "to"))
            nodes = [next(n for n in ends if not set(edges[1:]) & set(railway.at[n]))]
            for edge in edges:
                nodes.append(railway.other_end(edge, nodes[-1]))
            yield platform["id"], nodes, edges
            yield platform["id"], nodes[::-1], edges[::-1]


def starts(railway, train):
    """The platform, then the nodes and edges that the train stands on."""
    place = train["from"]
    if place in railway.borders:
        yield None, [place], []
    elif place in railway.nodes:
        nodes, edges = [place], [train["from_edge"]]
        while sum(railway.edges[e]["length_m"] for e in edges[:-1]) < train["length_m"]:
            back = [e for e in railway.at[nodes[0]] if e != edges[0]]
            back = [e for e in back if railway.may_move(nodes[0], edges[0], e)]
            if not back:
                break
            edges.insert(0, min(back, key=lambda e: railway.turn(nodes[0], edges[0], e)))
            nodes.insert(0, railway.other_end(edges[0], nodes[0]))
        yield None, nodes, edges[:-1]
    else:
        yield from berths(railway, train, place, train.get("from_platforms"))


def paths(railway, train, nodes, edges):
    """Nodes, edges, the stops by node number, and the last platform."""
    stops, first = train.get("stops", []), len(edges)
    ends = list(berths(railway, train, train["to"], train.get("to_platforms")))
    pending = [(nodes, edges, {}, first)]
    while pending:
        nodes, edges, made, turned = pending.pop()
        here, node = len(edges), nodes[-1]
        stop = made.get(here)
        if here > first and len(made) == len(stops):
            if node == train["to"] and not (stop and stop.get("reverse")):
                yield nodes, edges, made, None
            for name, along, own in ends:
                if (own[-1], along[-1]) == (edges[-1], node) and not stop:
                    yield nodes, edges, made, name
        if stop and stop.get("reverse"):
            onward, turned = [edges[-1]], here
        else:
            onward = [e for e in railway.at[node] if not edges or e != edges[-1]]
            onward = [e for e in onward if not edges or railway.may_move(node, edges[-1], e)]
        for edge in onward:
            following = railway.other_end(edge, node)
            against = railway.edges[edge].get("one_way") and railway.edges[edge]["from"] != node
            wrong_way = here == first and train.get("from_edge", edge) != edge
            if following in nodes[turned:] or against or wrong_way:
                continue
            longer = [*nodes, following], [*edges, edge]
            pending.append((*longer, made, turned))
            for call in stops[len(made) : len(made) + 1]:
                size = {"length_m": train["length_m"] if call.get("reverse") else 0}
                found = berths(railway, size, call["station"], call.get("platforms"))
                if any((own[-1], along[-1]) == (edge, following) for _, along, own in found):
                    pending.append((*longer, made | {here + 1: call}, turned))


def journeys(railway, train, alone=False):
    """With `alone`, speed limits and holds at signals are left out."""
    for platform, nodes, behind in starts(railway, train):
        if train["from"] == train["to"] and not train.get("stops") and not changes_platform(train):
            yield Standing(railway, train, platform, behind)
            continue
        for path in paths(railway, train, nodes, behind):
            if not is_subsequence(train.get("via", []), path[1][len(behind) :]):
                continue
            plain = Journey(railway, train, platform, len(behind), path, {}, ())
            if alone:
                yield plain
                continue
            loses = train.get("braking_loss_s") or train.get("restart_loss_s")
            optional = [i for i in plain.signals if i not in path[2]] if loses else []
            limits = {
                i: [
                    (-inf, x["from"], inf),
                    (x["from"], x["until"], x["max_speed_kmh"]),
                    (x["until"], inf, inf),
                ]
                for i, edge in enumerate(path[1])
                for x in railway.data.get("speed_limits", [])
                if x["edge"] == edge and i >= len(behind)
            }
            halts = [c for n in range(len(optional) + 1) for c in combinations(optional, n)]
            for spans, halt in product(product(*limits.values()), halts):
                chosen = dict(zip(limits, spans, strict=True))
                yield Journey(railway, train, platform, len(behind), path, chosen, halt)


class Standing:
    def __init__(self, railway, train, platform, edges):
        self.train, self.from_platform, self.to_platform, self.at_border = train, platform, None, 0
        self.ready = train["entry"] + train.get("delay_s", 0)
        leaves = max(self.ready, train["exit"])
        self.steps, self.floors, self.ceilings = [], [self.ready], [self.ready]
        self.arrivals, self.departures = [(None, leaves)], []
        self._spans = [
            (circuit, (None, self.ready), [(None, leaves + railway.settings["release_s"])], 0)
            for circuit in circuits_of(railway, edges)
        ]

    def reservations(self, since, gone):
        return self._spans


class Journey:
    def __init__(self, railway, train, platform, first, path, limits, halts):
        self.nodes, self.edges, self.stops, self.to_platform = path
        self.railway, self.train, self.from_platform, self.first = railway, train, platform, first
        self.halts, self.at_border, last = halts, not first, len(self.edges)
        self.ready = train["entry"] + train.get("delay_s", 0)
        self.node_m = [0, *accumulate(railway.edges[e]["length_m"] for e in self.edges)]
        self.turns = [i for i, stop in self.stops.items() if stop.get("reverse")]
        known = {(s["node"], s["edge"]): s for s in railway.data["signals"]}
        self.passed = {
            i: known[place]
            for i, place in enumerate(zip(self.nodes, self.edges, strict=False))
            if place in known
            and i >= first
            and not any(
                0 <= self.node_m[i] - self.node_m[r] < train["length_m"] for r in self.turns
            )
        }
        self.signals = [i for i in self.passed if i > first]
        self.places = sorted({first, *self.signals, *self.stops, last})
        self.pieces = []  # circuit, edge number, from, to, seconds a metre
        for i, name in enumerate(self.edges):
            edge, at_m = railway.edges[name], self.node_m[i]
            kmh = min(train["max_speed_kmh"], edge["max_speed_kmh"], limits.get(i, [inf] * 3)[2])
            kmh = min(kmh, railway.settings["shunting_speed_kmh"]) if train.get("shunting") else kmh
            pace = 3.6 / kmh * train.get("time_factor", 1) * edge.get("time_factor", 1)
            for circuit, size in railway.pieces[name][
                :: 1 if edge["from"] == self.nodes[i] else -1
            ]:
                self.pieces.append((circuit, i, at_m, at_m := at_m + size, pace))
        self._bind(limits)

    def _bind(self, limits):
        train, places = self.train, self.places
        self.steps = []  # from event, to event, least time
        self.floors = [self.ready] + [
            self.stops.get(i, {}).get("departure", -inf) for i in places[1:]
        ]
        self.ceilings = [inf] * len(places)
        if self.at_border and self.railway.settings["entry"] == "fixed":
            self.ceilings[0] = self.ready
        loses = train.get("braking_loss_s") or train.get("restart_loss_s")
        for k, i in enumerate(places[1:]):
            run_s = self._run_s(k, self.node_m[i])
            self.steps.append((k, k + 1, run_s + self.stops.get(i, {}).get("dwell_s", 0)))
            if loses and i in self.signals and i not in (*self.halts, *self.stops):
                self.steps.append((k + 1, k, -run_s))
        for i, (from_s, until_s, _) in limits.items():
            k, lead_s = self.leaves(self.node_m[i])
            self.floors[k] = max(self.floors[k], from_s - lead_s)
            self.ceilings[k] = min(self.ceilings[k], until_s - lead_s - 1e-3)
        self.arrivals = [self.reaches(self.node_m[i]) for i in self.stops]
        final = self.reaches(self.node_m[-1]) if self.to_platform else (len(places) - 1, 0)
        self.arrivals.append(final)
        self.departures = [(0, 0)] + [(places.index(i), 0) for i in self.stops]

    def _run_s(self, k, to_m):
        """From place k, without a stand."""
        if k == len(self.places) - 1:
            return (to_m - self.node_m[-1]) * self.pieces[-1][4]
        a, b = self.places[k : k + 2]
        own = [piece for piece in self.pieces if a <= piece[1] < b]
        from_m = self.node_m[a] + self.train["length_m"] * (a in self.turns)
        time = sum(
            max(min(end, to_m) - max(start, from_m), 0) * pace for *_, start, end, pace in own
        )
        first_m = next((p[2] for p in own if p[0] != own[0][0]), own[-1][3])
        for key, applies, start, end in (
            ("restart_loss_s", a in self.halts, from_m, first_m),
            ("braking_loss_s", b in self.halts, max(from_m, self._last_circuit_m(own)), own[-1][3]),
        ):
            if applies and end > start + NEAR_M:
                time += self.train.get(key, 0) * min(max((to_m - start) / (end - start), 0), 1)
        return time

    @staticmethod
    def _last_circuit_m(own):
        return next((p[3] for p in reversed(own) if p[0] != own[-1][0]), own[0][2])

    def reaches(self, at_m):
        before = [k for k, i in enumerate(self.places) if self.node_m[i] < at_m - NEAR_M]
        return (before[-1], self._run_s(before[-1], at_m)) if before else (0, 0)

    def leaves(self, at_m):
        k = max(k for k, i in enumerate(self.places) if self.node_m[i] <= at_m + NEAR_M)
        return k, self._run_s(k, at_m)

    def stays(self, circuits):
        """For each time that it is on some circuits: where its pieces of them end."""
        found = []
        for circuit, _, from_m, to_m, _ in self.pieces:
            if circuit in circuits:
                left_m = found[-1][-1] if found else -inf
                turns = any(left_m <= self.node_m[i] <= from_m for i in self.turns)
                apart = from_m - left_m >= self.train["length_m"] * (1 + turns) - NEAR_M
                found += [[]] * apart
                found[-1].append(to_m)
        return found

    def _blocks(self):
        """Each block's pieces, its signal, when it is reserved, and its release time."""
        settings, entered = self.railway.settings, []
        for a, b in pairwise(sorted({self.first, *self.signals, *self.turns, len(self.edges)})):
            entered = [*([] if a in self.turns else entered), self.places.index(a)]
            signal = self.passed.get(a, {})
            trigger = entered[-(settings["aspects"] - 1) :][0]
            own = [piece for piece in self.pieces if a <= piece[1] < b]
            times = settings | signal
            yield own, signal, (trigger, -times["formation_s"]), times["release_s"]

    def reservations(self, since, gone):
        """Circuit, start, ends of which the earliest counts, and place. It leaves after `gone`."""
        settings, length_m, found = self.railway.settings, self.train["length_m"], []
        blocks = list(self._blocks())
        behind = [piece for piece in self.pieces if piece[1] < self.first]
        last = (p["edges"] for p in self.railway.data["platforms"] if p["id"] == self.to_platform)
        berth = circuits_of(self.railway, next(last, []))
        for own, _, start, release_s in (behind, {}, since, settings["release_s"]), *blocks:
            for circuit, _, _, end_m, _ in own:
                # Only the last piece of one stay on a circuit has a release time.
                is_last = any(stay[-1] == end_m for stay in self.stays([circuit]))
                limit_m = self.node_m[self.places[-2] if circuit in berth else -1]
                stays = self.to_platform and end_m + length_m > limit_m + NEAR_M
                for k, offset in gone if stays else [self.reaches(end_m + length_m)]:
                    hands_over = isinstance(k, tuple)  # it stays until another train's event
                    at_m = self.pieces[-1][3] if hands_over else end_m
                    found.append((circuit, start, [(k, offset + release_s * is_last)], at_m))
        for (own, _, start, _), (beyond, signal, taken, _) in pairwise(blocks):
            k, offset = self.leaves(self._last_circuit_m(own))
            ends = [(k, offset + settings["overlap_release_s"]), taken]
            reach_m = beyond[0][2] + signal.get("overlap_m", 0) - NEAR_M
            found += [(piece[0], start, ends, piece[3]) for piece in beyond if piece[2] < reach_m]
        return found
