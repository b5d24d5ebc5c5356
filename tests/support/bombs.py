"""Files that would take all the memory or time, each read by a process that is allowed little.

Run as a program, this prints what became of each, as JSON. For Linux.
"""

import bz2
import gzip
import json
import lzma
import os
import resource
import sys
import tempfile
from pathlib import Path

import pointwork
from pointwork.analysis.control.disturbances import sound_disturbances
from pointwork.editing import pasting
from pointwork.editing.text.stock import pasted_effort
from pointwork.formats.json_text import parse_json
from pointwork.formats.reports.csv_table import pasted_rows
from support.fuzzing import samples
from support.fuzzing.mutations import members_of, zipped
from support.fuzzing.samples import SHEET
from support.projects import case, layout, train
from support.saved_files import PROJECT, SAVED, resumed
from support.small_feed import tables
from support.timetables import LINE

MB = 2**20
MOST_BYTES = 1024 * MB
MOST_S = 30  # of processor time, for one bomb

DEEP = b"[" * MB
LAUGHS = b'<!ENTITY e0 "ha">' + b"".join(
    b'<!ENTITY e%d "%s">' % (i + 1, b"&e%d;" % i * 10) for i in range(10)
)
ALIASES = b"a0: &a0 x\n" + b"".join(
    b"a%d: &a%d [%s]\n" % (i + 1, i + 1, b"*a%d, " % i * 10) for i in range(10)
)
FAR_CELL = b'<row><c r="XFD1"><v>1</v></c></row>'


def opened(path):
    """A project that opens is judged by its problems."""
    return "\n".join(problem.message for problem in pointwork.info(pointwork.load(path)).problems)


def imported(path):
    pointwork.import_timetable(LINE, path)


def disturbed(path):
    sound_disturbances(PROJECT, parse_json(path.read_bytes()))


def pasted(path):
    project = pasting.paste(LINE, pasted_rows(path.read_text(encoding="utf-8")), 0, 0)
    return f"{len(project.trains)} trains"


def grown(path):
    os.truncate(path, 8192 * MB)
    return opened(path)


def starved(path):
    in_use = int(Path("/proc/self/statm").read_bytes().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (in_use + 50 * MB,) * 2)
    return opened(path)


def claiming(data, member, size):
    """A zip whose directory gives that size for a member."""
    at = data.rindex(member.encode()) - 22
    return data[:at] + size.to_bytes(4, "little") + data[at + 4 :]


def patched(archive, member, old, new):
    members = members_of(archive)
    assert old in members[member]
    return zipped(members | {member: members[member].replace(old, new, 1)})


def with_trains(trains, **settings):
    return json.dumps(case("meet") | {"trains": trains, "settings": settings}).encode()


def arriving(name, **more):
    return train(name, "W", "Midway", **more)


def leaving(name, **more):
    return train(name, "Midway", "E", **more)


def pool(count, given, taken):
    givers = [arriving(f"in{i}", gives_stock="pool", units=given) for i in range(count)]
    return with_trains([*givers, leaving("out", takes_stock="pool", units=taken)])


def line(count, **more):
    nodes = {f"node{i}": (i, 0) for i in range(count + 1)}
    data = layout(nodes, {f"node{i}-node{i + 1}": 100 for i in range(count)})
    return json.dumps(data | more).encode()


def star(count):
    ends = {f"end{i}": (i, 100) for i in range(count)}
    return json.dumps(layout({"hub": (0, 0)} | ends, {f"hub-{end}": 9 for end in ends})).encode()


