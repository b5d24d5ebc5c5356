"""Trains from the rows of a spreadsheet, and back."""
