"""Edits of the layout."""
