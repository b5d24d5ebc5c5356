"""How a train moves."""
