"""Pictures, animations and reports, for the window and for the commands."""
