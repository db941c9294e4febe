"""An `AssignmentModel` in the solver's terms: minimized, scaled, and without its fixed pairs."""

import math
from dataclasses import dataclass

import numpy as np

from ...models import limits
from ...models.arrays import Ints
from ...models.assignment_model import AssignmentModel
from ..engine import Labels, Units
from .scaled import scaled_terms
from .terms import Terms


@dataclass(frozen=True, eq=False)
class AssignmentProblem:
    """Labels are the sites of all items. The stages see `free`, which has its own numbering."""

    whole: Terms
    free: Terms
    free_items: Ints
    free_sites: Ints
    fixed_labels: Labels  # -1 for a free item
    units: Units

    @property
    def label_counts(self) -> Ints:
        return np.ones(self.whole.sites, np.int64)

    @property
    def log_points(self) -> float:
        return math.lgamma(self.free.sites + 1) - math.lgamma(self.free.sites - self.free.items + 1)

    @property
    def margin(self) -> float:
        """Covers the rounding in any sum over a point's terms, added one item at a time."""
        return (4 * self.whole.items + 16) * limits.EPSILON * self.whole.magnitude

    def value(self, labels: Labels) -> float:
        return self.whole.value(labels)

    def to_permutation(self, labels: Labels) -> Ints:
        return labels.copy()

    def to_labels(self, permutation: Ints) -> Labels:
        return np.array(permutation, dtype=np.int64)

    def labels_of(self, point: Ints) -> Labels:
        """From a point of `free`, which may go on to list the empty sites."""
        labels = self.fixed_labels.copy()
        labels[self.free_items] = self.free_sites[point[: self.free.items]]
        return labels

    def point_near(self, labels: Labels) -> Ints:
        """A point of `free` that agrees with the labels where it can, then the empty sites."""
        number = np.full(self.whole.sites, -1)
        number[self.free_sites] = np.arange(self.free.sites)
        point = np.full(self.free.sites, -1)
        point[: self.free.items] = number[labels[self.free_items]]
        point[point < 0] = np.setdiff1d(np.arange(self.free.sites), point)
        return point


def assignment_problem(model: AssignmentModel) -> AssignmentProblem:
    whole, units = scaled_terms(model)
    fixed_labels = np.full(model.n, -1, np.int64)
    usable = [pair for pair in model.fixed.items() if model.allowed[pair]]
    # One item always stays, held by `allowed` if need be, so that the free part is never empty.
    for item, site in usable[: model.n - 1]:
        fixed_labels[item] = site
    fixed_items, items = np.flatnonzero(fixed_labels >= 0), np.flatnonzero(fixed_labels < 0)
    sites = np.delete(np.arange(model.sites), fixed_labels[fixed_items])
    free = whole.part(items, sites, fixed_items, fixed_labels[fixed_items])
    return AssignmentProblem(whole, free, items, sites, fixed_labels, units)
