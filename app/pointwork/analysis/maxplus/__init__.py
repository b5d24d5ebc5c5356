"""A plan as a timed event graph, which is linear in the max-plus algebra."""
