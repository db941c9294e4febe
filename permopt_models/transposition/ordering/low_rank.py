"""Recognizes an objective that is |Ux - t|^2 plus a constant, for a U of very few rows."""

from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats, Ints
from .problem import OrderingProblem

# A rotor has rank 2, and 4 with its moments. The search's matching grows with it.
MAX_RANK = 4
_LEAST_POSITIONS = 8  # with fewer, every Q has a low rank
# A smaller share is taken for rounding. The floor pays for what is left over.
_TOLERANCE = 1e-8


class LowRank(NamedTuple):
    directions: Floats  # U transposed: what a unit of value adds at each position
    target: Floats
    shift: float  # on directions of sum zero, Q is this times I, plus U'U

    def residual(self, order: Ints, values: Floats) -> Floats:
        return values @ self.directions[order] - self.target


def low_rank_form(problem: OrderingProblem) -> LowRank | None:
    """None unless the squares are all of the objective, and there is at least one."""
    form = square_part(problem)
    if form is None or not len(form.target):
        return None
    x = problem.levels[problem.sorted_labels]
    unexplained = np.linalg.norm(_centered_slope(problem) + 2 * form.directions @ form.target)
    steepest = (form.directions**2).sum(axis=0).max() * np.linalg.norm(x - x.mean())
    return form if unexplained <= _TOLERANCE * steepest else None


def square_part(problem: OrderingProblem) -> LowRank | None:
    """Orderings share their sum and norm, so Q counts only on sum zero, and only up to mu I."""
    if problem.n < _LEAST_POSITIONS:
        return None
    basis = _probing_basis(problem)
    eigenvalues, eigenvectors = np.linalg.eigh(basis.T @ (problem.Q @ basis))
    heights = eigenvalues - eigenvalues[0]
    scale = max(np.abs(eigenvalues).max(), 1e-6 * np.abs(problem.Q.diagonal()).max())
    raised = heights > _TOLERANCE * scale
    if raised.sum() > MAX_RANK:
        return None
    directions = basis @ eigenvectors[:, raised] * np.sqrt(heights[raised])
    target = -(_centered_slope(problem) @ directions) / (2 * heights[raised])
    return LowRank(directions, target, float(eigenvalues[~raised].mean()))


def _centered_slope(problem: OrderingProblem) -> Floats:
    """The gradient where all positions have the mean value."""
    mean = problem.levels[problem.sorted_labels].mean()
    slope: Floats = problem.c + 2 * (problem.Q @ np.full(problem.n, mean))
    slope -= slope.mean()
    return slope


def _probing_basis(problem: OrderingProblem) -> Floats:
    """Orthonormal vectors of sum zero. If Q - mu I has a low rank, they span its range and more."""
    probes = np.random.default_rng(0).normal(size=(problem.n, MAX_RANK + 2))
    probes -= probes.mean(axis=0)
    spanning = np.column_stack([np.ones(problem.n), probes, problem.Q @ probes])
    return np.ascontiguousarray(np.linalg.qr(spanning)[0][:, 1:])
