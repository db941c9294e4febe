"""Limits on the eigenvalues of a whole Q, over directions of sum zero."""

from functools import cached_property

import numpy as np

from ...models.arrays import Matrix, absolute, dense
from ...models.limits import EPSILON

SECONDS_PER_CUBE = 1.2e-10  # of LAPACK's eigenvalues, on one core
MAX_SECONDS = 0.6  # it cannot be interrupted


class SpectrumLimits:
    def __init__(self, Q: Matrix) -> None:
        self._Q = Q
        self._exact: tuple[float, float] | None = None

    def within(self, seconds: float) -> tuple[float, float]:
        """A lower and an upper limit: tight if there is time, or once there has been."""
        n = self._Q.shape[0]
        if self._exact is None and n > 1 and SECONDS_PER_CUBE * n**3 <= min(seconds, MAX_SECONDS):
            self._exact = self._extremes()
        least, most = self._exact or self._gershgorin
        error = 8 * n * EPSILON * max(map(abs, self._gershgorin))
        return least - error, most + error

    @cached_property
    def _gershgorin(self) -> tuple[float, float]:
        diagonal = self._Q.diagonal()
        radius = absolute(self._Q).sum(axis=1) - np.abs(diagonal)
        return float((diagonal - radius).min()), float((diagonal + radius).max())

    def _extremes(self) -> tuple[float, float]:
        n = self._Q.shape[0]
        means = self._Q.sum(axis=1) / n
        projected = dense(self._Q) - means[:, None]
        projected -= means - means.mean()
        # The all-ones direction gets the mean of the other eigenvalues, and so is neither extreme.
        projected += np.trace(projected) / (n - 1) / n
        eigenvalues = np.linalg.eigvalsh(projected)
        return float(eigenvalues[0]), float(eigenvalues[-1])
