"""Edits. Each takes a Project and returns a new one, or raises InputError and changes nothing."""
