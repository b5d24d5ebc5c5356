"""How delays spread while every order is kept. Each arc takes its slack off a delay."""

from collections.abc import Mapping
from heapq import heapify, heappop, heappush
from math import inf
from typing import NamedTuple

from pointwork.analysis.maxplus.system import SAME_S, System

MOST_PERIODS = 200


class Spread(NamedTuple):
    delays_s: dict[tuple[int, int], float]  # of each late event, in each period
    dies_out: bool  # within MOST_PERIODS


class Slacks:
    """The system's times must obey its arcs."""

    def __init__(self, system: System) -> None:
        self._trains = [event.train for event in system.events]
        least: list[dict[tuple[int, int], float]] = [{} for _ in system.events]
        for arc in system.arcs:
            own, key, slack_s = least[arc.source], (arc.target, arc.tokens), system.slack_s(arc)
            own[key] = min(own.get(key, inf), slack_s if slack_s > SAME_S else 0.0)
        self._leaving = [[(*key, slack_s) for key, slack_s in own.items()] for own in least]

    def spread(self, given_s: Mapping[int, float]) -> Spread:
        """From the delays of some events in period 0. The largest delay is settled first."""
        queue = [(-delay_s, 0, event) for event, delay_s in given_s.items() if delay_s > SAME_S]
        heapify(queue)
        delays_s: dict[tuple[int, int], float] = {}
        dies_out = True
        while queue:
            early_s, period, event = heappop(queue)
            if abs(period) >= MOST_PERIODS:
                dies_out = False
            elif (event, period) not in delays_s:
                delays_s[event, period] = -early_s
                for target, tokens, slack_s in self._leaving[event]:
                    if early_s + slack_s < -SAME_S and (target, period + tokens) not in delays_s:
                        heappush(queue, (early_s + slack_s, period + tokens, target))
        return Spread(delays_s, dies_out)

    def recovery_s(self, start: int) -> dict[str, float]:
        """The largest delay of an event that leaves each train on time, for those it can reach.

        For the event's own train, that is its runs in other periods.
        """
        own, queue = self._trains[start], [(0.0, start, 0)]
        # Of the two nearest periods in which an event is reached, one is not period 0.
        reached: list[list[int]] = [[] for _ in self._trains]
        found: dict[str, float] = {}
        while queue:
            spare_s, event, period = heappop(queue)
            if len(periods := reached[event]) > (own not in found) or period in periods:
                continue
            periods.append(period)
            if period or self._trains[event] != own:
                found.setdefault(self._trains[event], spare_s)
            for target, tokens, slack_s in self._leaving[event]:
                if len(reached[target]) <= (own not in found):
                    heappush(queue, (spare_s + slack_s, target, period + tokens))
        return found
