"""Measures the capacity that one plan uses."""

from collections.abc import Callable, Mapping
from math import inf
from threading import Event

from msgspec.structs import replace

from pointwork.analysis.capacity.compression import min_headways
from pointwork.analysis.capacity.cycle import cycle_of, steps_of
from pointwork.analysis.capacity.result import Capacity, CircuitLoad, LateRun, Propagation, rounded
from pointwork.analysis.maxplus.delays import Slacks
from pointwork.analysis.maxplus.earliest import earliest
from pointwork.analysis.maxplus.system import Circuit, System
from pointwork.dispatch import methods, solving
from pointwork.dispatch.watch import Watch
from pointwork.errors import InputError, quoted, suggest
from pointwork.interlocking.derive import derive
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.integrity import sound_project
from pointwork.model.periods import run_ids
from pointwork.model.project import Project
from pointwork.plan.plan import Plan
from pointwork.plan.reopening import reopened
from pointwork.plan.traffic import Traffic

_LONGEST_S = 1e6
_CRITICAL_S = 0.005
_MEASURING_S_PER_TRAIN = 0.06  # on a line of some hundred signals, with a margin


def capacity(
    project: Project,
    plan: Plan | None = None,
    *,
    period_s: float | None = None,
    delays_s: Mapping[str, float] | None = None,
    time_limit: float = methods.DEFAULT_TIME_LIMIT_S,
    cancel: Event | None = None,
) -> Capacity:
    """The minimum cycle time, the capacity used, and how `delays_s` at trains' starts spread.

    Without a plan the trains are dispatched first. `period_s` takes the place of the project's.
    """
    if not isinstance(project, Project):
        raise InputError("a DISPLIB problem has no track layout. Give a project.")
    project = sound_project(project)
    refuse_bad_options(project, period_s, delays_s or {})
    if plan is None:
        limit_s = dispatching_s(project, methods.checked_time_limit(time_limit))
        watch = Watch(limit_s, cancel, None)
        options = methods.Options(methods.METHODS[0], methods.SOLVERS[0], 0)
        plan = solving.solve_project(project, options, watch)
    analysis = CapacityAnalysis(project, plan, period_s)
    return replace(analysis.figures, propagation=analysis.spread(delays_s) if delays_s else None)


def dispatching_s(project: Project, time_limit: float) -> float:
    """The part of the time limit that leaves enough for measuring, which cannot be cut short."""
    return time_limit - min(_MEASURING_S_PER_TRAIN * len(run_ids(project)), time_limit / 3)


def refuse_bad_options(
    project: Project, period_s: float | None, delays_s: Mapping[str, float]
) -> None:
    if not project.trains:
        raise InputError("there are no trains, so no capacity is used. Add some.")
    if period_s is not None and not 1 <= period_s <= _LONGEST_S:
        raise InputError(f"the period is {period_s:g}. Give from 1 to {_LONGEST_S:,.0f} seconds.")
    names = [train.id for train in project.trains]
    for name, delay_s in delays_s.items():
        if name not in names:
            remedy = suggest(name, names, f"Use {quoted(names, 'or')}.")
            raise InputError(f'there is no train "{name}" to delay. {remedy}')
        if not 0 <= delay_s <= _LONGEST_S:
            raise InputError(
                f'the delay of "{name}" is {delay_s:g}. Give from 0 to {_LONGEST_S:,.0f} seconds.'
            )


