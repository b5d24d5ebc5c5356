"""From a project to a plan, by way of the Problem and its engines."""
