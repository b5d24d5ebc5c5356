"""Kills, full disks and modes, made by the system. What was on disk stays whole."""

import json
import os
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

import pointwork
from support.projects import CASES

SAVE = """
import os, resource, signal, sys
import pointwork

new, target, moment = pointwork.load(sys.argv[1]), *sys.argv[2:]
if moment == "writing":  # the system ends it when 1000 bytes are out
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
sys.addaudithook(lambda event, _: event == moment and os.kill(os.getpid(), signal.SIGKILL))
pointwork.save(new, target)
"""
JUNCTION = CASES / "junction.json"
SOLVE = ("-B", "-m", "pointwork", "solve", CASES / "meet.json", "--method", "fifo")


def works(*line):
    return shutil.which(line[0]) and not subprocess.run(line, capture_output=True).returncode


@pytest.mark.parametrize(
    ("moment", "ended_by", "is_new"),
    [
        ("writing", "SIGXFSZ", False),
        ("os.rename", "SIGKILL", False),
        ("os.remove", "SIGKILL", True),
    ],
)
def test_a_kill_during_a_save_leaves_the_old_file_or_the_new(
    python, project, moment, ended_by, is_new
):
    expected = pointwork.load(JUNCTION if is_new else project)
    ended = python("-B", "-c", SAVE, JUNCTION, project, moment)
    assert ended.returncode == -getattr(signal, ended_by)
    assert pointwork.load(project) == expected


def test_a_plan_that_does_not_fit_is_printed_and_the_old_one_stays(python, tmp_path):
    (plan := tmp_path / "plan.json").write_bytes(b"old")

    def quota():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    ended = python(*SOLVE, "--json", "-o", plan, preexec_fn=quota)
    assert (ended.returncode, plan.read_bytes()) == (2, b"old")
    assert f"error: {plan}: it cannot be written: File too large" in ended.stderr
    assert [train["id"] for train in json.loads(ended.stdout)["trains"]] == ["Up", "Down"]
    assert list(tmp_path.glob(".*")) == []


def test_a_full_disk_leaves_the_project_as_it_was(python, project, tmp_path):
    """The disk has one page, which the project fills. Only this test's processes see it."""
    (disk := tmp_path / "disk").mkdir()
    if not works("unshare", "-rm", "mount", "-t", "tmpfs", "tiny", disk):
        pytest.skip("no private file system can be mounted")
    script = """
        disk=$0 work=$1; shift
        mount -t tmpfs -o nr_blocks=1 tiny "$disk" && mv "$work"/* "$disk" && "$@"
        cp -a "$disk"/. "$work"
    """
    before, within = project.read_bytes(), ["unshare", "-rm", "sh", "-c", script]
    save = ("-c", SAVE, JUNCTION, disk / project.name, "never")
    ended = python(*save, within=[*within, disk, project.parent])
    assert "No space left on device. Make room" in ended.stderr
    assert (project.read_bytes(), list(project.parent.iterdir())) == (before, [project])


def test_a_full_standard_output_gets_a_message(python, project):
    with Path("/dev/full").open("wb") as full:
        ended = python("-m", "pointwork", "info", project, "--json", stdout=full)
    assert (ended.returncode, len(ended.stderr.splitlines())) == (70, 2)
    assert "No space left on device" in ended.stderr


@pytest.mark.parametrize(
    ("locked", "mode", "words"),
    [
        ("out/plan.json", 0o444, "it is read-only"),
        ("out", 0o555, "its folder is read-only"),
        ("out", 0o000, "its folder is closed to you"),
    ],
)
def test_a_read_only_place_is_refused_before_the_solve(python, tmp_path, locked, mode, words):
    if os.geteuid() == 0 and not works("setpriv", "--bounding-set=-dac_override", "true"):
        pytest.skip("root cannot be made to heed a mode")
    (tmp_path / "out").mkdir()
    (plan := tmp_path / "out" / "plan.json").write_bytes(b"old")
    (tmp_path / locked).chmod(mode)
    ended = python(*SOLVE, "-o", plan, modes_count=True)
    (tmp_path / locked).chmod(0o700)
    assert (ended.returncode, ended.stdout, plan.read_bytes()) == (2, "", b"old")
    assert f"{plan}: {words}" in ended.stderr


def test_a_small_file_is_read_in_little_memory(python, project):
    script = """
import resource, sys
from pathlib import Path
from pointwork.formats.files import read_bytes

resource.setrlimit(resource.RLIMIT_AS, (100 << 20, 100 << 20))
print(len(read_bytes(Path(sys.argv[1]))))
read_bytes(Path("/dev/zero"))
"""
    ended = python("-c", script, project)
    assert int(ended.stdout) == project.stat().st_size
    assert "InputError: there is too little memory" in ended.stderr
