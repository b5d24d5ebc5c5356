"""Lays a project out as a schematic: parallel horizontal tracks, and diagonal switches."""

from pointwork.schematic.layout import make_schematic
from pointwork.schematic.undrawn import Hand, Hands

__all__ = ["Hand", "Hands", "make_schematic"]
