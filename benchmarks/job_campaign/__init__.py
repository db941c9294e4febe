"""Seeded jobs, put through their public calls and judged from the input alone."""
