"""Writes railML 2."""
