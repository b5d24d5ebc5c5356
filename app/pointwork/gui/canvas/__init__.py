"""The track layout as a picture, and the gestures on it."""
