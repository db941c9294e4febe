"""The two stages for an `AssignmentModel`. See docs/how-it-works/assignments.md."""
