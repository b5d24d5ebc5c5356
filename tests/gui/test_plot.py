"""The commands `plot` and `report`."""

import csv
from datetime import timedelta

import openpyxl
import pytest
from lxml import etree, html
from PIL import Image
from PySide6.QtGui import QImage

from support.commands import command, written
from support.projects import CASES, case

pytestmark = pytest.mark.usefixtures("qapp")
MEET = CASES / "meet.json"


@pytest.fixture
def marked_up(tmp_path):
    """A project whose names look like markup and formulas."""
    data = case("meet") | {"name": "<i>Loop</i> & line"}
    data["trains"][0]["id"], data["trains"][1]["id"] = "<b>Up", "=1+1"
    for platform in data["platforms"]:
        platform["station"] = "<script>"
    return written(tmp_path, data)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], {"<b>Up", "=1+1", "<script>", "Distance (km)", "Time", "0:02:00", "planned"}),
        (
            ["--swap-axes", "--corridor", "E", "W"],
            {"<b>Up", "<script>", "Distance (km)", "reserved"},
        ),
        (["--kind", "layout", "--at", "0:01"], {"<b>Up", "<script>", "occupied"}),
        (["--kind", "occupation"], {"<b>Up", "tc1", "Track circuit", "occupied"}),
        (["--kind", "occupation", "--rows", "platforms"], {"<script> 1", "Platform"}),
        (["--kind", "speed"], {"<b>Up, W to E", "Speed (km/h)", "slowing down"}),
    ],
)
def test_svg_has_title_legend_axes_and_names_as_plain_text(marked_up, tmp_path, options, words):
    assert (
        command("plot", marked_up, "--method", "fifo", "-o", tmp_path / "d.svg", *options).status
        == 0
    )
    texts = {element.text.strip() for element in etree.parse(tmp_path / "d.svg").iter("{*}text")}
    assert texts >= words | {"<i>Loop</i> & line"}


def test_png_and_pdf_from_a_saved_plan(tmp_path):
    command("solve", MEET, "--method", "fifo", "-o", tmp_path / "plan.json")
    for name in "d.png", "d.pdf":
        assert command("plot", MEET, tmp_path / "plan.json", "-o", tmp_path / name).status == 0
    image = QImage(str(tmp_path / "d.png"))
    assert "#0072b2" in {
        image.pixelColor(x, image.height() // 3).name() for x in range(image.width())
    }
    assert b"/Font" in (tmp_path / "d.pdf").read_bytes()


def test_a_plan_for_another_project_is_not_drawn(tmp_path):
    command("solve", CASES / "following.json", "--method", "fifo", "-o", tmp_path / "plan.json")
    outcome = command("plot", MEET, tmp_path / "plan.json", "-o", tmp_path / "d.png")
    assert (outcome.status, (tmp_path / "d.png").exists()) == (1, False)
    assert "does not fit" in outcome.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--train", "Upp"], 'Did you mean "Up"'),
        (["--corridor", "W", "M1"], "no route joins"),
        (["--at", "x"], "not a time"),
    ],
)
def test_bad_options_are_named(tmp_path, options, words):
    outcome = command("plot", MEET, "--method", "fifo", "-o", tmp_path / "d.png", *options)
    assert outcome.status == 2
    assert words in outcome.err


def test_the_animation_moves(tmp_path):
    assert command("plot", MEET, "--method", "fifo", "-o", tmp_path / "a.webp").status == 0
    with Image.open(tmp_path / "a.webp") as animation:
        gold_x = []
        for frame in 20, 40:
            animation.seek(frame)
            image = animation.convert("RGB")
            pixels = (
                (x, image.getpixel((x, y)))
                for x in range(image.width)
                for y in range(100, image.height - 40)
            )
            gold_x.append(max(x for x, (r, g, b) in pixels if r > 220 and 160 < g < 200 and b < 40))
        assert (animation.n_frames, gold_x[0] < gold_x[1]) == (200, True)


def test_spreadsheets_hold_names_as_text_and_figures_as_numbers(marked_up, tmp_path):
    for name in "r.xlsx", "r.csv":
        assert command("report", marked_up, "--method", "fifo", "-o", tmp_path / name).status == 0
    name, _, _, ready, *_, delay, _, _, _, _ = openpyxl.load_workbook(tmp_path / "r.xlsx")[
        "Trains"
    ][3]
    assert (name.value, name.data_type, ready.value, delay.value) == (
        "=1+1",
        "s",
        timedelta(seconds=20),
        151.67,
    )
    with (tmp_path / "r.csv").open(encoding="utf-8-sig") as file:
        row = list(csv.DictReader(file))[1]
    assert (row["Train"], row["Ready"], row["Delay (s)"]) == ("'=1+1", "0:00:20", "151.67")


def test_the_report_is_one_file_with_no_markup_from_names(marked_up, tmp_path):
    assert command("report", marked_up, "-o", tmp_path / "r.html").status == 0
    page = html.parse(tmp_path / "r.html")
    assert page.xpath("//script | //b | //i | //*[@src or @href]") == []
    assert len(page.xpath("//svg")) == 5
    assert page.xpath("//h1/text()") == ["<i>Loop</i> & line"]
    assert {"<b>Up", "26.7", "151.7", "125.0"} <= set(page.xpath("//td/text()"))


def test_a_study_writes_a_report_with_its_figures(marked_up, tmp_path):
    path = tmp_path / "study.html"
    options = "--runs", 4, "--method", "fifo", "--jobs", 1, "--json", "--report"
    mean = command("study", marked_up, *options, path).json["mean_objective"]["fifo"]
    page = html.fromstring(path.read_bytes())
    assert page.xpath("//tr[td='Mean objective']/td[2]/text()")[0].startswith(f"{mean:.1f} (")
    assert page.xpath("//td[.='Delay of <b>Up (s)']")
    assert (len(page.xpath("//svg")), page.xpath("//script | //b")) == (4, [])
    assert "End the name with .html" in command("study", MEET, *options, tmp_path / "a.pdf").err
