"""Runs a command in the test's own process."""

import contextlib
import io
import json
import math
from typing import NamedTuple
from unittest import mock

from pointwork.cli import progress
from pointwork.cli.commands import run


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def command(*arguments):
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    # Or what a command prints would depend on the speed of the machine.
    quiet = mock.patch.object(progress, "_QUIET_S", math.inf)
    with quiet, contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(argument) for argument in arguments])
    return Outcome(status, *(stream.buffer.getvalue().decode() for stream in (out, err)))


def written(folder, data, name="project.json"):
    path = folder / name
    path.write_text(json.dumps(data), encoding="utf-8")
    return path
