"""Studies that build on a dispatched plan."""
