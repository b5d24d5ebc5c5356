import os
import subprocess
import sys

import pytest

from support.commands import written
from support.projects import case

collect_ignore_glob = [] if sys.platform.startswith("linux") else ["test_*.py"]


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    return tmp_path / "data" / "Pointwork"


@pytest.fixture
def project(tmp_path):
    """Alone in its folder."""
    (tmp_path / "work").mkdir()
    return written(tmp_path / "work", case("meet"))


@pytest.fixture
def python():
    """Runs a process to its end. Under root it loses the right to ignore a file's mode."""
    plain_user = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] * (os.geteuid() == 0)

    def python(*arguments, within=(), modes_count=False, **options):
        line = [*within, *plain_user * modes_count, sys.executable, *arguments]
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        return subprocess.run(line, encoding="utf-8", timeout=120, **options)

    return python
