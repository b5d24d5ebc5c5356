"""The panels and dialogs around the canvas."""
