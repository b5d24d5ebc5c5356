"""Runs a command in the test's own process."""

import contextlib
import io
import json
from typing import NamedTuple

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
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(argument) for argument in arguments])
    return Outcome(status, *(stream.buffer.getvalue().decode() for stream in (out, err)))


def written(folder, data, name="project.json"):
    path = folder / name
    path.write_text(json.dumps(data), encoding="utf-8")
    return path
