"""From a Project to a Problem."""
