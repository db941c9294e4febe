"""The doubly nonnegative bound, which stage 2 uses near the root.

See docs/how-it-works/assignments.md.
"""
