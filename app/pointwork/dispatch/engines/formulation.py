"""The exact formulation: each train's own model, and the order of trains on shared resources."""

from collections.abc import Iterable, Sequence
from math import inf

import networkx as nx

from pointwork.dispatch.engines.linear import ONE, Linear, LinearModel, total
from pointwork.dispatch.engines.timing import Pair
from pointwork.dispatch.engines.train_model import TrainModel
from pointwork.dispatch.engines.visits import Visit
from pointwork.dispatch.engines.windows import horizon_s, narrowed
from pointwork.dispatch.problem import Problem, Run, Schedule

# Keeps the start schedule inside its own windows, whatever the rounding.
_SPARE = 1e-3

Meeting = tuple[Visit, Visit]


class Formulation:
    """Keeps apart the trains of each of `pairs`. With fewer than all pairs it is a relaxation."""

    def __init__(
        self, problem: Problem, pairs: Iterable[Pair], fastest: Schedule, start: Schedule | None
    ) -> None:
        self.model = LinearModel()
        self._has_start = start is not None
        self._trains: list[TrainModel] = []
        self._old_numbers: list[list[int]] = []
        # No train of a better schedule loses more than all trains together lose in `start`.
        slack = inf if start is None else problem.objective(start) - problem.objective(fastest)
        latest_s = horizon_s(problem)
        if start is not None:
            latest_s = max(latest_s, *(run.starts_s[-1] for run in start))
        for i, train in enumerate(problem.trains):
            graph, old = narrowed(train, train.cost(fastest[i]) + slack + _SPARE, latest_s + _SPARE)
            run = None
            if start is not None:
                run = Run(tuple(map(old.index, start[i].path)), start[i].starts_s)
            self._trains.append(TrainModel(self.model, graph, run))
            self._old_numbers.append(old)
        self.model.objective = total(train.cost for train in self._trains)
        for a, b in sorted(pairs):
            self._keep_apart(self._trains[a], self._trains[b])

    def schedule(self, values: Sequence[float]) -> Schedule:
        """The solver's routes and its times, which are only as exact as its tolerances."""
        runs = (train.run(values) for train in self._trains)
        return tuple(
            Run(tuple(old[i] for i in run.path), run.starts_s)
            for run, old in zip(runs, self._old_numbers, strict=True)
        )

    def _keep_apart(self, a: TrainModel, b: TrainModel) -> None:
        """One order variable serves each stretch on which the two cannot change order.

        If both trains hold two resources at once, the same train is first on both. So a meeting
        that implies another takes its order from it.
        """
        theirs: dict[int, list[Visit]] = {}
        for visit in b.visits:
            theirs.setdefault(visit.resource, []).append(visit)
        meetings = [(p, q) for p in a.visits for q in theirs.get(p.resource, ())]
        implied: nx.DiGraph[int] = nx.DiGraph()
        implied.add_nodes_from(range(len(meetings)))
        number = {meeting: i for i, meeting in enumerate(meetings)}
        for i, (p, q) in enumerate(meetings):
            for p2 in a.implied_by(p):
                implied.add_edges_from(
                    (i, number[p2, q2]) for q2 in b.implied_by(q) if q2.resource == p2.resource
                )

        stretches = nx.condensation(implied)
        a_first: dict[int, Linear] = {}
        for stretch in reversed(list(nx.topological_sort(stretches))):
            members = [meetings[i] for i in sorted(stretches.nodes[stretch]["members"])]
            orders = [a_first[other] for other in sorted(stretches[stretch])]
            order = a_first[stretch] = orders[0] if orders else self._order(a, b, members[0])
            for p, q in members:
                mine, other = a.reserved(p), b.reserved(q)
                self.model.require(other.from_s - mine.until_s, order, mine.made, other.made)
                self.model.require(mine.from_s - other.until_s, ONE - order, mine.made, other.made)
            # A stretch between two others, such as a platform track, ties their orders together.
            for tied in {tuple(o.terms): o for o in orders if o != order}.values():
                self.model.require(tied - order, mine.made, other.made)
                self.model.require(order - tied, mine.made, other.made)

    def _order(self, a: TrainModel, b: TrainModel, meeting: Meeting) -> Linear:
        mine, other = a.reserved(meeting[0]), b.reserved(meeting[1])
        lead = other.from_s + other.until_s - mine.from_s - mine.until_s
        return self.model.binary(lead.value(self.model.start) > 0 if self._has_start else None)
