"""Reads the manual, and runs its shell examples."""

import json
import re
import shlex
import shutil

from support.commands import command
from support.displib_problems import meet
from support.projects import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
_DRAWING = ("plot", "report")  # these need Qt


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def prose_of(page):
    return _FENCED.sub("", text_of(page))


def blocks(page, language):
    return [body for kind, body in _FENCED.findall(text_of(page)) if kind == language]


def shell_examples(page):
    """The arguments of each line in a block marked `sh`. Such blocks must run as they stand."""
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    return [shlex.split(re.sub(r"^(pointwork|python3 run\.py) ", "", line)) for line in lines]


def draws(page):
    return any(arguments[0] in _DRAWING for arguments in shell_examples(page))


def furnish(folder):
    """With the files that examples take for granted."""
    shutil.copytree(ROOT / "sample_layouts", folder / "sample_layouts")
    (folder / "problem.json").write_text(json.dumps(meet()))


def run_shell_examples(page, folder):
    """`folder` is the working directory."""
    for arguments in shell_examples(page):
        briefly = ["--runs", "2", "--jobs", "1"] if arguments[0] == "study" else []
        outcome = command(*arguments, *briefly)
        assert outcome.status == 0, (arguments, outcome.err)
        if "-o" in arguments:
            assert (folder / arguments[arguments.index("-o") + 1]).stat().st_size
