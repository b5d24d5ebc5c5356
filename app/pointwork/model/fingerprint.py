"""Tells whether a plan was made for this very project."""

import hashlib

import msgspec
from msgspec.structs import replace

from pointwork.model.integrity import sound_project
from pointwork.model.periods import unrolled
from pointwork.model.project import Project


def fingerprint(project: Project) -> str:
    """The name is left out, and so are defaults, so that a new setting changes nothing."""
    data = msgspec.to_builtins(replace(sound_project(unrolled(project)), name=""))
    defaults = msgspec.to_builtins(Project())
    data["settings"] = {k: v for k, v in data["settings"].items() if v != defaults["settings"][k]}
    stated = {key: value for key, value in data.items() if value}
    return hashlib.sha256(msgspec.json.encode(stated, order="sorted")).hexdigest()[:16]
