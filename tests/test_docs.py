"""The manual's examples work, and what it names exists. See also gui/test_manual.py."""

import inspect
import json
import re

import click
import pytest

import pointwork
from pointwork.cli.commands import pointwork as program
from support.manual import (
    PAGES,
    blocks,
    draws,
    furnish,
    prose_of,
    run_shell_examples,
    shell_examples,
    text_of,
)
from support.projects import ROOT, project_of

COMMANDS = {name: own for name, own in program.commands.items() if not own.hidden}
FLAG = r"(?<![\w-])(--[a-z][a-z-]*|-o)\b"


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def flags_of(command):
    return {flag for own in command.params if isinstance(own, click.Option) for flag in own.opts}


def links_of(page):
    return re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose_of(page)))


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    furnish(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_example_project_is_solved():
    project = project_of(json.loads(blocks("files.md", "json")[0]))
    # It leaves the halt at 8:03:30, and needs 90 s for 2 km at 80 km/h.
    assert pointwork.solve(project, "fifo").trains[0].exit_s == 8 * 3600 + 210 + 90


@each([page for page in PAGES if blocks(page, "python")])
def test_the_python_examples_run(page, folder):
    """They hold their own assertions."""
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)


@each([page for page in PAGES if shell_examples(page) and not draws(page)])
def test_the_shell_examples_run(page, folder):
    run_shell_examples(page, folder)


@each(PAGES)
def test_links_and_pictures_resolve(page):
    broken = []
    for link in links_of(page):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if "://" not in link and not (
            target.exists() and (not anchor or anchor in anchors_of(target))
        ):
            broken.append(link)
    assert broken == []


@each(PAGES)
def test_the_files_that_a_page_names_exist(page):
    paths = re.findall(r"`(?:python )?((?:[\w.]+/)+[\w.]+)[` ]", prose_of(page))
    homes = ROOT, ROOT / "app" / "pointwork"
    ours = [p for p in paths if any((home / p.split("/")[0]).is_dir() for home in homes)]
    ours = [path for path in ours if not path.startswith(".venv")]
    assert [path for path in ours if not any((home / path).exists() for home in homes)] == []


@each(PAGES)
def test_a_page_shows_only_commands_and_flags_that_exist(page):
    """This covers the examples that need the reader's own files, and so cannot be run."""
    text = re.sub(r"\n +(?=\[-)", " ", text_of(page))
    unknown = []
    for name, rest in re.findall(r"(?:^|`)pointwork ([a-z-]+)(?![\w.])([^`\n]*)", text, re.M):
        if name not in COMMANDS and name not in flags_of(program):
            unknown.append(name)
        elif name in COMMANDS:
            unknown += set(re.findall(FLAG, rest)) - flags_of(COMMANDS[name])
    assert unknown == []


def test_every_page_is_in_the_table_of_the_readme():
    rows = [line for line in text_of(PAGES[0]).splitlines() if line.startswith("|")]
    listed = set(re.findall(r"\(docs/([\w-]+\.md)\)", "\n".join(rows)))
    assert listed == {page.name for page in PAGES[1:]}


def test_every_picture_is_shown_and_is_made_by_the_script():
    pictures = {path.name for path in (ROOT / "docs" / "images").iterdir()}
    links = {link for page in PAGES for link in links_of(page) if "images/" in link}
    assert {link.rpartition("/")[2] for link in links} == pictures
    assert [name for name in pictures if f'"{name}"' not in text_of("make_images.py")] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_has_a_section_with_all_its_flags(name):
    parts = re.split(r"^## (.*)\n", text_of("commands.md"), flags=re.MULTILINE)
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    text = sections[name] + sections["Solve options"] * ("[SOLVE OPTIONS]" in sections[name])
    assert set(re.findall(FLAG, text)) == flags_of(COMMANDS[name]) - {"--output"}


def test_every_python_name_is_described_with_its_parameters():
    text, missing = prose_of("python.md"), []
    for name in pointwork.__all__:
        if inspect.isfunction(item := getattr(pointwork, name)):
            shown = re.search(rf"^\| `{name}\((.*?)\)`", text, re.MULTILINE)
            parameters = list(inspect.signature(item).parameters)
            if not shown or re.findall(r"\w+", shown[1]) != parameters:
                missing.append(f"{name}({', '.join(parameters)})")
        elif f"`{name}`" not in text:
            missing.append(name)
    assert missing == []


def test_the_table_of_features_names_each_command_and_function():
    section = text_of("concepts.md").split("## ")[1]
    rows = [line.split("|") for line in section.splitlines() if line.startswith("|")]
    commands, functions = (
        {name for row in rows for name in re.findall(r"(?:^| )`([\w-]+)", row[column])}
        for column in (3, 4)
    )
    assert commands == set(COMMANDS)
    assert functions == {n for n in pointwork.__all__ if inspect.isfunction(getattr(pointwork, n))}
