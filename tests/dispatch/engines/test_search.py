"""The search, driven by work and not by the clock, so that every run is the same."""

import random
import time
from math import inf

import networkx as nx
import pytest

import pointwork
from pointwork.dispatch.displib_problem import events_of, translate_displib
from pointwork.dispatch.engines.exact.graphs import strong_components
from pointwork.dispatch.engines.insertion.descent import insert_all
from pointwork.dispatch.engines.insertion.fifo import fifo
from pointwork.dispatch.engines.report import Job, Report
from pointwork.dispatch.engines.search import code_cache
from pointwork.dispatch.engines.search.annealer import Annealer
from pointwork.dispatch.engines.search.compiling import Compiler
from pointwork.dispatch.engines.search.repair import repair
from pointwork.dispatch.engines.timing import retime
from pointwork.dispatch.translation.translate import translate
from pointwork.interlocking.derive import derive
from pointwork.plan.displib.checker import displib_objective
from support.displib_search import displib_optimum, random_displib
from support.engines import run_here
from support.generate_operating import random_mix
from support.operating_cases import line
from support.operating_search import OperatingSearch
from support.projects import EXPECTED, ROOT, case, project_of, real_file, train


@pytest.fixture(scope="module")
def code():
    compiler = Compiler()
    list(compiler.steps())
    return compiler.code


def annealed(problem, code, work):
    annealer = Annealer(problem, seed=0)
    if problem.tied_pairs() and (start := insert_all(problem, problem.order_of_readiness(), inf)):
        annealer.adopt(start)
    elif not annealer.begin(inf, tries=30):
        return None
    if code is not None:
        annealer.speed_up(code)
    for heat in 1, 0.3, 0.1, 0.03:
        annealer.run(work / 4, heat)
    return annealer


def checked(item, code, monkeypatch, work=1e5):
    """What the checker makes of the annealer's best. That must be the annealer's own figure."""
    values = []

    def engine(job):
        annealer = annealed(job.problem, code, work)
        values.append(annealer and annealer.value)
        yield Report(annealer and retime(job.problem, annealer.best()))

    run_here(monkeypatch, engine)
    monkeypatch.setattr("pointwork.dispatch.methods.fifo", lambda *_: Report())
    objective = pointwork.solve(item, "search").objective
    assert objective == pytest.approx(values[0], abs=1e-3)
    return objective


def problem_of(data):
    project = project_of(data)
    return translate(project, derive(project)).problem


@pytest.mark.parametrize("name", EXPECTED)
def test_it_reaches_the_reference_optima(name, code, monkeypatch):
    objective = checked(project_of(case(name)), code, monkeypatch)
    assert objective == pytest.approx(EXPECTED[name]["optimal"], abs=0.01)


@pytest.mark.parametrize("seed", range(60))
def test_it_reaches_the_optimum_of_small_displib_problems(seed, code, monkeypatch):
    problem = random_displib(seed)
    assert checked(problem, code, monkeypatch) == displib_optimum(problem)


def test_it_keeps_every_operating_rule_and_mostly_reaches_the_optimum(code, monkeypatch):
    reached = []
    for data in map(random_mix, range(130, 165)):
        objective, optimum = (
            checked(project_of(data), code, monkeypatch),
            OperatingSearch(data).optimum(),
        )
        if optimum is None:
            assert objective is None
        else:
            assert objective is None or objective > optimum[0] - 0.1
            reached.append(objective is not None and objective < optimum[0] + 0.1)
    assert sum(reached) >= 0.9 * len(reached) > 20


@pytest.mark.parametrize("name", ["junction", "terminus", "single_line"])
def test_the_compiled_search_makes_the_same_moves_as_the_interpreted_one(name, code):
    project = pointwork.load(ROOT / "sample_layouts" / f"{name}.json")
    problem = translate(project, derive(project)).problem
    interpreted, compiled = (annealed(problem, own, 3e4) for own in (None, code))
    assert compiled.best() == interpreted.best()
    assert compiled.value < problem.objective(fifo(problem).schedule)


@pytest.mark.parametrize(
    "name", ["smi_close_4", "smi_headway_10", "swi_2", "wab_small_1", "wab_small_9"]
)
def test_the_first_plan_gets_trains_that_start_on_the_line_past_each_other(name):
    displib = pointwork.load(real_file(f"displib/problems/{name}.json"))
    annealer = Annealer(translate_displib(displib), seed=0)
    assert annealer.begin(inf, tries=50)
    events = events_of(annealer.best())
    solution = pointwork.DisplibSolution(
        objective_value=displib_objective(displib, events), events=events
    )
    assert pointwork.check(displib, solution) == []
    assert solution.objective_value == annealer.value


@pytest.mark.parametrize(
    ("name", "best_known"), [("nor1_critical_0", 4133), ("smi_close_6", 21034), ("swi_2", 0)]
)
def test_it_reaches_published_records(name, best_known, code, monkeypatch):
    problem = pointwork.load(real_file(f"displib/problems/{name}.json"))
    assert checked(problem, code, monkeypatch, work=4e6) == best_known


def test_trains_that_stay_for_good_do_not_shut_out_the_rest():
    through = (train(f"T{i}", "W", "E", 600 * (i + 1)) for i in range(20))
    problem = problem_of(line(train("Stays", "W", "X"), *through))
    annealer = Annealer(problem, seed=0)
    assert not annealer.begin(inf, tries=1)
    assert annealer.begin(inf, tries=1)
    assert retime(problem, annealer.best()) is not None


@pytest.mark.parametrize("seed", range(4))
def test_exact_repairs_alone_lead_from_fifo_to_the_optimum(seed):
    problem, rng = problem_of(case("station")), random.Random(seed)
    schedule = fifo(problem).schedule
    for width in 2, 2, 3, 4, 4:
        better, finished = repair(
            Job(problem, schedule, "highs", 0, time.monotonic() + 60), width, rng
        )
        assert finished
        assert problem.objective(better or schedule) <= problem.objective(schedule) + 1e-6
        schedule = better or schedule
    assert problem.objective(schedule) == pytest.approx(EXPECTED["station"]["optimal"], abs=0.01)


def test_a_folder_that_cannot_be_made_means_no_cache(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(
        code_cache.platformdirs, "user_cache_path", lambda *_, **__: tmp_path / "file"
    )
    assert code_cache.cache_folder.__wrapped__() is None


@pytest.mark.parametrize("seed", range(30))
def test_strong_components_agree_with_networkx(seed):
    graph = nx.gnp_random_graph(14, 0.13, seed=seed, directed=True)
    components = strong_components({node: list(graph[node]) for node in graph})
    assert sorted(components) == sorted(map(sorted, nx.strongly_connected_components(graph)))
    position = {node: i for i, own in enumerate(components) for node in own}
    assert all(position[a] >= position[b] for a, b in graph.edges)
