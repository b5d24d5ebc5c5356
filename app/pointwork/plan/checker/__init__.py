"""Replays a plan against the rules, with no code from the engines."""
