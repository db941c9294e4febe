"""Time to a proof for groups, by their own engines or, with --general, by those for any assignment.

python benchmarks/group_proofs.py likings:6x5 columns:6x5 traits:13x5 --seeds 3 --seconds 10
"""

import argparse

import numpy as np

from permopt_models import AssignmentModel, solve
from permopt_models.transposition.groups import engines


def same(classes):
    return (classes[:, None] == classes).astype(int)


def likings(rng, n):
    """From 0 to 9, for every pair."""
    return -np.triu(rng.integers(10, size=(n, n)), 1)


def columns(rng, n):
    """Three of normal numbers."""
    values = rng.normal(size=(n, 3))
    return values @ values.T


def traits(rng, n):
    """Four, of two to five classes."""
    return np.triu(sum(same(rng.integers(classes, size=n)) for classes in range(2, 6)), 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", metavar="KIND:GROUPSxSIZE")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--general", action="store_true")
    args = parser.parse_args()
    if args.general:
        engines.group_engines = lambda model, problem: None
    for instance in args.instances:
        kind, shape = instance.split(":")
        groups, size = map(int, shape.split("x"))
        make = {"likings": likings, "columns": columns, "traits": traits}[kind]
        for seed in range(args.seeds):
            flow = make(np.random.default_rng(seed), groups * size)
            model = AssignmentModel(flow, same(np.arange(groups * size) // size))
            r = solve(model, time_limit=args.seconds)
            print(instance, seed, r.status, f"{r.objective:.6g} {r.bound:.6g} {r.seconds:.2f} s")


if __name__ == "__main__":
    main()
