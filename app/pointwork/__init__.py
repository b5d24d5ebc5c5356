"""Pointwork: from a track layout to the conflict-free plan with the least delay.

The names in `__all__` are the public interface. Everything in the submodules may change.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pointwork.public import *  # noqa: F403
else:  # on first use, since every solver's process imports this package too

    def __getattr__(name: str) -> object:
        from importlib import import_module
        from importlib.util import find_spec

        if name.isidentifier() and name[0] != "_" and find_spec(f"pointwork.{name}"):
            return import_module(f"pointwork.{name}")
        if name == "__all__" or not name.startswith("_"):
            public = import_module("pointwork.public")
            globals().update({key: getattr(public, key) for key in [*public.__all__, "__all__"]})
        if name not in globals():
            raise AttributeError(f"module 'pointwork' has no attribute '{name}'")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
