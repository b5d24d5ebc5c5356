"""The `search` engine: insertion into the order of trains, and annealing over reinsertions."""
