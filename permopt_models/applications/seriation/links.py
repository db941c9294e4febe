"""The weights that an order pays for, and their model."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ...formats.arrangement import linear_arrangement
from ...formats.two_sum import two_sum
from ...models import limits
from ...models.arrays import Array, Floats, Matrix, Number, entries_of
from ...models.assignment_model import AnyModel, AssignmentModel
from ...models.model import Model
from ..common.digits import as_whole, rounding_in, sample_of, small_difference

# An offset of this many small differences takes a third of a float's digits.
LARGE_OFFSET = 1e5
Built = TypeVar("Built", Model, AssignmentModel)


@dataclass(frozen=True)
class Links:
    """A pair weighs its entry in `given`, less `floor`."""

    given: Matrix  # as `pair_weights` gives them
    floor: float = 0.0
    cells: Floats | None = None  # if `given` was computed from these, and so may be rounded

    @classmethod
    def from_closeness(cls, closeness: Matrix, cells: Floats | None) -> "Links":
        """The farthest pair weighs nothing."""
        return cls(closeness, float(closeness.min()), cells)

    @cached_property
    def weights(self) -> Matrix:
        weights: Matrix = _less(self.given, self.floor)
        return weights

    def model(self, cost: str) -> AnyModel:
        """For "squared", x is each item's place from 1; for "linear", from 0."""
        return self.squared_model() if cost == "squared" else self._linear_model()

    def squared_model(self, names: Any = None) -> Model:
        weights, common, lost = self._centred()
        n = weights.shape[0]
        model = two_sum(weights, names, _plain(common * n**2 * (n**2 - 1) / 12))
        return self._carrying(model, lost * (n - 1) ** 2)

    def _linear_model(self) -> AssignmentModel:
        weights, common, lost = self._centred()
        model, n = linear_arrangement(weights), weights.shape[0]
        if common:
            constant = _plain(common * n * (n**2 - 1) / 6)
            model = AssignmentModel(model.flow, model.distance, constant=constant)
        return self._carrying(model, lost * (n - 1))

    def _centred(self) -> tuple[Matrix, Fraction, float]:
        """Weights, what all pairs weigh on top of them, and the rounding in all pairs together.

        A weight that all pairs share costs the same in every order, but would drown the rest.
        """
        given, floor = self.given, self.floor
        if isinstance(given, np.ndarray) and len(given) > 2:
            typical = float(np.sort(self._sample)[len(self._sample) // 2])
            if abs(typical - floor) > LARGE_OFFSET * small_difference(self._sample):
                common = Fraction(typical) - Fraction(floor)
                if self.cells is None and (decimals := as_whole(given)) is not None:
                    whole, power = decimals
                    weights = _less(whole, np.rint(typical * power)) / power
                    return weights, common, rounding_in(weights) / 2
                weights = _less(given, typical)
                return weights, common, self._lost_on_the_way_to(weights)
        return self.weights, Fraction(0), self._lost_on_the_way_to(self.weights)

    def _lost_on_the_way_to(self, weights: Matrix) -> float:
        lost = rounding_in(entries_of(self.given))
        if self.cells is not None:  # then a large entry is no more exact for being whole
            lost = limits.EPSILON * float(np.abs(entries_of(self.given)).sum())
        if weights is not self.given:
            lost += rounding_in(entries_of(weights))
        return lost / 2  # each pair is there twice

    @cached_property
    def _sample(self) -> Array:
        if not isinstance(self.given, np.ndarray):
            return np.append(sample_of(self.given.data), 0)
        n = len(self.given)
        # Without its first entry, a matrix in rows of n + 1 has its diagonal in the last column.
        return sample_of(self.given.ravel()[1:].reshape(n - 1, n + 1)[:, :-1])

    def _carrying(self, model: Built, error: float) -> Built:
        if not (error or model.data_error):
            return model
        asked = [self._sample] if self.cells is None else [self._sample, self.cells]
        return model.with_data_error(error, min(map(small_difference, asked)))


def _less(matrix: Any, common: float) -> Any:
    if not common:
        return matrix
    rest: Floats = matrix - common
    np.fill_diagonal(rest, 0)
    return rest


def _plain(number: Fraction) -> Number:
    return int(number) if number.denominator == 1 else float(number)
