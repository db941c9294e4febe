"""Stage 2 for groups of any size: places one member at a time."""
