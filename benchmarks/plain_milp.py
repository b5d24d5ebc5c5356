"""The baseline: the plain MILP of Lindenmaier et al. (2021), on HiGHS through python-mip.

    python benchmarks/plain_milp.py FILE [--time-limit S]

Routes are listed, and each has a binary. A train has an entry time for each circuit of each route,
which is 0 unless it takes that route. Each pair of trains has an order binary for each circuit that
both may use. There is one constant M, and no start solution.

It follows the base rules of docs/rules.md, and refuses a project with operating rules. So, unlike
in the paper, a circuit is released by where the tail really is.
"""

import argparse
import json
import logging
import sys
from bisect import bisect_left
from collections.abc import Iterator
from itertools import combinations
from typing import Any, NamedTuple

from msgspec.structs import replace

import pointwork
from pointwork import Project, Stop, Train
from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.derive import Interlocking, derive
from pointwork.interlocking.findings.gathering import findings, refuse_errors
from pointwork.interlocking.routes import RouteGraph, Step
from pointwork.running.alone import due_times_s
from pointwork.running.constant_speed import FreeRun


class Passage(NamedTuple):
    """A route's run through one circuit. A stop within the circuit divides it."""

    circuit: str
    from_m: float
    to_m: float
    block: int  # the number of its block section along the route
    stop: Stop | None  # at its end


class Route(NamedTuple):
    passages: list[Passage]
    run: FreeRun


def step_paths(graph: RouteGraph) -> Iterator[list[Step]]:
    pending = [[i] for i in graph.first]
    while pending:
        path = pending.pop()
        pending += [[*path, i] for i in graph.successors[path[-1]]]
        if not graph.successors[path[-1]]:
            yield [graph.steps[i] for i in path]


def route_of(interlocking: Interlocking, train: Train, steps: list[Step]) -> Route:
    network = interlocking.network
    run = FreeRun(network, train, [step.arc for step in steps])
    passages: list[Passage] = []
    block = 0
    for step, at_m in zip(steps, run.node_m, strict=False):
        block += bool(passages and network.signal_into(step.arc))
        for circuit, _, from_m, to_m in interlocking.pieces_along([step.arc]):
            if passages and passages[-1].circuit == circuit and passages[-1].stop is None:
                passages[-1] = passages[-1]._replace(to_m=at_m + to_m)
            else:
                passages.append(Passage(circuit, at_m + from_m, at_m + to_m, block, None))
        if step.platform is not None:
            passages[-1] = passages[-1]._replace(stop=train.stops[step.served - 1])
    return Route(passages, run)


