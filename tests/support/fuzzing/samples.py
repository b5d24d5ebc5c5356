"""Sound files to spoil, where the other tests keep none that is rich enough."""

import io
from datetime import time

import openpyxl
from lxml import etree

from pointwork.formats.railml2.extension import NAMESPACE
from support.fuzzing.mutations import members_of, zipped
from support.maps import station
from support.small_feed import LINE, tables

SHEET, _LINKS = "xl/worksheets/sheet1.xml", "xl/_rels/workbook.xml.rels"
CURVE = {"speeds": [0, 10, 40], "max_efforts": [2e5, 2e5, 5e4]}
RAILJSON_STOCK = {
    "railjson_version": "3.3",
    "name": "unit",
    "mass": 200_000,
    "length": 90,
    "max_speed": 40,
    "inertia_coefficient": 1.1,
    "const_gamma": 0.6,
    "rolling_resistance": {"type": "davis", "A": 2000, "B": 30, "C": 6},
    "effort_curves": {
        "default_mode": "ac",
        "modes": {"ac": {"curves": [], "default_curve": CURVE}},
    },
}
CALLS = """Train,Station,Arrival,Departure,Platform,Length (m)
Up,W,,8:00,,120
Up,Köln Süd,8:02,8:03,Süd 1,
Up,Midway,8:05,8:06:30,1,
Up,E,8:10,,,
Down,E,,23:55,,80
Down,Midway,23:59,0:01,2,
Down,W,0:06,,,
"""
GRID = """Station,,Up,Later
W,dep,8:00,9:00
Köln Süd,dep,8:03,|
Midway,arr,8:05,9:04
Midway,dep,8:06,9:05
E,arr,8:10,9:09
"""


def railjson():
    def end(word):
        return {"track": word[0], "endpoint": "END" if word[1] == "1" else "BEGIN"}

    def switch(name, kind, **ports):
        return {"id": name, "switch_type": kind, "ports": {k: end(w) for k, w in ports.items()}}

    def at(track, position, **more):
        return {"id": f"{track}{position}", "track": track, "position": position, **more}

    tracks = [
        {"id": name, "length": 1000, "geo": {"coordinates": [[i / 99, 50], [(i + 1) / 99, 50]]}}
        for i, name in enumerate("abcdefg")
    ]
    tracks[0]["slopes"] = [{"gradient": 7, "begin": 100, "end": 900}]
    tracks[1]["curves"] = [{"radius": -600, "begin": 0, "end": 500}]
    main = [{"settings": {"Nf": "true"}}]
    ranges = [{"track": "a", "begin": 0, "end": 600, "applicable_directions": "BOTH"}]
    return {
        "version": "3.4.12",
        "track_sections": tracks,
        "switches": [
            switch("P", "point_switch", A="a1", B1="b0", B2="c0"),
            switch("X", "crossing", A1="b1", B1="d0", A2="c1", B2="e0"),
            switch("L", "own", A="d1", B="f0"),
        ],
        "extended_switch_types": [{"id": "own", "groups": {"on": [{"src": "A", "dst": "B"}]}}],
        "track_section_links": [{"src": end("e1"), "dst": end("g1"), "navigability": "BOTH"}],
        "buffer_stops": [at("a", 0), at("f", 990)],
        "detectors": [at("a", 820), at("b", 180)],
        "signals": [at("a", 800, direction="START_TO_STOP", logical_signals=main)],
        "speed_sections": [{"id": "slow", "speed_limit": 25, "track_ranges": ranges}],
        "operational_points": [{"id": "1", "name": "Halt", "parts": [at("b", 500), at("c", 500)]}],
    }


def gtfs():
    trips = {
        "local": "A 8:00 0, B 8:04/8:05 4.2, C - 8.3, D 8:12 12.5",
        "back": "D 23:50, B 23:58, A 24:03",
        "branch": "A 9:00, B 9:04, E 9:10",
    }
    content = tables(
        trips,
        LINE | {"E": (7, 4)},
        calendar_dates="service_id,date,exception_type\nweek,20250106,2\nweek,20250111,1\n",
        frequencies="trip_id,start_time,end_time,headway_secs\nbranch,9:00:00,9:30:00,900\n",
        feed_info="feed_publisher_name,feed_publisher_url\nValley,https://valley.example\n",
    )
    content["stops"] = content["stops"].replace("stop_lon", "stop_lon,parent_station")
    content["stops"] += "A1,A,1,1,A\n"
    content["stop_times"] = content["stop_times"].replace("24:03:00,A", "24:03:00,A1")
    return zipped_feed(content)


def zipped_feed(content):
    return zipped({f"{name}.txt": text.encode() for name, text in content.items()})


def workbook():
    """CALLS, with cells of text, of numbers and of times."""
    book = openpyxl.Workbook()
    for line in CALLS.splitlines():
        book.active.append(
            time(*map(int, cell.split(":")))
            if ":" in cell
            else int(cell)
            if cell.isdigit()
            else cell
            for cell in line.split(",")
        )
    book.active.merge_cells("A2:A3")
    book.save(data := io.BytesIO())
    members = members_of(data.getvalue())
    # Excel keeps texts in a list of their own.
    members[SHEET] = members[SHEET].replace(b'"inlineStr"><is><t>Up</t></is>', b'"s"><v>0</v>')
    members["xl/texts.xml"] = b"<sst><si><r><t>U</t></r><r><t>p</t></r></si></sst>"
    link = b'<Relationship Type="/sharedStrings" Target="texts.xml" Id="t"/></Rel'
    members[_LINKS] = members[_LINKS].replace(b"</Rel", link)
    return zipped({k: v for k, v in members.items() if "theme" not in k and "docProps" not in k})


def foreign(railml):
    """Our own export without its extension, so that it is read as another program's would be."""
    root = etree.fromstring(railml)
    own = f"{{{NAMESPACE}}}*"
    etree.strip_elements(root, own)
    etree.strip_attributes(root, own)
    return etree.tostring(root)


def crossed_station():
    drawn = station()
    drawn.rail((1100, 12), (1200, 0), (1300, -16), tags="maxspeed:forward=40_mph oneway=yes")
    drawn.rail((-200, 20), (0, 0), (200, -20))
    drawn.rail((-200, 0), (0, 0))
    drawn.node((0, 0), "railway=switch railway:switch=single_slip railway:turnout_side=left")
    drawn.node((910, 10), "public_transport=stop_position train=yes name=Süd local_ref=2")
    return drawn
