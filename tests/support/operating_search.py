"""An exhaustive search under the operating rules. It uses nothing of Pointwork.

A time is (event, offset), and an event is (train, number) or None for midnight. A rule (a, b) says
that time b is no earlier than time a. Every measure grows with time, so the earliest is best.
"""

from itertools import combinations, product
from math import inf

from support.exhaustive import Railway
from support.journeys import changes_platform, circuits_of, journeys

DEFAULTS = {"overlap_release_s": 60, "turnaround_s": 180, "shunting_speed_kmh": 25}
LATE_S = 0.002
LONG_S = 1e9


def railway_of(data):
    return Railway(data | {"settings": DEFAULTS | data["settings"]})


def placed(name, time):
    k, offset = time
    return ((name, k) if isinstance(k, int) else k), offset


def earliest(running, rules):
    """The least time of each event, or None."""
    times = {(n, k): t for n, own in running.items() for k, t in enumerate(own.floors)} | {None: 0}
    rules = rules + [
        (((n, a), lag), ((n, b), 0)) for n, own in running.items() for a, b, lag in own.steps
    ]
    for _ in range(len(times) + 1):
        late = False
        for (a, plus), (b, minus) in rules:
            if times[b] < times[a] + plus - minus - 1e-9:
                times[b], late = times[a] + plus - minus, True
        if not late:
            tops = {(n, k): t for n, own in running.items() for k, t in enumerate(own.ceilings)}
            fits = all(times[e] <= min(tops.get(e, 0), LONG_S / 2) + 1e-7 for e in times)
            return times if fits else None
    return None


def value(times, time):
    return times[time[0]] + time[1]


