"""Disturbing a plan while it plays, and planning its future again."""
