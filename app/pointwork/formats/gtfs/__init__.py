"""GTFS: a coarse network and its trains, from the rail trips of one day."""
