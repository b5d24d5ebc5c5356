"""What the benchmarks share: projects to measure on, and ways to measure."""
