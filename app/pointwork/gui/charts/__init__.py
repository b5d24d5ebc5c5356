"""The diagrams of a plan."""