def orders(count):
    up, down = {"first": "Up", "second": "Down"}, {"first": "Down", "second": "Up"}
    apart = [up | {"edge": "W-A"}, down | {"edge": "B-E"}] * (count // 2)
    return json.dumps(case("meet") | {"orders": [*apart, down]}).encode()


def pbf(raw_size, blocks):
    """The size is a varint. Nothing here would unpack."""
    blob = b"\x10" + raw_size + b"\x1a\x01x"
    header = b"\x0a\x09OSMHeader\x18" + bytes([len(blob)])
    return (len(header).to_bytes(4) + header + blob) * blocks


def results(cell):
    return (SAVED / "results_1.csv").read_bytes().replace(b",{},", b',"%s",' % cell)


def stock(points):
    curve = {"speeds": [i / 1000 for i in range(points)], "max_efforts": [1000] * points}
    return json.dumps(samples.RAILJSON_STOCK | {"effort_curves": None, "effort_curve": curve})


def feed(places):
    """One trip, which takes a minute from each place to the next."""
    calls = ", ".join(f"{name} {i // 60}:{i % 60:02}" for i, name in enumerate(places))
    return samples.zipped_feed(tables({"t": calls}, places))


def grown_feed(path):
    (folder := path.with_name("feed")).mkdir()
    for name, data in members_of(path.read_bytes()).items():
        (folder / name).write_bytes(data)
    os.truncate(folder / "stop_times.txt", 8192 * MB)
    return opened(folder)


def railway(nodes, ways):
    """The nodes lie on a parabola, so that no two tracks have one direction."""
    node = '<node id="{}" lat="{:.7f}" lon="{:.7f}"/>'
    parts = [node.format(i + 1, (i / nodes) ** 2, i / nodes) for i in range(nodes)]
    for i, way in enumerate(ways):
        refs = "".join(f'<nd ref="{ref + 1}"/>' for ref in way)
        parts.append(f'<way id="{i + 1}">{refs}<tag k="railway" v="rail"/></way>')
    return f'<osm version="0.6">{"".join(parts)}</osm>'.encode()


def fleet(trains, vehicles, points=1):
    effort = [[i / 10, 1000] for i in range(points)]
    unit = {"id": "u", "vehicle_type": "multiple unit", "length": 20, "mass": 40}
    formations = [{"id": f"t{i}", "formation": ["u"] * vehicles} for i in range(trains)]
    data = {"trains": formations, "vehicles": [unit | {"tractive_effort": effort}]}
    return "".join(f"{key}: {json.dumps(value)}\n" for key, value in data.items()).encode()


load_stock = pointwork.load_rolling_stock

# Each has a reader, its input, and words of the answer.
BOMBS = {
    "large file": (grown, lambda: b"{", "200 MB"),
    "too little memory": (starved, lambda: gzip.compress(b" " * MB) * 190, "not enough memory"),
    "gzip": (opened, lambda: gzip.compress(bytes(MB)) * 4096, "200 MB"),
    "bzip2": (opened, lambda: bz2.compress(bytes(MB)) * 4096, "200 MB"),
    "xz": (opened, lambda: lzma.compress(bytes(MB), preset=0) * 4096, "200 MB"),
    "gzip in gzip": (opened, lambda: gzip.compress(gzip.compress(bytes(MB)) * 4096), "twice"),
    "gzip parts": (opened, lambda: gzip.compress(b"") * 100_001, "100,000 parts"),
    "zip": (opened, lambda: claiming(zipped({"a.json": b""}), "a.json", 2000 * MB), "200 MB"),
    "false zip": (opened, lambda: claiming(zipped({"a.json": DEEP}), "a.json", 9), "damaged"),
    "deep JSON": (opened, lambda: DEEP, "100 levels"),
    "deep UTF-16": (opened, lambda: DEEP.decode().encode("utf-16"), "100 levels"),
    "JSON values": (opened, lambda: b"[" + b"[]," * 20_000_000 + b"0]", "10,000,000 values"),
    "long number": (opened, lambda: b'{"version": ' + b"9" * MB + b"}", "endless number"),
    "deep plan": (pointwork.load_plan, lambda: DEEP, "100 levels"),
    "deep disturbances": (disturbed, lambda: DEEP, "100 levels"),
    "deep results": (resumed, lambda: results(DEEP), "line 3 is damaged"),
    "deep railML": (opened, lambda: b"<railml>" + b"<a>" * MB, "more than 256 deep"),
    "railML elements": (opened, lambda: b"<railml>" + b"<a/>" * 10**7, "3,000,000 elements"),
    "railML entities": (
        opened,
        lambda: b'<!DOCTYPE railml [%s]><railml a="&e10;"/>' % LAUGHS,
        "declares entities",
    ),
    "deep map": (opened, lambda: b"<osm>" + b"<a>" * MB, "more than 100 deep"),
    "map entities": (
        opened,
        lambda: b'<!DOCTYPE osm [%s]><osm a="&e10;"/>' % LAUGHS,
        "declares entities",
    ),
    "PBF size": (opened, lambda: pbf(b"\x80\x80\x80\x08", 300), "200 MB"),
    "PBF blocks": (opened, lambda: pbf(b"\x01", 50_001), "50,000 blocks"),
    "map segments": (opened, lambda: railway(1002, [range(1002)] * 500), "500,000 segments"),
    "map star": (opened, lambda: railway(66, [(0, i) for i in range(1, 66)]), "may have 64"),
    "large YAML": (load_stock, lambda: b"vehicles: \n" + b" " * 10 * MB, "10 MB"),
    "deep YAML": (load_stock, lambda: b"vehicles: " + b"[\n" * MB, "more than 50 deep"),
    "YAML aliases": (load_stock, lambda: ALIASES + b"vehicles: *a10", "500,000 values"),
    "effort curve": (load_stock, lambda: stock(10_001).encode(), "10,000 points"),
    "trains of stock": (load_stock, lambda: fleet(1001, 1), "has 1,001. Give at most 1,000"),
    "vehicles": (load_stock, lambda: fleet(1, 1001), "has 1,001. Give at most 1,000"),
    "effort in all": (load_stock, lambda: fleet(1000, 1, 10_000), "too many points"),
    "large CSV": (imported, lambda: b"Train,From,To\n" + b" " * 30 * MB, "30 MB"),
    "CSV rows": (imported, lambda: b"Train,From,To\n" + b"a\n" * 5 * MB, "200,000 rows"),
    "CSV cells": (imported, lambda: b"Train,From,To\n" + b"a," * 5 * MB, "3,000,000 cells"),
    "xlsx size": (imported, lambda: claiming(samples.workbook(), SHEET, 2000 * MB), "100 MB"),
    "xlsx tags": (
        imported,
        lambda: patched(samples.workbook(), SHEET, b"<row", b"<a/>" * 8_000_000 + b"<row"),
        "8,000,000 XML tags",
    ),
    "xlsx cells": (
        imported,
        lambda: patched(samples.workbook(), SHEET, b"<row", FAR_CELL * 100_000 + b"<row"),
        "3,000,000 cells",
    ),
    "xlsx entities": (
        imported,
        lambda: patched(samples.workbook(), SHEET, b"<work", b"<!DOCTYPE a [%s]><work" % LAUGHS),
        "entities are never expanded",
    ),
    "GTFS table": (opened, lambda: claiming(samples.gtfs(), "stops.txt", 2000 * MB), "200 MB"),
    "GTFS line": (
        opened,
        lambda: patched(samples.gtfs(), "stops.txt", b"A,A", b"A" * MB),
        "line is too long",
    ),
    "GTFS frequencies": (
        opened,
        lambda: patched(samples.gtfs(), "frequencies.txt", b"9:30:00,900", b"999:00:00,1"),
        "500,000 calls",
    ),
    "GTFS stop times": (grown_feed, samples.gtfs, "4096 MB"),
    "GTFS stations": (
        opened,
        lambda: feed({f"s{i}": (0, 2 * i) for i in range(2001)}),
        "2,000 stations",
    ),
    "GTFS blocks": (
        opened,
        lambda: feed({f"s{i}": (i % 2 * 9000, i * 9) for i in range(400)}),
        "200,000 block",
    ),
    "unknown nodes": (
        opened,
        lambda: line(5000).replace(b'"to": "node', b'"to": "nod'),
        "and 4988 more",
    ),
    "unknown edges in rules": (
        opened,
        lambda: line(
            2000, closures=[{"edge": f"node{i}-nod", "from": 0, "until": 1} for i in range(2000)]
        ),
        'closure "2000": there is no edge "node1999-nod"',
    ),
    "edges at a node": (opened, lambda: star(2000), "256 edges"),
    "opposite orders": (opened, lambda: orders(20_000), "Both hold only if"),
    "optional parts": (
        opened,
        lambda: with_trains(
            [arriving("in")]
            + [leaving(f"out{i}", formed_from=["in"], cancel_penalty=1) for i in range(40)]
        ),
        "more than 10 trains",
    ),
    "pool": (opened, lambda: pool(1000, 1, 3), "250,000 ways"),
    "pool that never adds up": (opened, lambda: pool(1000, 2, 7), "make up its units (7)"),
    "periods": (
        opened,
        lambda: with_trains(
            [train(f"t{i}", "W", "E") for i in range(1001)], period_s=9, periods=100
        ),
        "100,000 trains",
    ),
    "pasted rows": (pasted, lambda: b"a\tW\n" * MB, "10,000 rows"),
    "most pasted rows": (
        pasted,
        lambda: b"".join(b"train %d\tW\n" % i for i in range(10_000)),
        "10000 trains",
    ),
    "pasted quote": (pasted, lambda: b'a\t"' + b"W" * MB, "Close its quote"),
    "pasted effort": (
        lambda path: pasted_effort(path.read_text(encoding="utf-8")),
        lambda: b"".join(b"%f\t1\n" % (i / 100) for i in range(10_001)),
        "10,000 rows",
    ),
}


def answer(name, path):
    read, make, _ = BOMBS[name]
    path.write_bytes(make())
    try:
        return str(read(path))
    except pointwork.InputError as error:
        return str(error)
    except Exception as error:
        return f"It raised {type(error).__name__}."


def answer_apart(name, folder):
    """The caps are set before the input is even made."""
    told = folder / "answer"
    told.write_bytes(b"Its process was killed.")
    if not (child := os.fork()):
        try:
            resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
            resource.setrlimit(resource.RLIMIT_CPU, (MOST_S, MOST_S))
            told.write_bytes(answer(name, folder / "input").encode())
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    return told.read_bytes().decode()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        json.dump({name: answer_apart(name, Path(scratch)) for name in BOMBS}, sys.stdout)
