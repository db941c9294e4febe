"""Numerical and combinatorial algorithms that know no problem form."""
