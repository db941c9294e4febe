"""A model that no single `Model` or `AssignmentModel` can state."""

from numpy.typing import ArrayLike

from ..models.arrays import Array, Ints, Number
from .translate.convex import MARGIN_GROWTH, Evaluation
from .translate.forms import Form


class ModelInRounds:
    """`relaxed` lacks its convex parts, and gives x its form. It is solved in rounds."""

    def __init__(self, form: Form) -> None:
        self.form, self.relaxed = form, form.model
        self.n, self.sense, self.sign = form.model.n, form.model.sense, form.model.sign

    def __repr__(self) -> str:
        return f"{repr(self.relaxed).removesuffix('>')}, in rounds>"

    def objective(self, x: ArrayLike) -> Number:
        levels = self.form.problem.levels
        return self.relaxed.objective(x) + (self.sign * self._at(x).value(levels) if levels else 0)

    def is_feasible(self, x: ArrayLike) -> bool:
        wide_rows = self.form.problem.wide_rows
        return self.relaxed.is_feasible(x) and all(map(self._at(x).meets, wide_rows))

    def tolerance_at(self, x: ArrayLike) -> float:
        """That of a proof of x."""
        levels = self.form.problem.levels
        own = (
            MARGIN_GROWTH * self._at(x).widest_slack(levels)
            if levels and not levels.is_whole
            else 0
        )
        return self.relaxed.resolution_at(x).tolerance + own

    def point(self, permutation: Ints) -> Array:
        return self.relaxed.point(permutation)

    def permutation_of(self, x: ArrayLike, name: str = "x") -> Ints:
        return self.relaxed.permutation_of(x, name)

    def _at(self, x: ArrayLike) -> Evaluation:
        return Evaluation(self.form.problem.maxima, self.form.sites(self.permutation_of(x)))
