"""Engines: each takes a Problem and gives Schedules. None knows of drawings."""
