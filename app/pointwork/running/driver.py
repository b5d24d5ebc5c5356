"""Drives a train along its whole path, run by run, under the dynamics."""

from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate, pairwise
from math import inf

from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc
from pointwork.model.project import Regime, Train
from pointwork.running.constant_speed import FreeRun, run_at, spans_of_runs
from pointwork.running.dynamics import DynamicRun, Footing, TooFastError, dynamics_of
from pointwork.running.physics import CannotPullError


class Driver:
    """Nodes are given by their number along `arcs`, and positions in metres along them."""

    def __init__(
        self,
        interlocking: Interlocking,
        train: Train,
        arcs: Sequence[Arc],
        points: Sequence[int],
        stands: Collection[int],
        passing_kmh: Mapping[int, float] | None = None,
        phases: Sequence[tuple[float, Regime]] = (),
    ) -> None:
        """`points` are where runs begin and end, and it `stands` at some of them.

        It passes the others as fast as it can, or at most at `passing_kmh`.
        """
        self.faults: list[str] = []
        self.runs: list[tuple[float, DynamicRun]] = []  # each with the position of its start
        self._interlocking, self._train, self._arcs, self._phases = (
            interlocking,
            train,
            arcs,
            phases,
        )
        self._dynamics = dynamics = dynamics_of(interlocking, train)
        self._node_m = [0.0, *accumulate(interlocking.network.edges[a.edge].length_m for a in arcs)]
        self._most_kmh = most_kmh = {points[-1]: 0.0 if points[-1] in stands else inf}
        for a, b in reversed(list(pairwise(points))):
            most_kmh[a] = 0.0 if a in stands else (passing_kmh or {}).get(a, -1.0)
            if most_kmh[a] < 0:
                most_kmh[a] = dynamics.fastest_entry_kmh(arcs[a:b], most_kmh[b])
        first = points[0]
        self._footing = dynamics.standing_on(arcs[:first]) if first else Footing(most_kmh[first])

    def run(self, a: int, b: int, skip_m: float, start_s: float) -> FreeRun:
        """The next run. One that cannot be driven goes into `faults`, and is at constant speed."""
        arcs, network = self._arcs[a:b], self._interlocking.network
        footing = Footing() if skip_m else self._footing
        from_m, to_m = self._node_m[a], self._node_m[b]
        begun = max(
            bisect_right(self._phases, from_m + skip_m + SAME_PLACE_M, key=lambda own: own[0]) - 1,
            0,
        )
        phases = [
            (at_m - from_m, regime)
            for at_m, regime in self._phases[begun:]
            if at_m < to_m - SAME_PLACE_M
        ]
        faults: list[str] = []

        def attempt(limits_kmh: Mapping[str, float]) -> DynamicRun | None:
            try:
                return self._dynamics.run(
                    arcs, skip_m, footing, self._most_kmh[b], limits_kmh, phases
                )
            except TooFastError:
                faults.append(f'at "{arcs[0].start}" it is too fast to brake in time.')
            except CannotPullError as stall:
                faults.append(self._stalled(from_m + stall.at_m))
            return None

        run = run_at(spans_of_runs(self._interlocking, arcs, attempt), start_s)
        if run is None:
            self.faults.append(faults[-1])
            self._footing = Footing()
            return FreeRun(network, self._train, arcs, skip_m)
        self._footing = run.end
        self.runs.append((from_m, run))
        return run

    def leaving(self) -> FreeRun:
        return self._dynamics.leaving(self._arcs[-1])

    def _stalled(self, at_m: float) -> str:
        i = min(bisect_right(self._node_m, at_m + SAME_PLACE_M), len(self._arcs)) - 1
        arc, stock = self._arcs[i], self._dynamics.stock
        edge = self._interlocking.network.edges[arc.edge]
        where = f'it stalls on edge "{edge.id}", {at_m - self._node_m[i]:.0f} m past "{arc.start}"'
        if self._phases:
            return f"{where}, if it is driven as planned."
        rise = edge.gradient_permille * (1 if arc.start == edge.from_ else -1)
        return (
            f'{where}: "{stock.id}" cannot pull {stock.mass_t:g} t up {rise + 0.0:g} per mille. '
            "Give it more tractive effort or less mass, or another route."
        )
