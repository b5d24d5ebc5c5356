"""How much of a layout's capacity a plan uses, and how well it withstands delay."""

from pointwork.analysis.capacity.result import Capacity
from pointwork.analysis.capacity.study import Study, capacity

__all__ = ["Capacity", "Study", "capacity"]
