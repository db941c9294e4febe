"""The semidefinite bound on signs: a low-rank ascent, triangle cuts, and the safe bound."""
