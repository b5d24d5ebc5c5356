"""Saving energy in the window."""
