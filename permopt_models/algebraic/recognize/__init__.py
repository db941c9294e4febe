"""Second stage: finds the assignment among the variables and rows."""
