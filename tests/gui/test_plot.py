import pytest
from lxml import etree
from PySide6.QtGui import QImage

from support.commands import command, written
from support.projects import CASES, case

pytestmark = pytest.mark.usefixtures("qapp")
MEET = CASES / "meet.json"


def test_svg_keeps_names_as_plain_text(tmp_path):
    data = case("meet") | {"name": "<i>Loop</i> & line"}
    data["trains"][0]["id"] = "<b>Up"
    assert (
        command(
            "plot", written(tmp_path, data), "--method", "fifo", "-o", tmp_path / "d.svg"
        ).status
        == 0
    )
    texts = {element.text.strip() for element in etree.parse(tmp_path / "d.svg").iter("{*}text")}
    assert texts >= {"<b>Up", "Down", "Midway", "Distance (km)", "0:02:00", "<i>Loop</i> & line"}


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
