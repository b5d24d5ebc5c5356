"""The examples in the manual work."""

import json
import re

import pointwork
from support.projects import ROOT, project_of


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_example_project_is_solved():
    project = project_of(json.loads(blocks("files.md", "json")[0]))
    # It leaves the halt at 8:03:30, and needs 90 s for 2 km at 80 km/h.
    assert pointwork.solve(project, "fifo").trains[0].exit_s == 8 * 3600 + 210 + 90


def test_the_study_example_runs(capsys):
    exec(blocks("studies.md", "python")[0], {})
    assert "draws=20" in capsys.readouterr().out


def test_the_python_example_runs(capsys):
    exec(blocks("commands.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("optimal")
