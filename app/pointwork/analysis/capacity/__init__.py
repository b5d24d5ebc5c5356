"""How much of a layout's capacity a plan uses, and how well it withstands delay."""

from pointwork.analysis.capacity.measuring import CapacityAnalysis, capacity
from pointwork.analysis.capacity.result import Capacity

__all__ = ["Capacity", "CapacityAnalysis", "capacity"]
