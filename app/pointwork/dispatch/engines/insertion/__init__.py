"""Plans that put in one train at a time."""
