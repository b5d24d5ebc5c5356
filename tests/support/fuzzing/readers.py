"""Each reader with a sample, and what must hold for any input that it is given."""

import bz2
import gzip
import json
import lzma
from collections.abc import Callable
from contextlib import suppress
from random import Random
from typing import NamedTuple

import osmium

import pointwork
from pointwork import InputError, Project, exchange, stock_files, timetable_files
from pointwork.analysis.control.disturbances import sound_disturbances
from pointwork.analysis.study.distributions import distribution
from pointwork.editing import pasting, timetable
from pointwork.editing.review import review
from pointwork.editing.rules import RULE_KINDS, typed_rules
from pointwork.editing.text.stock import pasted_effort
from pointwork.editing.text.stops import typed_stops
from pointwork.editing.values import typed_number, typed_time
from pointwork.formats.displib import sound_problem
from pointwork.formats.json_text import parse_json
from pointwork.formats.plan_file import plan_to_json
from pointwork.formats.project_file import project_from_json, project_to_json
from pointwork.formats.railml2.export.document import railml2_bytes
from pointwork.formats.reading import read_solvable
from pointwork.formats.reports.csv_table import pasted_rows, table_text
from pointwork.interlocking.derive import derive
from pointwork.interlocking.route_list import list_routes
from pointwork.interlocking.table import InterlockingTable
from pointwork.model.displib import DisplibProblem
from pointwork.running.single_run import fastest_run
from support import displib_problems, maps
from support.fuzzing import samples
from support.fuzzing.mutations import (
    in_bytes,
    in_csv,
    in_json,
    in_tabs,
    in_words,
    in_xml,
    in_yaml,
    in_zip,
    spoilt,
    zipped,
)
from support.projects import CASES, ROOT, case, project_of
from support.saved_files import PROJECT, SAVED, resumed
from support.timetables import LINE


class Reader(NamedTuple):
    sample: bytes
    in_structure: Callable  # how to spoil it
    read: Callable  # is given a path; a Project that it returns is then used

    def input(self, seed):
        return spoilt(self.sample, self.in_structure, Random(seed))

    def loads(self, data, folder):
        """False if `data` is refused with a message. Any other end is an exception."""
        (path := folder / "input").write_bytes(data)
        try:
            loaded = self.read(path)
        except InputError as error:
            message = str(error).replace(f"{path}: ", "")
            if len(message.split()) < 3:
                raise AssertionError(f"the refusal names no cause: {message!r}") from error
            return False
        if isinstance(loaded, Project):
            _use(loaded)
        return True


def _use(project):
    """What the window does after Open, and then Save and Open again. Nothing may be refused."""
    interlocking = derive(project)
    list_routes(project, interlocking)
    InterlockingTable(interlocking)
    review(project, interlocking)
    assert project_from_json(parse_json(project_to_json(project).encode())) == project


def _open(path):
    exchange.holds_timetable(path)
    opened = read_solvable(path)
    return pointwork.info(opened) if isinstance(opened, DisplibProblem) else opened.project


def _timetable(project):
    def read(path):
        exchange.holds_timetable(path)
        return timetable_files.import_timetable(project, path.read_bytes(), True).project

    return read


def _checked_against(problem):
    return lambda path: pointwork.check(problem, pointwork.load_plan(path))


def _run(train, path):
    with suppress(pointwork.StalledError):
        fastest_run(
            stock_files.chosen_type(train, None, str), stock_files.chosen_path(path, None, str)
        )


def _stock(path):
    _run(path, ROOT / "tests" / "running" / "hill.yaml")
    return Project(rolling_stock=stock_files.load_types(path, str))


def _running_path(path):
    _run("regional", path)


def _disturbances(path):
    return [str(event) for event in sound_disturbances(PROJECT, parse_json(path.read_bytes()))]


def _typed(sample, read, in_structure=in_words):
    return Reader(
        sample.encode(), in_structure, lambda path: read(path.read_bytes().decode(errors="replace"))
    )


def _rule(noun, *texts):
    kind, interlocking = RULE_KINDS[noun], derive(PROJECT)

    def read(text):
        cells = (text.split("\t") + [""] * len(texts))[: len(texts)]
        return typed_rules(PROJECT, interlocking, kind, cells)

    return _typed("\t".join(texts), read)


def _pbf(folder):
    """Not packed, so that a changed byte reaches the elements."""
    (source := folder / "map.osm").write_bytes(maps.station().xml())
    target = osmium.io.File(str(folder / "map.pbf"), "pbf,pbf_compression=none")
    with osmium.SimpleWriter(target, overwrite=True) as writer:
        for element in osmium.FileProcessor(source):
            writer.add(element)
    return (folder / "map.pbf").read_bytes()


def layout_reader(data):
    return Reader(data.lstrip(), in_json if data.lstrip().startswith(b"{") else in_xml, _open)


