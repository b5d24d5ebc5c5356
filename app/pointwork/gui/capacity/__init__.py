"""The window's view of capacity and stability."""
