"""Runs the search: a first schedule, then rounds of annealing with exact repairs in between."""

import random
import time
from collections.abc import Iterator
from math import inf

from pointwork.dispatch.engines.insertion.best_run import best_run
from pointwork.dispatch.engines.insertion.descent import descend, insert_all
from pointwork.dispatch.engines.insertion.occupancy import Occupancy
from pointwork.dispatch.engines.merit import is_better, proof_gap
from pointwork.dispatch.engines.report import Job, News, Report, SolverFailedError
from pointwork.dispatch.engines.search.annealer import Annealer
from pointwork.dispatch.engines.search.code_cache import cache_folder, is_compiled
from pointwork.dispatch.engines.timing import retime
from pointwork.dispatch.engines.windows import floors_of
from pointwork.dispatch.problem import Schedule

# Heat is the temperature in units of what one train typically costs another.
_HOT, _COLD = 1.0, 0.03
# Work is counted in steps, about ten million a second once compiled. These are per operation.
_FIRST_ROUND_WORK = 100
_STALLED_WORK = 100_000
# It has stalled once it has also worked this many times as long as its last gain took.
_STALLED_RATIO = 20
_SLICE_S = 0.02
_REPORT_SHARE = 0.1
_REPAIR_SHARE = 0.2
_LAST_REPAIRS = 12
_INTERPRETED_OPERATIONS = 1000
_INTERPRETED_SHARE = 0.15
_POLISH_S = 1.0
_TRIES = 50


def search(job: Job, news: News = Report) -> Iterator[Report]:
    return _Search(job, news).reports()


