"""`report`, where it needs no Qt."""

import openpyxl
import pytest

from support.commands import command, written
from support.projects import case


@pytest.mark.parametrize("dynamics", [False, True])
def test_the_workbook_has_an_energy_sheet_with_dynamics(tmp_path, dynamics):
    path = written(tmp_path, case("meet") | {"settings": {"dynamics": dynamics}})
    assert command("report", path, "--method", "fifo", "-o", tmp_path / "r.xlsx").status == 0
    assert ("Energy" in openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames) == dynamics
