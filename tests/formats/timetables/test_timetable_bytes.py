"""Encodings, separators and workbooks, and files that are no timetable."""

import gzip
import io
import random
import zipfile
from datetime import datetime, time, timedelta

import pytest
from msgspec.structs import replace

from pointwork import InputError
from pointwork.timetable_files import import_timetable, is_timetable
from support.projects import CASES, real_file
from support.timetables import LINE, clock, opened, said, trains, workbook

TEXT = 'Zug;Von;Nach;Abfahrt;Länge\n"Rhône; ""1""";Köln Süd;E;8:05;"80,5"\n'
HEAD = ["Train", "From", "To", "Entry"]
SHEET = "xl/worksheets/sheet1.xml"


def gist(data):
    return [(t.id, t.from_, t.entry, t.length_m) for t in trains(data)]


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return data.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as file:
        return {name: file.read(name) for name in file.namelist()}


def rewritten(data, old, new, part=SHEET):
    parts = parts_of(data)
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "cp1252",
        "cp850",
        "mac_roman",
    ],
)
def test_encodings(encoding):
    data = TEXT.encode(encoding)
    assert gist(data) == [('Rhône; "1"', "Köln Süd", 29100, 80.5)]
    assert ("not UTF-8" in said(data)) == (not encoding.startswith("utf"))


@pytest.mark.parametrize(
    ("station", "encoding"), [("Łódź Żabieniec", "cp1250"), ("Тверь", "cp1251"), ("東京", "cp932")]
)
def test_the_projects_names_settle_the_code_page(station, encoding):
    project = replace(LINE, platforms=(replace(LINE.platforms[0], station=station),))
    data = f"From,To,Entry\n{station},E,8:00".encode(encoding)
    assert trains(data, project)[0].from_ == station


def test_a_code_page_is_found_from_the_text_alone():
    name = "Скорый поезд из Москвы в Петербург, ежедневно кроме воскресенья"
    assert trains(f"Train;From;To;Entry\n{name};W;E;8:00".encode("cp1251"))[0].id == name


@pytest.mark.parametrize(
    "text",
    [
        *(f"Train{s}From{s}To{s}Entry\r\n007{s}W{s}E{s}8:05" for s in ",;\t|"),
        "sep=~\nTrain~From~To~Entry\n007~W~E~8:05",
        "Plan, May, 2025, v2, final\rTrain;From;To;Entry\r007;W;E;8,05\r\x1a",
        ' Train , "From" ,To\xa0,\u200bEntry,\n"=""007""", W\xa0, "E" ,8:05,',
        '"Train,From,To,Entry"\n"007,W,E,8:05"',
        "| Train | From | To | Entry |\n|---|---|---|---|\n| 007 | W | E | 8:05 |",
    ],
)
def test_separators(text):
    assert gist(text) == [("007", "W", 29100, 150)]


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        ([time(8, 5, 30, 250000), timedelta(hours=25, minutes=10)], [29130.25, 90600]),
        ([datetime(2025, 5, 1, 23, 50), datetime(2025, 5, 2, 0, 10)], [85800, 87000]),
        ([485 / 1440, 0.5], [29100, 43200]),
        ([8.05, 8.1, 9], [29100, 29400, 32400]),
    ],
)
def test_excel_times(cells, seconds):
    data = workbook(HEAD, *([i, "W", "E", cell] for i, cell in enumerate(cells)))
    assert [(t.id, t.entry) for t in trains(data)] == [(str(i), s) for i, s in enumerate(seconds)]


def test_a_format_that_pads_with_zeros_is_followed():
    def pad(sheet):
        sheet["A2"].number_format, sheet["D2"].number_format = "000", "0000"

    assert gist(workbook(HEAD, [7, "W", "E", 805], change=pad)) == [("007", "W", 29100, 150)]


def test_merged_cells_and_several_sheets():
    def change(sheet):
        for cells in "A1:XFD1", "A2:A3", "B2:B3", "C2:D2", "A4:A5":
            sheet.merged_cells.add(cells)
        for name in "Notes", "Back", "Old":
            other = sheet.parent.create_sheet(name)
            for row in (
                [["Ask about Sundays"]] if name == "Notes" else [HEAD, [name, "E", "W", "9:00"]]
            ):
                other.append(row)
        other.sheet_state = "hidden"

    data = workbook(
        ["Timetable"],
        ["Train", "Station", "Time"],
        [None, None, "Arr", "Dep"],
        ["A", "W", None, time(8)],
        [None, "E", time(8, 9)],
        change=change,
    )
    assert [(t.id, t.to, t.exit) for t in trains(data)] == [
        ("A", "E", clock(8, 9)),
        ("Back", "W", None),
    ]
    assert 'Hidden sheets are left out: "Old"' in said(data)
    assert 'no timetable are left out: "Notes"' in said(data)


