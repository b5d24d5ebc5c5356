"""run.py, as far as it can be tried without installing anything."""

import os
import runpy
import shutil
import subprocess
import venv
from pathlib import Path


def test_a_checkout_with_an_accent_starts_in_the_c_locale(tmp_path):
    (source := tmp_path / "Tromsø st" / "app").mkdir(parents=True)
    (source / "marker.py").write_text("print('found')")
    launcher = runpy.run_path(shutil.copy(Path(__file__).parents[1] / "run.py", source.parent))
    venv.create(launcher["VENV"], symlinks=os.name != "nt")
    packages = next(launcher["VENV"].rglob("site-packages"))
    (packages / "_editable_impl_pointwork.pth").write_text(str(source), encoding="utf-8")
    launcher["point_to_source"]()
    command = [launcher["PYTHON"], "-c", "import marker"]
    done = subprocess.run(command, env=os.environ | {"LC_ALL": "C"}, capture_output=True)
    assert (done.stdout.strip(), done.stderr) == (b"found", b"")
