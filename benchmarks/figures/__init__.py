"""Measures the figures of docs/benchmarks.md, and writes them there."""