def test_a_formula_counts_by_its_saved_value():
    data = workbook([*HEAD, "Note"], ["A", "W", "E", "=3/8", "=1/0"])
    with pytest.raises(InputError, match="row 2, Entry: its formula has no saved value"):
        opened(data)
    assert trains(rewritten(data, b"3/8</f><v></v>", b"3/8</f><v>0.375</v>"))[0].entry == 32400


def test_shared_strings_with_runs_and_cells_without_addresses():
    parts = parts_of(workbook(HEAD))
    words = [*HEAD, "W", "E", "8:05"]
    strings = "".join(f"<si><t>{word}</t></si>" for word in words)
    strings += "<si><r><t>I</t></r><r><t>_x0043_</t></r><rPh><t>x</t></rPh></si>"
    rows = ("".join(f'<c t="s"><v>{i}</v></c>' for i in row) for row in (range(4), (7, 4, 5, 6)))
    parts[SHEET] = (
        f"<worksheet><sheetData><row>{'</row><row>'.join(rows)}</row></sheetData></worksheet>"
    )
    parts["xl/sharedStrings.xml"] = f"<sst>{strings}</sst>"
    parts["xl/_rels/workbook.xml.rels"] = (
        '<Relationships><Relationship Id="rId1" Type="x/worksheet" Target="worksheets/sheet1.xml"/>'
        '<Relationship Id="s" Type="x/sharedStrings" Target="sharedStrings.xml"/></Relationships>'
    )
    assert gist(zipped(parts)) == [("IC", "W", 29100, 150)]


BOOK = workbook(HEAD, ["A", "W", "E", time(8)])
ENTITY = b'<!DOCTYPE worksheet [<!ENTITY a "b">]><worksheet'
REFUSED = {
    r"\(\.xls\).*save it as": lambda: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600),
    r"\(\.ods\).*save it as": lambda: zipped(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": "<a/>"}
    ),
    "damaged: it is cut short": lambda: BOOK[:-200],
    "entities are never expanded": lambda: rewritten(BOOK, b"<worksheet", ENTITY),
    "100 MB when unpacked": lambda: zipped(parts_of(BOOK) | {SHEET: bytes(101 * 2**20)}),
    "30 MB": lambda: b"From,To,Entry\n" + b"W,E,8:00\n" * 3_500_000,
    "200,000 rows": lambda: b"From,To,Entry\n" + b"W\n" * 200_001,
    "row 2, Entry: the cell shows the error #REF!": lambda: workbook(
        HEAD, ["A", "W", "E", "#REF!"]
    ),
    "row 2, Train: the cell holds a date": lambda: workbook(HEAD, [time(1), "W", "E", "8:00"]),
    "row 2, Train: .* control character": lambda: b"Train,From,To,Entry\nA\x1b,W,E,8:00",
    "row 2: a cell has no end": lambda: b'Train,From,To,Entry\n"A,W,E,8:00\nB,W,E,9:00',
    "row 3: a character is not UTF-8": lambda: TEXT.encode() + b"\xe9;W;E;9:00",
}


@pytest.mark.parametrize("words", REFUSED)
def test_refusals(words):
    with pytest.raises(InputError, match=words):
        opened(REFUSED[words]())


def test_other_formats_are_not_claimed():
    others = [
        *(b"", b"Dear all, see below", b'["Train","From","To"]', b"<a>Train,From,To,Entry</a>"),
        (CASES / "meet.json").read_text(encoding="utf-8").encode("utf-16"),
        gzip.compress(TEXT.encode()),
        zipped({"stop_times.txt": TEXT}),
        zipped({"word/document.xml": "<a/>"}),
        b"\0\0\0\x0d\n\tOSMHeader\x18,From,To,Entry",
    ]
    assert [is_timetable(data) for data in others] == [False] * len(others)
    for data in others:
        with pytest.raises(InputError):
            import_timetable(LINE, data, True)


@pytest.mark.parametrize(
    "name",
    ["osm/de_neuss.osm.pbf", "gtfs/caltrain-2017-07-24.zip", "dynamics/paths/realworld.yaml"],
)
def test_real_files_of_other_formats_are_not_claimed(name):
    assert not is_timetable(real_file(name).read_bytes())


def test_a_damaged_file_is_read_or_refused():
    chance, outcomes = random.Random(1), set()
    for _ in range(300):
        data = bytearray(chance.choice([BOOK, TEXT.encode()]))
        data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            outcomes.add(len(import_timetable(LINE, bytes(data), True).project.trains))
        except InputError:
            outcomes.add("refused")
    assert {1, "refused"} <= outcomes