class CapacityAnalysis:
    """`progress` is told the share done, and may raise to give up."""

    def __init__(
        self,
        project: Project,
        plan: Plan,
        period_s: float | None = None,
        progress: Callable[[float], None] = lambda _: None,
    ) -> None:
        refuse_bad_options(project, period_s, {})
        if plan.objective is None:
            raise InputError(f"there is no plan to measure: {plan.reason or plan.status}")
        if plan.conflicts:
            raise InputError("the plan has conflicts, so its trains have no order. Solve it first.")
        self.project, interlocking = project, derive(project)
        self.plan = plan = reopened(project, interlocking, plan)
        self.period_s = period_s = period_s or project.settings.period_s
        self.cycle = cycle_of(project, Traffic(project, interlocking, plan.trains), period_s)
        graph, system, critical, compressed = self.cycle
        self._warnings = self._left_out()
        self._timetable = self._kept_timetable()
        self._slacks = Slacks(self._timetable)
        recovery_s = {}
        for i, (name, run) in enumerate(graph.runs.items()):
            progress(i / len(graph.runs))
            found = self._slacks.recovery_s(run.start)
            recovery_s[name] = {n: rounded(found[n]) for n in graph.runs if n in found}
        spans_s = [graph.span_s(use) for uses in graph.uses.values() for use in uses]
        window_s = period_s or max(s[1] for s in spans_s) - min(s[0] for s in spans_s) or 1.0
        margin_s = None if period_s is None else rounded(period_s - critical.mean_s)
        self.figures = Capacity(
            min_cycle_s=rounded(critical.mean_s),
            period_s=period_s,
            stability_margin_s=margin_s,
            stability=None if margin_s is None else _stability(margin_s),
            compressed_s=rounded(compressed.cycle_s),
            window_s=rounded(window_s),
            capacity_used_percent=rounded(100 * compressed.cycle_s / window_s),
            critical_circuit=steps_of(system, critical),
            busiest_circuits=self._loads(window_s),
            min_headways=min_headways(graph, system),
            recovery_s=recovery_s,
            warnings=tuple(self._warnings),
        )

    def spread(self, delays_s: Mapping[str, float]) -> Propagation:
        """What follows if trains start late, and every order and connection is kept."""
        refuse_bad_options(self.project, None, delays_s)
        runs, events = self.cycle.graph.runs, self._timetable.events
        for name in delays_s.keys() - runs.keys():
            raise InputError(f'train "{name}" is cancelled in this plan. Delay another.')
        spread = self._slacks.spread({runs[name].start: s for name, s in delays_s.items()})
        hit: dict[tuple[str, int], list[tuple[float, float]]] = {}
        for (event, k), delay_s in spread.delays_s.items():
            planned_s = events[event].time_s + k * (self.period_s or 0.0)
            hit.setdefault((events[event].train, k), []).append((planned_s, delay_s))
        late = [
            LateRun(
                train=name,
                period=k,
                max_delay_s=rounded(max(delay_s for _, delay_s in own)),
                exit_delay_s=rounded(spread.delays_s.get((runs[name].end, k), 0.0)),
                from_s=rounded(min(own)[0]),
                until_s=rounded(max(map(sum, own))),
            )
            for (name, k), own in hit.items()
        ]
        began_s = min((events[runs[name].start].time_s for name in delays_s), default=0.0)
        over_s = max((run.until_s for run in late), default=began_s)
        return Propagation(
            given_s=dict(delays_s),
            dies_out_s=over_s if spread.dies_out else None,
            settling_s=rounded(over_s - began_s) if spread.dies_out else None,
            total_exit_delay_s=rounded(sum(run.exit_delay_s for run in late)),
            trains=tuple(sorted(late, key=lambda run: run.from_s)),
        )

    def _kept_timetable(self) -> System:
        """Delays are measured against times that can be kept."""
        system = self.cycle.system
        if system.period_s is None:
            return system.once()
        planned_s = [event.time_s for event in system.events]
        if system.is_kept():
            return system
        times_s = earliest(planned_s, system.arcs, system.period_s)
        if isinstance(times_s, Circuit):
            self._warnings.append(
                "the period is too short: delays grow without end. Recovery times and the spread "
                "of a delay are those of one period by itself."
            )
            return self.cycle.graph.system(None, None).once()
        most_s = max(a - b for a, b in zip(times_s, planned_s, strict=True))
        self._warnings.append(
            f"to repeat every {system.period_s:g} s, trains must run up to {most_s:.0f} s later "
            "than planned. Recovery times and delays count from those times."
        )
        events = [e._replace(time_s=t) for e, t in zip(system.events, times_s, strict=True)]
        return system._replace(events=events)

    def _left_out(self) -> list[str]:
        runs = self.cycle.graph.runs
        staying = [
            name
            for name, run in runs.items()
            for m in [run.motion]
            if m.gone_s == inf
            or (
                m.first
                and m.planned.edges
                and m.train.stand_before_s is None
                and not m.planned.formed_from
            )
        ]
        # A relief runs only if its part is left behind, so it is no loss.
        accounted = {*runs, *uncoupling(self.project).reliefs.values()}
        cancelled = [train.id for train in self.project.trains if train.id not in accounted]
        notes = {
            f"the stand of {quoted(staying)} has no limit, and is not counted. "
            'Give "stand_before_s" or "stand_after_s".': staying,
            f"cancelled trains are not counted: {quoted(cancelled)}.": cancelled,
            "closures are not counted, as they do not repeat.": self.project.closures,
        }
        return [text for text, applies in notes.items() if applies]

    def _loads(self, window_s: float) -> tuple[CircuitLoad, ...]:
        graph, loads = self.cycle.graph, []
        for circuit, uses in graph.uses.items():
            reserved_s = sum(until_s - from_s for from_s, until_s in map(graph.span_s, uses))
            pieces = graph.traffic.interlocking.circuits[circuit]
            loads.append(
                CircuitLoad(
                    circuit=circuit,
                    edges=tuple(dict.fromkeys(piece.edge for piece in pieces)),
                    trains=len({name for use in uses for name, _ in use.trains}),
                    reserved_s=rounded(reserved_s),
                    utilisation_percent=rounded(100 * reserved_s / window_s),
                )
            )
        return tuple(sorted(loads, key=lambda load: -load.reserved_s))


def _stability(margin_s: float) -> str:
    if abs(margin_s) < _CRITICAL_S:
        return "critical"
    return "stable" if margin_s > 0 else "unstable"
