"""The semidefinite bound in a certificate: as the tangent that the checker will rebuild."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.certificate_format import Inference, Rule
from ....models.limits import EPSILON
from ...engine import Subtree
from ...lifting.binaries import gains_from_relaxing
from ...numerics.semidefinite.bounding import Bounding
from ...numerics.semidefinite.program import NO_ROWS
from ...numerics.semidefinite.relaxation import BYTES_PER_VECTOR, Relaxation
from ...numerics.semidefinite.safe_bound import add_multiples
from ...ordering.restrictions import prices_of_sides
from ...tree.bounder import Goal, Node, Visit
from ..bounder import Partial, SubsetBounder
from ..choice import BinaryProblem, Choice
from ..clash import clashing_weights
from .lifting import SubsetLifting

SHIFTS_TRIED = np.logspace(-8, 1, 145)  # under the least eigenvalue, as shares of their range
WORK_OF_A_TANGENT = 400_000  # a cost, not a choice: in the units that effort is counted in


class Multipliers(NamedTuple):
    """For the signs s that are plus for label 1, and a last sign of 1."""

    squares: Floats  # of s^2 - 1
    corners: Ints  # by triangle
    signs: Floats
    weights: Floats  # of (the sum of a triangle's signed corners)^2 - 1
    sides: Floats


class Tangent(NamedTuple):
    """`constant + slopes @ u` is under the value of each feasible choice, rounding allowed for."""

    point: Floats
    constant: float
    slopes: Floats

    def least(self, picks: int, without: int = -1) -> float:
        others = self.slopes if without < 0 else np.delete(self.slopes, without)
        return self.constant + float(np.sort(others)[:picks].sum())


class CertifyingBounder(SubsetBounder):
    """Its only bounds are those of its records."""

    dives = True

    def __init__(self, binary: BinaryProblem, model_rows: int) -> None:
        super().__init__(binary)
        rows, self._model_rows = binary.problem.rows, model_rows
        self.bytes_per_node = BYTES_PER_VECTOR * binary.problem.n
        self._lifting = SubsetLifting(binary, plain=True)
        self._scale, finite = (
            abs(float(binary.problem.units.scale)),
            np.isfinite([rows.upper, rows.lower]),
        )
        self._origin, self._factor = rows.origin.T[::-1][finite], rows.factor.T[::-1][finite]
        settled = np.flatnonzero(rows.first_label == rows.last_label)
        self._settled = list(zip(settled.tolist(), rows.first_label[settled].tolist(), strict=True))
        self._branches: list[Subtree] = []

    def visit(self, node: Node, goal: Goal) -> Visit:
        """The checker's nodes fix only what was branched on, so what is settled comes first."""
        if pairs := self._settled[len(node.subtree.fixed) :][:1]:
            node.evidence = Inference(Rule.NONE)
            return [node.child(tuple(pairs))]
        return (yield from super().visit(node, goal))

    def tighten(self, node: Partial, goal: Goal) -> Iterator[float]:
        choice, rounding = self._binary.choice_at(node.labels), self._binary.rounding
        lifting = self._lifting
        guess = None if node.start is None else lifting.side_weights(node.start.prices)
        weights = clashing_weights(choice, guess)
        if weights is not None:
            node.node.evidence = Inference(Rule.CLASH, numbers=self._prices(weights))
            node.raise_bound(math.inf)
            return
        slot, found, inference, bounds = 0, None, Inference(Rule.NONE), [-math.inf] * 2
        if len(choice.free) > 2:
            relaxation = lifting.binaries.relaxation(node.labels, node.start)
            yield from Bounding(relaxation, lambda: goal.cutoff + rounding).run(goal.is_alone)
            yield WORK_OF_A_TANGENT
            signs = relaxation.iterate.V[: relaxation.m, 0]
            self._offer(lifting.nearest_point(node.labels, choice.free, signs), goal)
            slot = int(gains_from_relaxing(relaxation).argmax())
            found = _tangent(relaxation, choice, lifting.side_weights(relaxation.prices()))
            node.start = relaxation.warm_start()
        if found is not None:
            inference, tangent = self._inference(choice, found[0], found[1].point), found[1]
            with_it = tangent.least(choice.picks - 1, slot) + tangent.slopes[slot]
            bounds = [with_it - rounding, tangent.least(choice.picks, slot) - rounding]
        pairs = [(int(choice.free[slot]), label) for label in (choice.label, 1 - choice.label)]
        self._branches = [Subtree((pair,), own) for pair, own in zip(pairs, bounds, strict=True)]
        node.node.evidence = inference

    def branches(self, node: Partial) -> list[Subtree]:
        return self._branches

    def _inference(self, choice: Choice, found: Multipliers, point: Floats) -> Inference:
        """The checker's signs are those of label 1, and its matrix still has Q's diagonal."""
        direction, scale = 2 * choice.label - 1, self._scale
        squares = found.squares + self._binary.Q.diagonal()[choice.free] / 4
        parts = [self._prices(found.sides), direction * point * self._binary.problem.value_unit]
        numbers = np.concatenate([*parts, squares * scale, found.weights * scale])
        return Inference(Rule.TRIANGLES, 2 * found.corners + (found.signs < 0), numbers)

    def _prices(self, weights: Floats) -> Floats:
        return prices_of_sides(self._origin, weights * self._factor * self._scale, self._model_rows)


