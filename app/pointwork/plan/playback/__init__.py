"""What is worked out from a plan in order to show and explain it."""
