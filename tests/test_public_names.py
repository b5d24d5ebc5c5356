"""The names that scripts rely on. Add to these lists freely; never remove or rename an entry."""

import inspect

import click
import pytest

import pointwork
from pointwork.cli.commands import pointwork as program
from support.commands import command, written
from support.displib_problems import MEET_EVENTS, MEET_OPTIMUM, meet, solution
from support.projects import ROOT, case

# Parameters after * are given by name.
FUNCTIONS = {
    "capacity": "project plan * period_s delays_s time_limit cancel",
    "check": "project plan",
    "compare_solvers": (
        "project * runs seed traffic time_limit response_times_s overlap_m jobs progress cancel"
    ),
    "control": "project disturbances * seed step_s horizon_s method time_limit progress cancel",
    "export": "project path * progress",
    "import_timetable": "project path * add",
    "info": "project",
    "load": "path * box around radius_m trams day tracks headway_s routes agency",
    "load_plan": "path",
    "load_rolling_stock": "path",
    "make_schematic": "project * progress",
    "open_outer_ends": "project",
    "place_signals": "project",
    "replan": "project plan now_s disturbances * method horizon_s time_limit progress cancel",
    "run_train": "train path * train_id path_id",
    "samples": "",
    "save": "item path",
    "save_energy": (
        "project plan * allowed_delay_s subsections method solver time_limit seed progress cancel"
    ),
    "solve": "project method * solver time_limit seed progress cancel",
    "study": (
        "project *variants runs seed jobs scheduler methods time_limit delay delay_share dwell "
        "dwell_share traffic punctual_s output progress cancel"
    ),
}
CLASSES = {
    "Capacity": (
        "min_cycle_s period_s stability_margin_s stability compressed_s window_s "
        "capacity_used_percent critical_circuit busiest_circuits min_headways recovery_s "
        "propagation warnings"
    ),
    "ClosedTrack": "known_s edge from_ until",
    "Closure": "edge from_ until",
    "Conflict": "trains circuit from_s until_s",
    "Connection": "from_ to station transfer_s penalty threshold_s",
    "ControlResult": "disturbances seed planned controlled no_action fifo",
    "DisplibInfo": (
        "trains operations route_choices resources cost_components first_start last_exit problems"
    ),
    "DisplibProblem": "trains objective",
    "DisplibResult": "status method objective bound solution reason warnings",
    "DisplibSolution": "objective_value events",
    "Edge": (
        "id from_ to length_m max_speed_kmh via length_as_drawn one_way time_factor "
        "gradient_permille radius_m geo"
    ),
    "EnergyResult": (
        "status energy_mj fastest_energy_mj allowed_delay_s trains plan fastest_plan warnings "
        "complete"
    ),
    "Finding": "severity kind id message code",
    "HeldTrain": "known_s train hold_s",
    "Info": (
        "name switches signals platforms track_circuits block_sections through_routes length_km "
        "trains borders border_pairs problems"
    ),
    "LateEntry": "known_s train delay_s",
    "LongDwell": "known_s train station extra_s",
    "Mix": (
        "total_delay station_delay max_delay max_total_delay delayed_stops delayed_trains "
        "recovery_time"
    ),
    "Node": "id x y kind joint moves geo",
    "Order": "first second edge",
    "Passing": "node speed_kmh",
    "Phase": "from_m regime",
    "Plan": (
        "status method objective bound measures missed_connections project replanned_s reason "
        "warnings trains conflicts"
    ),
    "Platform": "id station edges",
    "Progress": "elapsed_s objective bound",
    "Project": (
        "name attribution settings nodes edges signals platforms trains connections orders "
        "closures speed_limits rolling_stock"
    ),
    "Replanned": "project plan actions notes no_action_objective proved",
    "Reservation": "circuit from_s until_s kind",
    "RollingStock": (
        "id mass_t rotating_mass_factor tractive_effort davis_a_n davis_b_ns_m davis_c_ns2_m2 "
        "braking_m_s2 max_speed_kmh length_m"
    ),
    "Run": "train path running_time_s energy_mj length_m top_speed_kmh points profile",
    "Settings": (
        "formation_s release_s aspects entry entry_wait_weight max_turn_deg switch_reach_m "
        "metres_per_unit objective overlap_release_s turnaround_s shunting_speed_kmh dynamics "
        "period_s periods"
    ),
    "Signal": "id node edge overlap_m formation_s release_s",
    "SlowRunning": "known_s edge max_speed_kmh from_ until",
    "SolverComparison": (
        "finished absent unproved rows seed runs traffic time_limit_s solves warnings"
    ),
    "SpeedLimit": "edge max_speed_kmh from_ until",
    "Stop": "station dwell_s departure arrival platforms reverse",
    "StudyResult": (
        "seed runs finished punctual_s mean_objective same_draws variants differences warnings"
    ),
    "Train": (
        "id from_ to entry max_speed_kmh length_m exit delay_s weight stops via from_edge "
        "from_platforms to_platforms stand_before_s stand_after_s formed_from turnaround_s "
        "uncoupled_penalty takes_stock gives_stock units shunting time_factor braking_loss_s "
        "restart_loss_s cancel_penalty rolling_stock"
    ),
    "TrainPlan": (
        "id edges entry_s exit_s delay_s due_s primary_delay_s secondary_delay_s cancelled start "
        "from_platform to_platform formed_from left_behind spare waits passings phases "
        "reservations"
    ),
    "Violation": "rule trains message",
    "Wait": "node from_s until_s for_ signal circuit station platform reason",
}
ERRORS = ("InputError", "StalledError")

