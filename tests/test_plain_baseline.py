"""The benchmarks' baseline solves the same problem as Pointwork does."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


def run_plain(path):
    command = [sys.executable, ROOT / "benchmarks" / "plain_milp.py", path]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.parametrize("name", [name for name in EXPECTED if not name.startswith("station")])
def test_the_plain_formulation_gives_the_expected_optimum(name):
    result, optimum = (
        json.loads(run_plain(CASES / f"{name}.json").stdout),
        EXPECTED[name]["optimal"],
    )
    assert result["status"] == ("infeasible" if optimum is None else "optimal")
    assert result["objective"] == pytest.approx(optimum, abs=0.01)


def test_the_plain_formulation_refuses_operating_rules():
    result = run_plain(ROOT / "sample_layouts" / "terminus.json")
    assert result.returncode == 1
    assert "base rules only" in result.stderr
