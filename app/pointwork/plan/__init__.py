"""Plans, the motion that they describe, and the checker."""
