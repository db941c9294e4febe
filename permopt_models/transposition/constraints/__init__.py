"""Constraints in the solver's labels, for every form."""