def _json(document, read=_open):
    return Reader(json.dumps(document).encode(), in_json, read)


def _kept(name, in_structure, read=_open):
    return Reader((ROOT / "tests" / name).read_bytes(), in_structure, read)


def _plan():
    project = project_of(case("overtake"))
    plan = plan_to_json(pointwork.solve(project, "fifo"))
    return Reader(plan.encode(), in_json, _checked_against(project))


def _solution():
    problem = sound_problem(displib_problems.meet())
    events = displib_problems.solution(25, *displib_problems.MEET_EVENTS)
    return _json(events, _checked_against(problem))


def _pasted_trains():
    columns = timetable.columns_for(PROJECT.trains)
    rows = [[c.heading for c in columns], *([c.text(t) for c in columns] for t in PROJECT.trains)]
    return _typed(
        table_text(rows, "\t"),
        lambda text: pasting.paste(PROJECT, pasted_rows(text), 0, 0),
        in_tabs,
    )


def _packed(pack):
    return Reader(pack((CASES / "meet.json").read_bytes()), in_bytes, _open)


# Each makes its Reader, and is given a folder to work in.
READERS = {
    "project": lambda _: Reader((SAVED / "project_1.json").read_bytes(), in_json, _open),
    "plain project": lambda _: _json(case("overtake")),
    "plan": lambda _: _plan(),
    "full plan": lambda _: _kept("formats/saved/plan_1.json", in_json, _checked_against(PROJECT)),
    "disturbances": lambda _: _kept("formats/saved/disturbances_1.json", in_json, _disturbances),
    "study results": lambda _: _kept("formats/saved/results_1.csv", in_csv, resumed),
    "DISPLIB problem": lambda _: _json(displib_problems.meet()),
    "DISPLIB solution": lambda _: _solution(),
    "railML 2": lambda _: _kept("formats/railml/halt.railml", in_xml),
    "own railML 2": lambda _: layout_reader(railml2_bytes(PROJECT)),
    "foreign railML 2": lambda _: layout_reader(samples.foreign(railml2_bytes(PROJECT))),
    "railML 2 crossing": lambda _: layout_reader(
        samples.foreign(railml2_bytes(project_of(case("diamond"))))
    ),
    "railML 3": lambda _: _kept("formats/railml/loop3.xml", in_xml),
    "OSM XML": lambda _: layout_reader(samples.crossed_station().xml()),
    "OSM PBF": lambda folder: Reader(_pbf(folder), in_bytes, _open),
    "Overpass": lambda _: layout_reader(maps.station().overpass()),
    "Overpass geometry": lambda _: layout_reader(samples.crossed_station().overpass(geometry=True)),
    "RailJSON": lambda _: _json(samples.railjson()),
    "GTFS": lambda _: Reader(samples.gtfs(), in_zip, _open),
    "CSV of trains": lambda _: Reader(
        timetable_files.timetable_bytes(PROJECT, ".csv"), in_csv, _timetable(PROJECT)
    ),
    "CSV of calls": lambda _: Reader(samples.CALLS.encode(), in_csv, _timetable(LINE)),
    "CSV grid": lambda _: Reader(samples.GRID.encode(), in_csv, _timetable(LINE)),
    "xlsx": lambda _: Reader(samples.workbook(), in_zip, _timetable(LINE)),
    "YAML stock": lambda _: _kept("running/push_pull.yaml", in_yaml, _stock),
    "RailJSON stock": lambda _: _json(samples.RAILJSON_STOCK, _stock),
    "running path": lambda _: _kept("running/hill.yaml", in_yaml, _running_path),
    "gzip": lambda _: _packed(lambda data: gzip.compress(data, mtime=0)),
    "bzip2": lambda _: _packed(bz2.compress),
    "xz": lambda _: _packed(lzma.compress),
    "zip": lambda _: _packed(lambda data: zipped({"meet.json": data})),
    "pasted trains": lambda _: _pasted_trains(),
    "pasted effort": lambda _: _typed("m/s\tN\n0\t200000\n10,5\t150000\n40\t50000", pasted_effort),
    "typed stops": lambda _: _typed(
        'Mjøndalen (1,5 min, arr 8:02, 0803, platform 1 or "2", reverse); Hill (30)',
        lambda text: typed_stops(text, PROJECT),
    ),
    "typed connection": lambda _: _rule("connection", "Local", "Out", "Mjøndalen", "60", "5", "90"),
    "typed speed limit": lambda _: _rule("speed limit", "W-V, V-A", "40", "8:00", "9.30 pm"),
    "typed number": lambda _: _typed("12,5 km/h", lambda text: typed_number(text, "km/h")),
    "typed time": lambda _: _typed("8:05:30.5 pm", typed_time),
    "distribution": lambda _: _typed(
        "lognormal:120:60", lambda text: distribution(text, 1, "delay").draw(Random(0))
    ),
}