SOLVING = "--method --solver --time-limit --seed"
COMMANDS = {
    "info": "FILE --json",
    "solve": f"FILE -o --output --timetable --json {SOLVING}",
    "check": "FILE PLAN --json",
    "plot": (
        "FILE [PLAN] -o --output --kind --at --corridor --between --swap-axes --rows --train "
        f"--profile {SOLVING}"
    ),
    "report": f"FILE [PLAN] -o --output --profile {SOLVING}",
    "convert": (
        "IN OUT --place-signals --open-ends --schematic --timetable --layout --rolling-stock "
        "--box --around --radius --trams --day --tracks --headway --route --agency"
    ),
    "energy": (
        f"FILE [PLAN] --allowed-delay --subsections --curve --advice -o --output --json {SOLVING}"
    ),
    "capacity": f"FILE [PLAN] --period --delay --json {SOLVING}",
    "control": (
        "FILE --disturbances --seed --step --horizon --time-limit --method -o --output --project "
        "--json"
    ),
    "study": (
        "FILE... --runs --seed --jobs --scheduler --method --time-limit --delay --delay-share "
        "--dwell --dwell-share --traffic --punctual -o --output --report --json"
    ),
    "compare-solvers": (
        "FILE --runs --seed --traffic --time-limit --response-times --overlap --jobs --json"
    ),
    "run": "TRAIN PATH --train --path -o --output --json",
}
CHOICES = {
    ("solve", "--method"): "auto milp cpsat search fifo none",
    ("solve", "--solver"): "highs cbc gurobi",
    ("plot", "--kind"): "time-distance layout occupation speed delay cost",
    ("plot", "--rows"): "circuits platforms",
    ("plot", "--profile"): "stop slow",
}

MEASURES = (
    "total_delay station_delay max_delay max_total_delay delayed_stops delayed_trains "
    "recovery_time penalties"
)
ESTIMATE = "value low high draws"
COUNTS = "optimal feasible infeasible no_plan failed"
OUTCOME = "objective mean_delay_s missed_connections measures"
# For each command line, the keys of the objects at a path. A list stands for its items.
JSON_KEYS = {
    "info FAULTY": {
        "": (
            "name switches signals platforms track_circuits block_sections through_routes "
            "length_km trains borders border_pairs problems"
        ),
        "problems": "severity kind id message code",
    },
    "solve LOOP --method fifo": {
        "": (
            "status method objective bound measures missed_connections project replanned_s "
            "reason warnings trains conflicts"
        ),
        "measures": MEASURES,
        "trains": (
            "id edges entry_s exit_s delay_s due_s primary_delay_s secondary_delay_s cancelled "
            "start from_platform to_platform formed_from left_behind spare waits passings phases "
            "reservations"
        ),
        "trains.waits": "node from_s until_s for circuit",
        "trains.reservations": "circuit from_s until_s",
    },
    "solve LOOP --method none": {"conflicts": "trains circuit from_s until_s"},
    "check LOOP CLASHING": {"": "valid objective violations", "violations": "rule trains message"},
    "capacity LOOP --method fifo --period 900 --delay Up=60": {
        "": (
            "min_cycle_s period_s stability_margin_s stability compressed_s window_s "
            "capacity_used_percent critical_circuit busiest_circuits min_headways recovery_s "
            "propagation warnings"
        ),
        "critical_circuit": "kind from_train from_node to_train to_node place time_s periods",
        "busiest_circuits": "circuit edges trains reserved_s utilisation_percent",
        "min_headways": "first second headway_s circuit",
        "propagation": "given_s dies_out_s settling_s total_exit_delay_s trains",
        "propagation.trains": "train period max_delay_s exit_delay_s from_s until_s",
    },
    "control LOOP --seed 1 --method milp": {
        "": "objective control no_action fifo seed longest_step_s disturbances steps warnings",
        "control": OUTCOME,
        "no_action": OUTCOME,
        "fifo": OUTCOME,
        "disturbances": "kind train delay_s",
        "steps": "at_s learned actions objective proved took_s",
        "steps.actions": "kind at_s trains text",
    },
    "energy LOOP --method fifo --subsections 1 --curve": {
        "": (
            "status energy_mj fastest_energy_mj saving_percent allowed_delay_s reason warnings "
            "trains curve"
        ),
        "trains": "id energy_mj fastest_energy_mj delay_s fastest_delay_s exit_s fastest_exit_s",
        "curve": "allowed_delay_s energy_mj",
    },
    "study LOOP --runs 2 --jobs 1 --method fifo --method milp": {
        "": "seed runs finished punctual_s mean_objective same_draws variants differences warnings",
        "mean_objective": "fifo milp",
        "variants": "file methods",
        "variants.methods.fifo": (
            "counts mean_objective objective common_objective quantiles percentiles punctuality "
            "delay_by_train delay_by_place"
        ),
        "variants.methods.fifo.counts": COUNTS,
        "variants.methods.fifo.objective": ESTIMATE,
        "variants.methods.fifo.quantiles": "5 25 50 75 95",
        "differences": "file method base_file base_method objective",
        "differences.objective": ESTIMATE,
    },
    "compare-solvers LOOP --runs 1 --traffic 1 --jobs 1": {
        "": "finished absent unproved rows seed runs traffic time_limit_s solves warnings",
        "rows": "solver overlaps counts shuffled_counts mean_s runtime shuffled_runtime responses",
        "rows.counts": COUNTS,
        "rows.runtime": "percent draws cut_short",
        "rows.responses": "seconds percent draws optimal no_plan",
        "solves": "draw solver overlaps shuffled status seconds plans",
    },
    "run regional HILL": {
        "": "train path running_time_s energy_mj length_m top_speed_kmh points",
        "points": "name position_m measure time_s speed_kmh",
    },
    "info DISPLIB": {
        "": (
            "trains operations route_choices resources cost_components first_start last_exit "
            "problems"
        )
    },
    "solve DISPLIB --method milp": {"": "status method objective bound"},
    "check DISPLIB SOLUTION": {"": "valid objective violations"},
    "solve absent.json": {"": "error"},
}