class _Search:
    def __init__(self, job: Job, news: News) -> None:
        self._job, self._news, self._problem = job, news, job.problem
        self._floors = floors_of(job.problem)
        self._gap = proof_gap(job.problem)
        self._deadline = job.deadline
        self._best: Schedule | None = None
        self._value = inf
        self._heard: Schedule | None = None
        self._unreported = False
        self._report_at = self._report_s = 0.0
        self._work = self._gained_at = 0.0
        self._rng, self._width = random.Random(job.seed), 4
        self._rate = 5e4  # work a second

    def reports(self) -> Iterator[Report]:
        if inf in self._floors:
            yield Report(proved=True, at_fault=(self._floors.index(inf),))
            return
        if not self._floors:
            yield Report((), 0.0, proved=True)
            return
        self._annealer = Annealer(self._problem, self._job.seed)
        yield from self._begin()
        if self._best is None:
            return
        if self._job.patience_s:
            self._deadline = min(self._deadline, time.monotonic() + self._job.patience_s)
        if any(not train.fixed for train in self._problem.trains):
            yield from self._compile()
            yield from self._rounds()
        yield from self._publish(now=True)
        if not self._problem.whole and self._job.solver is not None:
            yield from self._polish()

    def _begin(self) -> Iterator[Report]:
        problem, annealer = self._problem, self._annealer
        deadline = self._deadline
        enough = (time.monotonic() + deadline) / 2
        # Trains that depend on each other have to be placed in the right order.
        if problem.tied_pairs():
            yield from self._adopt(insert_all(problem, problem.order_of_readiness(), deadline))
        yield from self._adopt(self._job.start)
        for attempt in range(_TRIES):
            if self._best is None and (not attempt or time.monotonic() < enough):
                if annealer.begin(enough if attempt else deadline, _TRIES if attempt else 1):
                    self._unreported = True
                    yield from self._publish(now=True)
                self._listen()
        if self._best is None and self._job.solver is not None:
            # Insertion can miss a way out of a tight spot, or there is none. The solver can tell.
            from pointwork.dispatch.engines.exact import engine as exact

            for report in exact.search(self._job._replace(patience_s=0.0), self._news):
                if report.schedule is not None:
                    yield from self._adopt(report.schedule)
                    return
                yield report

    def _compile(self) -> Iterator[Report]:
        """The interpreter goes on meanwhile. Of several searches, only one compiles."""
        if not is_compiled():
            yield from self._interpret(0.2, 0.5, 1.5)
        elif self._annealer.size < _INTERPRETED_OPERATIONS:
            yield from self._interpret(0.2)
        while not (
            self._job.compiles or is_compiled() or cache_folder() is None or self._is_over()
        ):
            yield from self._interpret(1.0)
            yield from self._repair(1.0)
        if self._is_over():
            return
        from pointwork.dispatch.engines.search.compiling import Compiler

        compiler, since = Compiler(), time.monotonic()
        for _ in compiler.steps():
            if self._is_over():
                return
            if (seconds := _INTERPRETED_SHARE * (time.monotonic() - since)) > 0.3:
                yield from self._interpret(seconds)
                since = time.monotonic()
        self._annealer.speed_up(compiler.code)
        self._rate = 5e6

    def _interpret(self, *rounds_s: float) -> Iterator[Report]:
        """So few moves cannot cool a large problem down again."""
        hot = _HOT if self._annealer.size < _INTERPRETED_OPERATIONS else 2 * _COLD
        for seconds in rounds_s:
            yield from self._round(seconds * self._rate, seconds, hot)
        yield from self._publish(now=True)

    def _rounds(self) -> Iterator[Report]:
        """Each round is twice as long as the one before, and the last ends at the deadline."""
        size = self._annealer.size
        work = float(_FIRST_ROUND_WORK * size)
        while not self._is_over():
            left = (self._deadline - time.monotonic()) * self._rate
            started, before = time.monotonic(), self._value
            yield from self._round(work if 3 * work < left else left)
            yield from self._publish(now=True)
            work *= 2
            repair_s = _REPAIR_SHARE * (time.monotonic() - started)
            if self._has_stalled():
                yield from self._repair(max(repair_s, 1.0), _LAST_REPAIRS)
                if self._has_stalled():
                    return
            elif self._value > before - self._gap and repair_s > 0.1:
                yield from self._repair(repair_s)

    def _has_stalled(self) -> bool:
        return self._work > max(
            _STALLED_WORK * self._annealer.size, _STALLED_RATIO * self._gained_at
        )

    def _repair(self, seconds: float, most: float = inf) -> Iterator[Report]:
        """The window widens while the solver keeps up."""
        if self._job.solver is None:
            return
        from pointwork.dispatch.engines.search.repair import repair

        until = min(time.monotonic() + seconds, self._deadline)
        while time.monotonic() < until and (most := most - 1) >= 0 and not self._is_over():
            job = self._job._replace(start=self._best, deadline=until)
            try:
                better, finished = repair(job, self._width, self._rng)
            except (SolverFailedError, ImportError):  # the annealer does well enough alone
                return
            self._width = (
                min(self._width + 1, len(self._floors)) if finished else max(self._width - 1, 2)
            )
            yield from self._adopt(better)

    def _round(self, work: float, most_s: float = inf, hot: float = _HOT) -> Iterator[Report]:
        """Cool down once, from the best schedule of all."""
        annealer, done, started = self._annealer, 0.0, time.monotonic()
        self._listen()
        annealer.return_to_best()
        while not self._is_over():
            now = time.monotonic()
            ends = min(self._deadline - 2 * self._report_s, started + most_s)
            share = max(done / work, (now - started) / max(ends - started, 1e-3))
            if share >= 1:
                break
            step, before = min(_SLICE_S * self._rate, work / 20), annealer.value
            self._unreported |= annealer.run(step, hot * (_COLD / hot) ** share)
            done, self._work = done + step, self._work + step
            self._rate += 0.1 * (
                min(step / (time.monotonic() - now + 1e-9), 2 * self._rate) - self._rate
            )
            if annealer.value < before - self._gap:
                self._gained_at = self._work
            yield from self._publish()

    def _publish(self, now: bool = False) -> Iterator[Report]:
        """The annealer's best, once it has been timed again by code that knows every rule."""
        started = time.monotonic()
        if self._unreported and (now or started >= self._report_at):
            self._unreported = False
            if (schedule := retime(self._problem, self._annealer.best())) is not None:
                yield from self._keep(schedule)
            elif self._best is not None:
                self._annealer.adopt(self._best)
            self._report_s = time.monotonic() - started
            self._report_at = started + self._report_s / _REPORT_SHARE

    def _keep(self, schedule: Schedule) -> Iterator[Report]:
        problem, value = self._problem, self._problem.objective(schedule)
        if is_better(problem, schedule, value, self._best, self._value):
            self._best, self._value = schedule, value
            yield Report(schedule, self._bound(), value <= self._bound() + self._gap)

    def _adopt(self, schedule: Schedule | None) -> Iterator[Report]:
        if schedule is not None and self._problem.objective(schedule) < self._value:
            self._annealer.adopt(schedule)
            self._gained_at = self._work
            yield from self._keep(schedule)

    def _listen(self) -> None:
        schedule = self._news().schedule
        if schedule is not None and schedule is not self._heard:
            self._heard, value = schedule, self._problem.objective(schedule)
            if value < min(self._value, self._annealer.value) - self._gap:
                self._annealer.adopt(schedule)
                self._best, self._value, self._unreported = schedule, value, False

    def _polish(self) -> Iterator[Report]:
        """The annealer's tie-break is not the exact one."""
        problem, guide = self._problem, self._problem.goal.linear_guide()
        deadline = min(self._job.deadline, time.monotonic() + _POLISH_S)
        runs = (
            best_run(t, Occupancy(), guide) for t in problem.trains if time.monotonic() < deadline
        )
        fastest = tuple(filter(None, runs))
        if self._best is not None and len(fastest) == len(self._best):
            for better in descend(problem, self._best, fastest, self._job.seed, deadline):
                yield from self._keep(better)

    def _bound(self) -> float:
        return sum(self._floors)

    def _is_over(self) -> bool:
        late = time.monotonic() > self._deadline - 2 * self._report_s
        return late or self._news().proved or self._annealer.value <= self._bound() + self._gap
