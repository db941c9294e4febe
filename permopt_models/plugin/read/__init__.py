"""Reads a Pyomo model's active parts as algebra."""