class OperatingSearch:
    def __init__(self, data):
        self.data, self.railway = data, railway_of(data)
        self.settings = self.railway.settings
        self.trains = {train["id"]: train for train in data["trains"]}
        self.loose = {n: t for n, t in self.trains.items() if "uncoupled_penalty" in t}
        parts = [[part] for train in self.loose.values() for part in train["formed_from"]]
        self.reliefs = {
            n: t["formed_from"][0] for n, t in self.trains.items() if t.get("formed_from") in parts
        }
        self.fines = {
            n: t["cancel_penalty"] for n, t in self.trains.items() if "cancel_penalty" in t
        } | dict.fromkeys(self.reliefs, 0)
        self.choices = {
            name: [*journeys(self.railway, train), *[None] * (name in self.fines)]
            for name, train in self.trains.items()
        }
        self.due = {name: self._due(train) for name, train in self.trains.items()}

    def _due(self, train):
        runs = []
        stops = [stop | {"platforms": []} for stop in train.get("stops", [])]
        free = {"delay_s": 0, "via": [], "stops": stops}
        if not changes_platform(train):
            free |= {"from_platforms": [], "to_platforms": []}
        for own in journeys(self.railway, train | free, alone=True):
            times = earliest({"": own}, [])
            runs.append([value(times, placed("", time)) for time in own.arrivals])
        stated = [*(stop.get("arrival") for stop in train.get("stops", [])), train.get("exit")]
        return [min(run[i] for run in runs) if t is None else t for i, t in enumerate(stated)]

    def measures(self, running, times):
        total = station = worst = worst_sum = stops = trains = recovery = 0
        for name, own in running.items():
            arrivals = [value(times, placed(name, time)) for time in own.arrivals]
            delays = [max(t - due, 0) for t, due in zip(arrivals, self.due[name], strict=True)]
            held = self.settings["entry_wait_weight"] * (times[name, 0] - own.ready) * own.at_border
            total += own.train.get("weight", 1) * (delays[-1] + held)
            station += own.train.get("weight", 1) * (sum(delays) + held)
            worst, worst_sum = max(worst, *delays), max(worst_sum, sum(delays))
            stops += sum(delay > LATE_S for delay in delays[:-1])
            trains += max(delays) > LATE_S
            late = [t for t, delay in zip(arrivals, delays, strict=True) if delay > LATE_S]
            recovery = max([recovery, *late])
        return {
            "total_delay": total,
            "station_delay": station,
            "max_delay": worst,
            "max_total_delay": worst_sum,
            "delayed_stops": stops,
            "delayed_trains": trains,
            "recovery_time": recovery,
        }

    def _stock(self, running):
        """Each way to form the trains that need stock: (givers, takers) groups."""
        needs = {}
        for name, own in running.items():
            if pool := own.train.get("takes_stock"):
                pooled = [n for n, o in running.items() if o.train.get("gives_stock") == pool]
                needs[name] = [c for size in (1, 2) for c in combinations(pooled, size)]
            elif name in self.loose:
                parts = sorted(own.train["formed_from"])
                needs[name] = [c for n in range(len(parts)) for c in combinations(parts, n + 1)]
            elif own.train.get("formed_from"):
                needs[name] = [tuple(sorted(own.train["formed_from"]))]
        for chosen in product(*needs.values()):
            groups = {}
            for name, givers in zip(needs, chosen, strict=True):
                groups.setdefault(givers, []).append(name)
            used = [name for givers in groups for name in givers]
            if any(part in running and part not in used for part in self.reliefs.values()):
                continue
            if any(len(takers) > 1 and self.loose.keys() & takers for takers in groups.values()):
                continue
            if len(used) == len(set(used)) and all(self._fits(running, *g) for g in groups.items()):
                yield list(groups.items())

    def _fits(self, running, givers, takers):
        if any(name not in running or name in takers for name in givers):
            return False
        platforms = {running[n].to_platform for n in givers}
        platforms |= {running[n].from_platform for n in takers}
        units = [sum(self.trains[n].get("units", 1) for n in side) for side in (givers, takers)]
        return len(platforms) == 1 and (
            units[0] == units[1] or "formed_from" in self.trains[takers[0]]
        )

    def _reservations(self, running, groups):
        found = []
        for name, own in running.items():
            train = own.train
            since = None, min(train["entry"], own.ready) - train.get("stand_before_s", LONG_S)
            if any(name in takers for _, takers in groups):
                since = 0, -self.settings["formation_s"]
            k, offset = own.arrivals[-1]
            gone = [((t, 0), 0) for givers, takers in groups if name in givers for t in takers]
            gone = gone or [(k, offset + train.get("stand_after_s", LONG_S))]
            for circuit, start, ends, at_m in own.reservations(since, gone):
                ends = [placed(name, end) for end in ends]
                found.append((name, circuit, placed(name, start), ends, at_m))
        for number, (givers, takers) in enumerate(groups):  # parts move one at a time
            for name in givers if len(givers) > 1 else ():
                event, offset = placed(name, running[name].arrivals[-1])
                found.append((name, ("join", number), (event, 0), [(event, offset)], 0))
            for name in takers if len(takers) > 1 else ():
                own = running[name]
                k, offset = own.reaches(own.node_m[own.first] + own.train["length_m"])
                end = (name, k), offset + self.settings["release_s"]
                found.append((name, ("split", number), ((name, 0), 0), [end], 0))
        for closure in self.data.get("closures", []):
            for circuit, _ in self.railway.pieces[closure["edge"]]:
                span = (None, closure["from"]), [(None, closure["until"])]
                found.append((None, circuit, *span, 0))
        return found

    def _meetings(self, running, groups):
        """For each pair of reservations of a circuit, rules of which one must hold."""
        edges = {p["id"]: p["edges"] for p in self.data["platforms"]}
        sharing = []  # for each handover: who may be where on its platform
        for givers, takers in groups:
            circuits = circuits_of(self.railway, edges[running[givers[0]].to_platform])
            stays = {n: running[n].stays(circuits)[-(n in givers)] for n in (*givers, *takers)}
            sharing.append({(n, c, at_m) for n in stays for c in circuits for at_m in stays[n]})
        for p, q in combinations(self._reservations(running, groups), 2):
            if p[1] != q[1] or p[0] == q[0]:
                continue
            if any({(*p[:2], p[4]), (*q[:2], q[4])} <= own for own in sharing):
                continue
            yield [
                (end, b[2])
                for a, b in ((p, q), (q, p))
                if not self._pinned(b[0], a[0], p[1])
                for end in a[3]
            ]

    def _pinned(self, first, second, circuit):
        return any(
            (order["first"], order["second"]) == (first, second)
            and ("edge" not in order or circuit in dict(self.railway.pieces[order["edge"]]))
            for order in self.data.get("orders", [])
        )

    def _transfers(self, running):
        """For each connection: its ways to hold, each as rules and a penalty."""
        for link in self.data.get("connections", []):
            a, b = link["from"], link["to"]
            if a not in running or b not in running:
                continue
            calls = {n: [s["station"] for s in self.trains[n].get("stops", [])] for n in (a, b)}
            call = [*calls[a], self.trains[a]["to"]].index(link["station"])
            event, offset = placed(a, running[a].arrivals[call])
            leaving = [self.trains[b]["from"], *calls[b]].index(link["station"])
            rule = (event, offset + link["transfer_s"]), placed(b, running[b].departures[leaving])
            ways = [([rule], 0)]
            if "threshold_s" in link:
                limit = None, self.due[a][call] + link["threshold_s"] + LATE_S
                ways.append(([(limit, (event, offset))], link.get("penalty", 0)))
            elif "penalty" in link:
                ways.append(([], link["penalty"]))
            yield ways

    def _cases(self):
        for chosen in product(*self.choices.values()):
            running = {n: own for n, own in zip(self.trains, chosen, strict=True) if own}
            fines = sum(fine for n, fine in self.fines.items() if n not in running)
            for groups, ways in product(self._stock(running), product(*self._transfers(running))):
                rules = [rule for own, _ in ways for rule in own]
                for giver, taker in (pair for group in groups for pair in product(*group)):
                    event, offset = placed(giver, running[giver].arrivals[-1])
                    least_s = (self.settings | self.trains[taker])["turnaround_s"]
                    rules.append(((event, offset + least_s), ((taker, 0), 0)))
                left = sum(
                    join["uncoupled_penalty"] * (len(join["formed_from"]) - len(givers))
                    for givers, takers in groups
                    if (join := self.loose.get(takers[0]))
                )
                yield running, groups, rules, fines + left + sum(fine for _, fine in ways)

    def optimum(self):
        """The least objective and, with it, the least total delay. None if there is no plan."""
        mix = self.settings.get("objective", "total_delay")
        mix, best = {mix: 1} if isinstance(mix, str) else mix, (inf, inf)
        for running, groups, rules, penalty in self._cases():
            pending, meetings = [rules], None
            while pending:
                rules = pending.pop()
                if (times := earliest(running, rules)) is None:
                    continue
                measures = self.measures(running, times)
                objective = penalty + sum(weight * measures[name] for name, weight in mix.items())
                if (score := (round(objective, 4), measures["total_delay"])) >= best:
                    continue
                meetings = list(self._meetings(running, groups)) if meetings is None else meetings
                for ways in meetings:
                    if all(value(times, b) < value(times, a) - 1e-6 for a, b in ways):
                        pending += [[*rules, way] for way in ways]
                        break
                else:
                    best = score
        return None if best[0] == inf else best
