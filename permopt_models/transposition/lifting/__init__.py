"""Lifts any form to binaries under linear rows, and gives those the semidefinite bound.

A subset is its own binaries. Other forms have one for each position and class: see `placing`.
"""