def test_the_python_names():
    assert set(pointwork.__all__) == {*FUNCTIONS, *CLASSES, *ERRORS}
    assert all(issubclass(getattr(pointwork, name), Exception) for name in ERRORS)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_keeps_its_parameters(name):
    words = []
    for own in inspect.signature(getattr(pointwork, name)).parameters.values():
        if own.kind is own.KEYWORD_ONLY and not any("*" in word for word in words):
            words.append("*")
        words.append("*" * (own.kind is own.VAR_POSITIONAL) + own.name)
    assert words == FUNCTIONS[name].split()


@pytest.mark.parametrize("name", CLASSES)
def test_a_class_keeps_its_fields(name):
    assert set(CLASSES[name].split()) <= set(inspect.signature(getattr(pointwork, name)).parameters)


def test_the_commands():
    assert {name for name, own in program.commands.items() if not own.hidden} == set(COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_keeps_its_arguments_and_flags(name):
    own, words = program.commands[name], COMMANDS[name].split()
    arguments = own.collect_usage_pieces(click.Context(own))[1:]
    flags = {flag for p in own.params if isinstance(p, click.Option) for flag in p.opts}
    assert arguments == [word for word in words if word[0] != "-"]
    assert flags == {word for word in words if word[0] == "-"}


@pytest.mark.parametrize(("name", "flag"), CHOICES)
def test_a_flag_keeps_its_values(name, flag):
    option = next(own for own in program.commands[name].params if flag in own.opts)
    assert set(CHOICES[name, flag].split()) <= set(option.type.choices)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder, loop = tmp_path_factory.mktemp("public"), ROOT / "sample_layouts" / "passing_loop.json"
    faulty = case("meet")
    faulty["trains"][0]["to"] = "nowhere"
    pointwork.save(pointwork.solve(pointwork.load(loop), "none"), folder / "clashing.json")
    return {
        "LOOP": loop,
        "CLASHING": folder / "clashing.json",
        "FAULTY": written(folder, faulty),
        "HILL": ROOT / "tests" / "running" / "hill.yaml",
        "DISPLIB": written(folder, meet(), "problem.json"),
        "SOLUTION": written(folder, solution(MEET_OPTIMUM, *MEET_EVENTS), "solution.json"),
    }


def objects_at(value, path):
    if isinstance(value, list):
        return [found for item in value for found in objects_at(item, path)]
    return objects_at(value.get(path[0], []), path[1:]) if path else [value]


@pytest.mark.parametrize("line", JSON_KEYS)
def test_json_output_keeps_its_keys(line, files):
    output = command(*(files.get(word, word) for word in line.split()), "--json").json
    for path, keys in JSON_KEYS[line].items():
        objects = objects_at(output, path.split(".") if path else [])
        assert set(keys.split()) <= {key for found in objects for key in found}, path
