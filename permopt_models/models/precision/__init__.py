"""Exact sums, and the tolerances of proofs with float data."""
