"""A project's problems: its errors and doubts."""
