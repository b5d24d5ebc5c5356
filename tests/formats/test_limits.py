"""The limits that docs/files.md states hold, with little memory and time."""

import json
import os
import re
import subprocess
import sys

import pytest

from support.projects import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are those of Linux")


def test_bombs_are_refused_by_name_within_the_caps():
    from support.bombs import BOMBS

    # Each thread reserves address space, so their number must not depend on the machine.
    threads = {"OPENBLAS_NUM_THREADS": "1", "OSMIUM_POOL_THREADS": "1"}
    paths = {"PYTHONPATH": os.pathsep.join(map(str, [ROOT / "app", ROOT / "tests"]))}
    command = [sys.executable, "-m", "support.bombs"]
    answers = json.loads(subprocess.check_output(command, env=os.environ | threads | paths))
    wrong = {n: answers[n][:200] for n, (_, _, words) in BOMBS.items() if words not in answers[n]}
    assert wrong == {}


def test_the_manual_states_each_limit_that_is_tried():
    from support.bombs import BOMBS

    table = (ROOT / "docs" / "files.md").read_text(encoding="utf-8").partition("## Limits")[2]
    said = " | ".join(words for _, _, words in BOMBS.values())
    limits = re.findall(r"\d+(?:,\d+)+ \w+|\d+ MB|\d+ levels", said)
    assert limits
    assert [limit for limit in limits if f" {limit}" not in table] == []
