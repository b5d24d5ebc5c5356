"""Where a planned train is at each moment. The checker and playback both read this."""

from bisect import bisect_left, bisect_right

from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.derive import Interlocking
from pointwork.model.project import Settings, Train
from pointwork.plan.plan import Reservation, TrainPlan
from pointwork.plan.reservations import joined
from pointwork.plan.trajectory import Trajectory
from pointwork.running.constant_speed import FreeRun


class Motion:
    """Replays a route, an entry time and waits. Positions are metres from the entry border."""

    def __init__(self, interlocking: Interlocking, train: Train, planned: TrainPlan) -> None:
        self.train = train
        self.planned = planned
        self.arcs = interlocking.follow(train.from_, planned.edges)
        self.nodes = [train.from_, *(arc.end for arc in self.arcs)]
        self.pieces = interlocking.pieces_along(self.arcs)
        self._run = FreeRun(interlocking.network, train, self.arcs)
        self.node_m = self._run.node_m

        leaves_s = {wait.node: wait.until_s for wait in planned.waits}
        self.arrival_s = [planned.entry_s]
        self.departure_s = [planned.entry_s]
        for i, node in enumerate(self.nodes[1:]):
            arrival_s = self.departure_s[-1] + self._run.node_s[i + 1] - self._run.node_s[i]
            self.arrival_s.append(arrival_s)
            self.departure_s.append(max(arrival_s, leaves_s.get(node, arrival_s)))

        network = interlocking.network
        self.signal_nodes = {
            i: name for i, arc in enumerate(self.arcs) if i and (name := network.signal_into(arc))
        }
        # A plan from elsewhere may not say which of its waits are stops.
        labelled = any(wait.station for wait in planned.waits)
        stopped = {wait.node for wait in planned.waits if wait.station or not labelled}
        self.stop_nodes = {
            i
            for i, arc in enumerate(self.arcs, 1)
            if arc.end in stopped and any(network.platform_at(arc, s.station) for s in train.stops)
        }
        clear_m = self.node_m[-1] + train.length_m
        stands = zip(self.arrival_s, self.departure_s, strict=True)
        self.stopping = Trajectory(
            [*(time_s for stand in stands for time_s in stand), self.reaches_s(clear_m)],
            [*(at_m for at_m in self.node_m for _ in range(2)), clear_m],
        )
        self._piece_ends_m = [piece.to_m for piece in self.pieces]

    def reaches_s(self, at_m: float) -> float:
        """When the head first reaches a position."""
        i = max(bisect_left(self.node_m, at_m - SAME_PLACE_M) - 1, 0)
        return self.departure_s[i] + self._run.time_to(at_m) - self._run.node_s[i]

    def circuits_under(self, head_m: float) -> set[str]:
        first = bisect_right(self._piece_ends_m, head_m - self.train.length_m + SAME_PLACE_M)
        last = bisect_left(self._piece_ends_m, head_m - SAME_PLACE_M)
        return {piece.circuit for piece in self.pieces[first : last + 1]} if head_m > 0 else set()

    def route_set_s(self, settings: Settings) -> list[float]:
        """When each arc is reserved."""
        entered_s: list[float] = []
        set_s = []
        for i in range(len(self.arcs)):
            if i == 0 or i in self.signal_nodes:
                entered_s.append(self.departure_s[i])
            trigger = max(len(entered_s) - 1 - (settings.aspects - 2), 0)
            set_s.append(entered_s[trigger] - settings.formation_s)
        return set_s

    def reservations(self, settings: Settings) -> tuple[Reservation, ...]:
        """What the rules reserve for this motion."""
        edges = (arc.edge for arc in self.arcs)
        reserved_s = dict(zip(edges, self.route_set_s(settings), strict=True))
        return joined(
            Reservation(
                circuit=piece.circuit,
                from_s=reserved_s[piece.edge],
                until_s=self.reaches_s(piece.to_m + self.train.length_m) + settings.release_s,
            )
            for piece in self.pieces
        )
