"""The window for a DISPLIB problem."""
