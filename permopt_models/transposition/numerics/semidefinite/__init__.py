"""The semidefinite bound on unit vectors: a low-rank ascent, its cuts, and the safe bound."""
