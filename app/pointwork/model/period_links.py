"""Which period's run a connection, a turnaround or a pool means, by the timetable's times."""

from collections import Counter
from math import ceil, floor
from typing import NamedTuple

from pointwork.model.project import Connection, Project, Train

_SAME_S = 1e-6


class _Moment(NamedTuple):
    """Where the timetable does not state a time, this is the least that it can be."""

    time_s: float
    stated: bool


class PeriodLinks:
    """A shift is the number of periods from the arriving train's run to the leaving train's."""

    def __init__(self, project: Project, period_s: float) -> None:
        self._project, self._period_s = project, period_s
        self._trains = {train.id: train for train in project.trains}
        edges = {edge.id: edge for edge in project.edges}
        self._stations = {
            node: platform.station
            for platform in project.platforms
            for edge in filter(None, map(edges.get, platform.edges))
            for node in (edge.from_, edge.to)
        }
        self._first_taker: dict[str, Train] = {}
        for train in project.trains:
            for name in train.formed_from:
                self._first_taker.setdefault(name, train)

    def connection_shift(self, connection: Connection) -> int:
        feeder, receiver = (self._trains.get(n) for n in (connection.from_, connection.to))
        if feeder is None or receiver is None:
            return 0
        arrival = self._calls(feeder)[0].get(connection.station)
        departure = self._calls(receiver)[1].get(connection.station)
        if arrival is None or departure is None:
            return 0
        if not departure.stated:
            return floor((arrival.time_s - departure.time_s) / self._period_s + 0.5)
        shift = self._first_after(arrival, departure.time_s)
        return shift if arrival.stated else max(shift, 0)

    def stock_shift(self, giver: str, taker: Train) -> int:
        """Measured through one pair of the handover, so that all its trains meet at once."""
        if (first := self._first_taker[giver]).formed_from[0] not in self._trains:
            return 0
        if giver not in self._trains:
            return 0
        own, lead = self._trains[giver], self._trains[first.formed_from[0]]
        return self._turn(own, first) + self._turn(lead, taker) - self._turn(lead, first)

    def unsupplied(self, periods: int) -> set[tuple[str, int]]:
        """The runs that would take their pool's stock from before the first period.

        A pool that gets less in a period than it gives is left short, to be reported.
        """
        balance: Counter[str] = Counter()
        moves = []
        for train in self._project.trains:
            if train.gives_stock:
                balance[train.gives_stock] += train.units
                arrival_s = _end(train).time_s + _SAME_S * (train.exit is None)
                moves.append((arrival_s + self._turnaround_s(train), False, train))
            if train.takes_stock:
                balance[train.takes_stock] -= train.units
                moves.append((train.entry, True, train))
        runs = [
            (time_s + k * self._period_s, takes, train, k)
            for time_s, takes, train in moves
            for k in range(periods)
        ]
        waiting: Counter[tuple[str | None, str]] = Counter()
        short = set()
        for _, takes, train, k in sorted(runs, key=lambda run: run[:2]):
            if not takes:
                waiting[train.gives_stock, self._station(train.to)] += train.units
            elif waiting[place := (train.takes_stock, self._station(train.from_))] >= train.units:
                waiting[place] -= train.units
            elif balance[train.takes_stock or ""] >= 0:
                short.add((train.id, k))
        return short

    def _turnaround_s(self, giver: Train) -> float:
        """The longest that any train of its pool asks for."""
        usual_s = self._project.settings.turnaround_s
        takers = (t for t in self._project.trains if t.takes_stock == giver.gives_stock)
        return max(
            (usual_s if t.turnaround_s is None else t.turnaround_s for t in takers), default=0
        )

    def _turn(self, giver: Train, taker: Train) -> int:
        return max(self._first_after(_end(giver), taker.entry), 0)

    def _first_after(self, arrival: _Moment, departure_s: float) -> int:
        late_s = arrival.time_s - departure_s + (-_SAME_S if arrival.stated else _SAME_S)
        return ceil(late_s / self._period_s)

    def _station(self, place: str) -> str:
        return self._stations.get(place, place)

    def _calls(self, train: Train) -> tuple[dict[str, _Moment], dict[str, _Moment]]:
        """Its first arrival at each station, and its first departure."""
        arrivals: dict[str, _Moment] = {}
        departures = {self._station(train.from_): _Moment(train.entry, True)}
        time_s = train.entry
        for stop in train.stops:
            time_s = time_s if stop.arrival is None else stop.arrival
            if stop.arrival is None and stop.departure is not None:
                arrivals.setdefault(stop.station, _Moment(stop.departure - stop.dwell_s, True))
            arrivals.setdefault(stop.station, _Moment(time_s, stop.arrival is not None))
            time_s = time_s + stop.dwell_s if stop.departure is None else stop.departure
            departures.setdefault(stop.station, _Moment(time_s, stop.departure is not None))
        arrivals.setdefault(self._station(train.to), _end(train))
        return arrivals, departures


def _end(train: Train) -> _Moment:
    if train.exit is not None:
        return _Moment(train.exit, True)
    times_s = (t for stop in train.stops for t in (stop.arrival, stop.departure) if t is not None)
    return _Moment(max([train.entry, *times_s]), False)
