"""Rolling stock in the window."""
