"""A model, the problem that stands for it, and the engines that solve the problem."""

from dataclasses import dataclass
from typing import Protocol

from ..models.arrays import Ints
from ..models.assignment_model import AnyModel
from ..models.model import Model
from .engine import Engines, Labels, Problem


class Reduction(Protocol):
    """An ordering problem that stands for an assignment."""

    @property
    def model(self) -> Model: ...

    def to_assignment(self, permutation: Ints) -> Ints: ...

    def to_ordering(self, sites: Ints) -> Ints: ...


@dataclass(frozen=True)
class Plan:
    model: AnyModel
    problem: Problem
    engines: Engines
    solutions: int = 1  # how many of the best points are wanted
    reduction: Reduction | None = None

    def to_permutation(self, labels: Labels) -> Ints:
        permutation = self.problem.to_permutation(labels)
        return self.reduction.to_assignment(permutation) if self.reduction else permutation

    def to_labels(self, permutation: Ints) -> Labels:
        reduced = self.reduction.to_ordering(permutation) if self.reduction else permutation
        return self.problem.to_labels(reduced)

    def is_feasible(self, labels: Labels) -> bool:
        """The model has the last word, whatever the kernels' rounding made of a point."""
        model = self.model
        if isinstance(model, Model) and not (len(model.rows) or model.pair_rows or model.forbidden):
            return True
        return self.model.is_feasible(self.model.point(self.to_permutation(labels)))

    @property
    def form(self) -> str:
        """What the labels stand for."""
        return "ordering" if self.reduction or isinstance(self.model, Model) else "assignment"
