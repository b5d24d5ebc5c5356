"""What the user entered, as immutable values."""
