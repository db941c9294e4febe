"""Solves a translated model: at once, in rounds, or once for each of the k best."""
