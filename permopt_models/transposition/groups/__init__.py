"""Both stages for an `AssignmentModel` whose sites, or items, fall into few classes of twins."""
