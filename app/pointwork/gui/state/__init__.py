"""What the window's parts share: the open project, its plans, the solve and the clock."""
