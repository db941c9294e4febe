"""Stage 2 for small groups: lists all that can be formed, and picks one whole group at a time."""
