"""A bound on the groupings that complete a partial one."""
