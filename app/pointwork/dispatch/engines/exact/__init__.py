"""The exact engine: one formulation, and its two back ends."""
