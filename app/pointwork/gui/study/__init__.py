"""Studies in the window, and their pictures."""
