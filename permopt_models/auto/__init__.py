"""The transposition method and a MIP solver, side by side."""
