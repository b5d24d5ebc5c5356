"""Where a planned train is at each moment. The checker and playback both read this."""

from bisect import bisect_left, bisect_right

from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.derive import Interlocking
from pointwork.model.project import Settings, Train
from pointwork.plan.plan import Reservation, TrainPlan
from pointwork.plan.reservations import joined
from pointwork.running.constant_speed import FreeRun


class Motion:
    """Replays a route, an entry time and waits. Positions are metres from the entry border."""

    def __init__(self, interlocking: Interlocking, train: Train, planned: TrainPlan) -> None:
        self.train = train
        self.planned = planned
        self.arcs = interlocking.follow(train.from_, planned.edges)
        self.nodes = [train.from_, *(arc.end for arc in self.arcs)]
        self.pieces = interlocking.pieces_along(self.arcs)
        self._network = interlocking.network
        self._run = FreeRun(interlocking.network, train, self.arcs)
        self.node_m = self._run.node_m

        leaves_s = {wait.node: wait.until_s for wait in planned.waits}
        self.arrival_s = [planned.entry_s]
        self.departure_s = [planned.entry_s]
        for i, node in enumerate(self.nodes[1:]):
            arrival_s = self.departure_s[-1] + self._run.node_s[i + 1] - self._run.node_s[i]
            self.arrival_s.append(arrival_s)
            self.departure_s.append(max(arrival_s, leaves_s.get(node, arrival_s)))

        # The corners of the head's line in a time-distance diagram, until the tail has left.
        clear_m = self.node_m[-1] + train.length_m
        stands = zip(self.arrival_s, self.departure_s, strict=True)
        self.corner_s = [*(time_s for stand in stands for time_s in stand), self.reaches_s(clear_m)]
        self.corner_m = [*(at_m for at_m in self.node_m for _ in range(2)), clear_m]

    def reaches_s(self, at_m: float) -> float:
        """When the head first reaches a position."""
        i = max(bisect_left(self.node_m, at_m - SAME_PLACE_M) - 1, 0)
        return self.departure_s[i] + self._run.time_to(at_m) - self._run.node_s[i]

    def head_m(self, time_s: float) -> float | None:
        """The position of the head, or None while no part of the train is in the area."""
        i = bisect_right(self.corner_s, time_s)
        if i in (0, len(self.corner_s)):
            return None
        share = (time_s - self.corner_s[i - 1]) / (self.corner_s[i] - self.corner_s[i - 1])
        return self.corner_m[i - 1] + share * (self.corner_m[i] - self.corner_m[i - 1])

    def reservations(self, settings: Settings) -> tuple[Reservation, ...]:
        """What the rules reserve for this motion."""
        entered_s: list[float] = []
        reserved_s: dict[str, float] = {}
        for i, arc in enumerate(self.arcs):
            if i == 0 or self._network.signal_into(arc):
                entered_s.append(self.departure_s[i])
            trigger = max(len(entered_s) - 1 - (settings.aspects - 2), 0)
            reserved_s[arc.edge] = entered_s[trigger] - settings.formation_s
        return joined(
            Reservation(
                circuit=piece.circuit,
                from_s=reserved_s[piece.edge],
                until_s=self.reaches_s(piece.to_m + self.train.length_m) + settings.release_s,
            )
            for piece in self.pieces
        )
