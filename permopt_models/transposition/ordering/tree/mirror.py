"""Halves a problem that cannot tell an ordering from its mirror image, such as a seriation."""

import itertools

import numpy as np

from ....models.arrays import Ints
from ....models.limits import EPSILON
from ...engine import Pairs
from ..problem import OrderingProblem

# Below, the subtrees would cost more than they save; above, there is no proof to halve.
SIZES = range(22, 65)
SHARE_OF_THE_SLACK = 1 / 16  # it comes out of the half of the tolerance that is left for rounding


def is_its_own_mirror(problem: OrderingProblem) -> bool:
    """Whether x and (lowest + highest value) - x are always equally good.

    Integers must agree exactly, and floats to within a small share of the slack.
    """
    levels, counts, rows = problem.levels, problem.label_counts, problem.rows
    restricted = len(rows.G) or rows.first_label.any() or rows.last_label.min() < len(levels) - 1
    if restricted or rows.are_on_pairs or problem.every_point:
        return False
    if counts[0] > 1 or len(levels) < 2:
        return False
    total = levels[0] + levels[-1]
    mirrored = np.all(levels + levels[::-1] == total) and np.all(counts == counts[::-1])
    difference = np.ptp(total * problem.Q.sum(axis=1) + problem.c) * problem.n * np.ptp(levels)
    rounding = 0.0 if problem.units.step else 8 * (problem.n + 2) * EPSILON * problem.magnitude
    return bool(mirrored and difference + rounding <= SHARE_OF_THE_SLACK * problem.units.slack)


def end_pairs(problem: OrderingProblem, symmetries: Ints) -> list[Pairs]:
    """Places for the lowest and the highest value: one of each set of equivalent choices."""
    n, highest = problem.n, len(problem.levels) - 1
    pairs = np.array(list(itertools.combinations(range(n), 2)))
    images = np.sort(symmetries[:, pairs], axis=2)
    first = np.all(images @ [n, 1] >= pairs @ [n, 1], axis=0)
    return [((i, 0), (j, highest)) for i, j in pairs[first].tolist()]
