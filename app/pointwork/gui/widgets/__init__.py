"""Widgets that several panels and views share."""
