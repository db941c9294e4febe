"""A model of the effort that a subtree takes, from its gap and its depth.

Closed subtrees are worth the effort spent plus the subtrees that were opened. Fitting that balance
also learns from the subtrees that have not been finished, which are the large ones.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from ...models.arrays import Floats, Ints

Shape: TypeAlias = tuple[float, int]  # the cutoff less the bound, and the number of branchings

# The logarithm of the effort is linear in 1, the logarithm of the gap, the gap, and the logarithm
# of the depth. The fit starts from these coefficients, and is held to them by these weights. They
# were set on the reports of thirteen proofs of 1 to 25 s, of orderings, subsets and assignments.
PRIOR, FIRMNESS = np.array([-2.0, 2.0, 1.0, -1.0]), np.array([0.005, 0.03, 0.3, 0.3])
LEAST_GAP, WIDEST_GAP = 0.2, 1.5  # as shares of the widest that was closed
INDEPENDENT_REPORTS = 20  # more of them count for no more against the prior
# If of late the model's total has fallen r times too slowly, it is raised by r to a power: this
# one at the start of a proof, and none at its end, where the fit has seen what is left.
CORRECTION, WORST_RATIO = 0.5, 10.0
STEPS, DAMPING, LARGEST_EXPONENT = 20, 0.7, 60.0


class Report(NamedTuple):
    closed: list[Shape]
    opened: list[Shape]
    effort: float


class SizeModel:
    def __init__(self, reports: list[Report], effort_so_far: float) -> None:
        """By Gauss-Newton steps on the logarithms of both sides of each report's balance."""
        closed, opened, efforts = zip(*reports, strict=True)
        self._widest = max(gap for shapes in closed for gap, _ in shapes) or 1.0
        effort = np.array(efforts) + 1e-5
        weight = np.sqrt(effort)
        weight *= min(len(reports), INDEPENDENT_REPORTS) / weight.sum()
        prior = PRIOR + np.log(effort_so_far) * (np.arange(len(PRIOR)) == 0)
        before, after = self._pooled(closed), self._pooled(opened)
        self._coefficients = prior
        for _ in range(STEPS):
            worth, slopes = self._sums(*before, np.zeros(len(effort)))
            cost, cost_slopes = self._sums(*after, effort)
            jacobian = slopes - cost_slopes
            weighted = jacobian.T * weight
            gradient = weighted @ np.log(worth / cost) + FIRMNESS * (self._coefficients - prior)
            step = np.linalg.solve(weighted @ jacobian + np.diag(FIRMNESS), gradient)
            self._coefficients = self._coefficients - DAMPING * step / max(1, np.abs(step).max())
        late = effort.cumsum() > effort.sum() / 2
        fall = max((worth - cost + effort)[late].sum() / effort[late].sum(), 1 / WORST_RATIO)
        self._too_slow, self._effort_so_far = 1 / min(fall, WORST_RATIO), effort_so_far

    def total(self, shapes: list[Shape]) -> float:
        left = self._efforts(self._features(shapes)).sum()
        return float(left * self._too_slow ** (CORRECTION * left / (left + self._effort_so_far)))

    def _pooled(self, lists: tuple[list[Shape], ...]) -> tuple[Floats, Ints]:
        """The features of all, and the report that each belongs to."""
        owner = np.repeat(np.arange(len(lists)), [len(shapes) for shapes in lists])
        return self._features([shape for shapes in lists for shape in shapes]), owner

    def _features(self, shapes: list[Shape]) -> Floats:
        gap, depth = np.array(shapes, dtype=np.float64).reshape(-1, 2).T
        gap = np.fmin(gap / self._widest, WIDEST_GAP)
        return np.array([np.ones(len(gap)), np.log(gap + LEAST_GAP), gap - 1, np.log1p(depth)])

    def _efforts(self, features: Floats) -> Floats:
        exponents = self._coefficients @ features
        efforts: Floats = np.exp(exponents.clip(-LARGEST_EXPONENT, LARGEST_EXPONENT))
        return efforts

    def _sums(self, features: Floats, owner: Ints, base: Floats) -> tuple[Floats, Floats]:
        """For each report, the base plus its subtrees' efforts; and that logarithm's gradient."""
        terms = features * self._efforts(features)
        sums = np.array([np.bincount(owner, term, len(base)) for term in terms])
        return sums[0] + base, (sums / (sums[0] + base)).T