def _tangent(
    relaxation: Relaxation, choice: Choice, side_weights: Floats
) -> tuple[Multipliers, Tangent] | None:
    """None if the multipliers have overflowed."""
    m, cuts = relaxation.m, relaxation.cuts[relaxation.cuts["weight"] > 0]
    # The relaxation works on a matrix from which multiples of the balance were taken out.
    squares = relaxation.iterate.diagonal[:m] / 2 - choice.pairs.sum(axis=1) / (4 * (m - 2))
    multipliers = Multipliers(
        squares=squares - squares.mean(),
        corners=np.column_stack([cuts[name] for name in "ijk"]).astype(np.int64),
        signs=np.column_stack([np.ones(len(cuts)), cuts["sj"], cuts["sk"]]),
        weights=cuts["weight"].astype(np.float64) / 2,
        sides=side_weights,
    )
    if not all(np.isfinite(each).all() for each in multipliers):
        return None
    taken = np.zeros((m + 1, m + 1))
    total = -add_multiples(taken, m, cuts, -1.0, NO_ROWS, NO_ROWS.low)[0]
    taken = np.diag(np.append(multipliers.squares, 0.0)) - taken / 2
    at_zero = np.append(np.full(m, -1.0), 2.0 * choice.label - 1)  # all signs turned, for label 0
    pull, prices = taken @ at_zero, multipliers.sides
    matrix = choice.pairs / 2 - 4 * taken[:m, :m]
    linear = choice.gains - 4 * pull[:m] + prices @ choice.sides
    constant = choice.value - pull @ at_zero - total - prices @ choice.room
    size = np.abs(choice.pairs).sum() + np.abs(choice.gains).sum() + 9 * np.abs(taken).sum()
    size += 12 * total + prices @ (np.abs(choice.sides).sum(axis=1) + np.abs(choice.room))
    return multipliers, _best_tangent(matrix, linear, constant, choice.picks, size)


def _best_tangent(
    matrix: Floats, linear: Floats, constant: float, picks: int, size: float
) -> Tangent:
    """All choices lie on a sphere in a plane. The best point is the function's least there."""
    m, center = len(linear), picks / len(linear)
    plane = np.linalg.qr(np.eye(m, m - 1) - 1 / m)[0]
    eigenvalues, vectors = np.linalg.eigh(plane.T @ matrix @ plane)
    axes, mu = plane @ vectors, eigenvalues[0]
    slope = (2 * center * matrix.sum(axis=1) + linear) @ axes
    shifts = SHIFTS_TRIED * (eigenvalues[-1] - mu + np.abs(slope).sum() or 1.0)
    offsets = -slope / (2 * (eigenvalues - mu + shifts[:, None]))
    point = center + axes @ offsets[(offsets @ slope / 2 - shifts * picks * (1 - center)).argmax()]
    point += center - point.mean()
    curved = matrix @ point - mu * point
    rounding = 64 * m * EPSILON * size * max(1.0, np.abs(point).max()) ** 2
    constant += mu * picks - curved @ point - rounding
    return Tangent(point, constant if math.isfinite(constant) else -math.inf, 2 * curved + linear)
