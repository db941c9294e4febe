"""What both kinds of model have in common: their sense, constraints and tolerances."""

import copy
import math
from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from . import limits
from .arrays import Array, Ints, Number, Sense
from .pairs import Moves, PairRow
from .precision.tolerance import DISCERNIBLE, Resolution, Swaps, resolution_of
from .rows import Rows

SPREAD_SAMPLES, REFERENCE_POINTS = 16, 2
# Up to this many terms, an objective of floats is summed without rounding.
MOST_EXACT_TERMS = 2500


class BaseModel(ABC):
    n: int
    constant: Number
    sense: Sense
    integral: bool  # of the objective without its constant, which cannot change what is best
    rows: Rows
    moves: tuple[Moves, ...]
    pair_rows: tuple[PairRow, ...]  # the rows of `moves`, and then any others
    # See `with_data_error`.
    data_error: float = 0.0
    _finest_asked: float = math.inf

    @property
    def constraints(self) -> list[Any]:
        """The constraints, in a form that the constructor takes."""
        return [*self.rows.as_constraints(), *self.moves, *self.pair_rows[len(self.moves) :]]

    @property
    def sign(self) -> int:
        """The factor that turns the objective into one to minimize."""
        return 1 if self.sense == "min" else -1

    @cached_property
    def tolerance(self) -> float:
        """No proven answer is farther than this from the optimum: 0 for integer data."""
        if self.integral:
            return 2 * self.data_error
        spread, magnitude = self._spread_and_magnitude()
        rounding = limits.ROUNDING * magnitude + 2 * self.data_error
        return max(limits.RELATIVE_TOLERANCE * spread, rounding)

    def resolution_at(self, x: ArrayLike | None) -> Resolution:
        """The tolerance of a proof that x is optimal. None gives a limit on it for every x."""
        if self.integral and not self.data_error:
            return Resolution(0.0, can_tell=True)
        point = None if x is None else self.checked_point(x)
        key = None if point is None else point.tobytes()
        known = self.__dict__.get("_last_resolution")
        if known is None or known[0] != key:
            found = resolution_of(
                self._swaps_at, point, self._reference_swaps, self.tolerance, self.rounding
            )
            if DISCERNIBLE * self.data_error > self._finest_asked:
                found = found._replace(can_tell=False)
            known = self._last_resolution = key, found
        return known[1]

    def checked_point(self, x: ArrayLike, name: str = "x") -> Array:
        """x as an array of the model's own type, and in its order if x has labels."""
        return self.point(self.permutation_of(x, name))

    def with_tolerance(self, tolerance: float) -> Self:
        """The same model, for a solver to prove to another tolerance."""
        twin = copy.copy(self)
        twin.__dict__.update(tolerance=tolerance, _last_resolution=None)
        return twin

    def with_data_error(self, bound: float, finest: float = math.inf) -> Self:
        """The same model, as one whose building lost something of the objective that was asked.

        No point's objective, and no difference of two, is off by more than `bound`. `finest` is
        the size of the small differences in what was asked, which the stored data may no longer
        show. A solve lowers its bounds accordingly, and may end with `precision_limit`.
        """
        twin = copy.copy(self)
        for cached in ("tolerance", "_last_resolution"):
            twin.__dict__.pop(cached, None)
        twin.data_error, twin._finest_asked = self.data_error + float(bound), float(finest)
        return twin

    def objective(self, x: ArrayLike) -> Number:
        """The objective at the point x: an exact int for integer data."""
        exact = self.precise_objective(x)
        return int(exact) if self.integral and isinstance(self.constant, int) else float(exact)

    @property
    def rounding(self) -> float:
        """What float64 may get wrong in the objective of one point, offsets aside."""
        # A proof leaves half its tolerance to rounding, and the data's error must fit in there.
        return limits.ROUNDING * self._term_size + 2 * self.data_error

    @property
    @abstractmethod
    def _term_size(self) -> float: ...

    @abstractmethod
    def precise_objective(self, x: ArrayLike) -> Fraction:
        """The objective before it is rounded, which a large constant cannot blur."""

    @abstractmethod
    def is_feasible(self, x: ArrayLike) -> bool: ...

    @abstractmethod
    def point(self, permutation: Ints) -> Array: ...

    @abstractmethod
    def permutation_of(self, x: ArrayLike, name: str = "x") -> Ints: ...

    @abstractmethod
    def _fixed_points(self, count: int) -> Array:
        """Points that look random, and are the same in every run."""

    @abstractmethod
    def _spread_and_magnitude(self) -> tuple[float, float]: ...

    @abstractmethod
    def _swaps_at(self, x: Array) -> Swaps: ...

    @abstractmethod
    def _rebuild(self, old: dict[str, Any]) -> None:
        """Initializes the model from the attributes of one that release 0.1.0 pickled."""

    @cached_property
    def _reference_swaps(self) -> list[Swaps]:
        return [self._swaps_at(np.asarray(x)) for x in self._fixed_points(REFERENCE_POINTS)]

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "pair_rows" in state:
            self.__dict__.update(state)
        else:
            self._rebuild(state)