class PlainModel:
    def __init__(self, project: Project, interlocking: Interlocking) -> None:
        # python-mip logs which HiGHS library it fell back on.
        logging.getLogger("mip").setLevel(logging.CRITICAL)
        import mip

        self._mip, self._settings = mip, project.settings
        self.model = model = mip.Model(solver_name="HiGHS")
        model.verbose = 0
        routes = [
            [route_of(interlocking, train, path) for path in step_paths(interlocking.routes(train))]
            for train in project.trains
        ]
        # No reservation starts before 0, so a circuit that is not used, from 0 to 0, is in no way.
        first_s = min((train.ready_s for train in project.trains), default=0.0)
        self._origin_s = first_s - self._settings.formation_s
        self._m = self._horizon_s(project, routes)
        costs, reserved = [], []
        for train, own in zip(project.trains, routes, strict=True):
            cost, spans = self._add_train(train, own, due_times_s(interlocking, train)[-1])
            costs.append(cost)
            reserved.append(spans)
        for a, b in combinations(reserved, 2):
            for circuit in (circuit for circuit in a if circuit in b):
                a_first = model.add_var(var_type=mip.BINARY)
                model += a[circuit][0] >= b[circuit][1] - self._m * a_first
                model += b[circuit][0] >= a[circuit][1] - self._m * (1 - a_first)
        model.objective = mip.minimize(mip.xsum(costs))

    def _horizon_s(self, project: Project, routes: list[list[Route]]) -> float:
        """Time enough for the trains to run one after another, each on its slowest route."""
        times_s = [train.ready_s for train in project.trains]
        times_s += [stop.departure or 0.0 for train in project.trains for stop in train.stops]
        horizon_s = max(times_s, default=0.0) - self._origin_s
        for train, own in zip(project.trains, routes, strict=True):
            horizon_s += max(run.time_to(run.node_m[-1] + train.length_m) for _, run in own)
            horizon_s += sum(stop.dwell_s for stop in train.stops)
            horizon_s += self._settings.formation_s + self._settings.release_s
        return horizon_s

    def _add_train(
        self, train: Train, routes: list[Route], due_s: float
    ) -> tuple[Any, dict[str, tuple[Any, Any]]]:
        """Its cost, and the start and end of its reservation of each circuit."""
        model, xsum, ready_s = self.model, self._mip.xsum, train.ready_s - self._origin_s
        taken = [model.add_var(var_type=self._mip.BINARY) for _ in routes]
        model += xsum(taken) == 1
        times = [self._add_times(route, x, ready_s) for route, x in zip(routes, taken, strict=True)]
        by_route: dict[str, list[tuple[Any, Any]]] = {}
        for route, x, enters in zip(routes, taken, times, strict=True):
            for circuit, span in self._reservations(train, route, x, enters).items():
                by_route.setdefault(circuit, []).append(span)
        spans = {}
        for circuit, own in by_route.items():
            spans[circuit] = starts, ends = model.add_var(), model.add_var()
            model += starts == xsum(span[0] for span in own)
            model += ends == xsum(span[1] for span in own)
        delay = model.add_var()
        model += delay >= xsum(enters[-1] for enters in times) - (due_s - self._origin_s)
        held = model.add_var()
        model += held == xsum(enters[0] for enters in times) - ready_s
        return train.weight * (delay + self._settings.entry_wait_weight * held), spans

    def _add_times(self, route: Route, x: Any, ready_s: float) -> list[Any]:
        """When the head enters each passage, and last when it passes the exit."""
        model, (passages, run) = self.model, route
        enters = [model.add_var() for _ in range(len(passages) + 1)]
        for time in enters:
            model += time <= self._m * x
        is_fixed = self._settings.entry == "fixed"
        model += enters[0] == ready_s * x if is_fixed else enters[0] >= ready_s * x
        for k, (_, from_m, to_m, block, stop) in enumerate(passages):
            least_s = run.time_to(to_m) - run.time_to(from_m) + (stop.dwell_s if stop else 0.0)
            at_signal = k + 1 < len(passages) and passages[k + 1].block != block
            if at_signal or stop:
                model += enters[k + 1] >= enters[k] + least_s * x
            else:
                model += enters[k + 1] == enters[k] + least_s * x
            if stop and stop.departure is not None:
                model += enters[k + 1] >= (stop.departure - self._origin_s) * x
        return enters

    def _reservations(
        self, train: Train, route: Route, x: Any, enters: list[Any]
    ) -> dict[str, tuple[Any, Any]]:
        settings, (passages, run) = self._settings, route
        blocks, ends_m = [p.block for p in passages], [p.to_m for p in passages]
        spans: dict[str, tuple[Any, Any]] = {}
        for passage in passages:
            trigger = blocks.index(max(passage.block - (settings.aspects - 2), 0))
            clear_m = passage.to_m + train.length_m
            k = bisect_left(ends_m, clear_m - SAME_PLACE_M)  # where the head is by then
            clearing_s = run.time_to(clear_m) - run.time_to(ends_m[k - 1] if k else 0.0)
            starts = enters[trigger] - settings.formation_s * x
            ends = enters[k] + (clearing_s + settings.release_s) * x
            spans[passage.circuit] = spans.get(passage.circuit, (starts,))[0], ends
        return spans


def has_operating_rules(project: Project, interlocking: Interlocking) -> bool:
    borders = interlocking.network.borders
    return any(
        [
            project.connections or project.orders or project.closures or project.speed_limits,
            project.settings.objective != "total_delay",
            *(s.overlap_m or {s.formation_s, s.release_s} != {None} for s in project.signals),
            *(t.from_ not in borders or t.to not in borders for t in project.trains),
            *(stop.reverse for train in project.trains for stop in train.stops),
            *(
                train != replace(train, braking_loss_s=0.0, restart_loss_s=0.0, cancel_penalty=None)
                for train in project.trains
            ),
        ]
    )


def solve_plain(project: Project, time_limit_s: float) -> dict[str, Any]:
    interlocking = derive(project)
    refuse_errors(findings(project, interlocking))
    if has_operating_rules(project, interlocking):
        raise pointwork.InputError("the plain formulation covers the base rules only.")
    model = PlainModel(project, interlocking).model
    model.max_mip_gap, model.max_mip_gap_abs = 0.0, 1e-3  # the proof that `solve` asks for
    ending = model.optimize(max_seconds=time_limit_s).name
    # The objective cannot fall below 0, so HiGHS's "unbounded or infeasible" is the latter.
    is_infeasible = ending in ("INFEASIBLE", "INT_INFEASIBLE", "UNBOUNDED")
    has_plan = ending in ("OPTIMAL", "FEASIBLE")
    return {
        "status": ending.lower() if has_plan else "infeasible" if is_infeasible else "no_plan",
        "objective": round(model.objective_value, 6) if has_plan else None,
        "variables": model.num_cols,
        "constraints": model.num_rows,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Solve a project by the plain MILP.")
    parser.add_argument("file")
    parser.add_argument("--time-limit", type=float, default=600.0, metavar="S")
    arguments = parser.parse_args()
    try:
        print(json.dumps(solve_plain(pointwork.load(arguments.file), arguments.time_limit)))
    except pointwork.InputError as error:
        sys.exit(f"error: {error}")
