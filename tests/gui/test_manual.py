"""The parts of the manual that need Qt: its menu paths, and the examples that draw."""

import re

import pytest
from PySide6.QtGui import QKeySequence

from support.manual import PAGES, draws, furnish, prose_of, run_shell_examples

# Bold words, and the shortcut in brackets that may follow them.
BOLD = re.compile(r"\*\*([^*]+)\*\*(?: \(((?:\w+\+)*(?:F\d+|\S))\))?")


def entries(menu, above=()):
    for action in menu.actions():
        path = (*above, action.text().replace("&", "").rstrip("…"))
        yield path, action
        if action.menu():
            yield from entries(action.menu(), path)


def test_the_menu_paths_exist_with_their_shortcuts(window):
    actions, wrong, seen = dict(entries(window.menuBar())), [], 0
    for page in PAGES:
        for words, keys in BOLD.findall(" ".join(prose_of(page).split())):
            if len(path := tuple(words.rstrip("…").split(" > "))) > 1:
                seen += 1
                if path not in actions or (
                    keys and QKeySequence(keys) not in actions[path].shortcuts()
                ):
                    wrong.append((page.name, words, keys))
    assert wrong == []
    assert seen > 40  # or the pattern has lost its grip


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if draws(page) and page.name != "tutorial.md"],  # which has its own
    ids=lambda page: page.name,
)
def test_the_shell_examples_run(page, qapp, tmp_path, monkeypatch):
    furnish(tmp_path)
    monkeypatch.chdir(tmp_path)
    run_shell_examples(page, tmp_path)
