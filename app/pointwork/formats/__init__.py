"""Readers and writers: a module or a package for each format, and what they share."""
