"""What follows from the drawing: moves, track circuits, block sections and routes."""
