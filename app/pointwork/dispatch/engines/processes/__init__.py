"""Where engines run: in child processes as a team, or in turn in this one."""
