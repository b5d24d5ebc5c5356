"""Seeded fuzzing of the readers, for tests/formats/test_fuzz.py and benchmarks/fuzz.py."""
