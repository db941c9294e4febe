"""What the traversal knows of a problem. It never changes, and all threads share it."""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats, Ints
from ....models.limits import EPSILON
from ..problem import OrderingProblem
from ..symmetry import position_symmetries

# On one path. Each is a row in every step of every node below.
MAX_SWAP_CUTS = 48
# Each is tried at the nodes that it keeps. A larger model has no proof to shorten.
MAX_SYMMETRIES, MAX_POSITIONS_FOR_SYMMETRY = 128, 128
SMALL_NODE = 5  # up to this many free positions, trying every ordering beats any bound


class Rules(NamedTuple):
    levels: Floats
    c: Floats
    lower: Floats  # of the model's rows, and then of the places kept for swap cuts
    upper: Floats
    first_label: Ints
    last_label: Ints
    swap_class: Ints  # swaps within a class never change feasibility
    swaps_by_class: bool  # else `Domains` tell which swaps are safe at a node
    symmetries: Ints  # one permutation of the positions in each row
    heap_swaps: Ints  # the first m! - 1 of these lead through all orderings of m slots
    model_rows: int
    magnitude: float
    reach: float  # the largest size of a value
    unit_error: float  # times the size of a sum's terms, this covers its rounding


def rules_and_rows(
    problem: OrderingProblem, propagates: bool, kinds: Ints | None
) -> tuple[Rules, Floats, Floats]:
    """Also returns what each row was divided by. For a certificate, `kinds` are equal for the
    positions that no constraint tells apart: its checker knows no other safe swaps."""
    n, rows = problem.n, problem.rows
    reach, unit_error = float(np.abs(problem.levels).max()) or 1.0, 32 * (n + 4) * EPSILON
    G, lower, upper, lengths = _unit_rows(problem, unit_error * reach)
    swap_class = _swap_classes(problem) if kinds is None else kinds
    by_class = kinds is not None or not propagates
    can_swap = not by_class or swap_class.max() < n - 1
    cuts = MAX_SWAP_CUTS if can_swap and not problem.every_point else 0
    symmetries = np.zeros((0, n), np.int64)
    if SMALL_NODE < n <= MAX_POSITIONS_FOR_SYMMETRY and kinds is None:
        symmetries = position_symmetries(problem, MAX_SYMMETRIES)[1:]
    rules = Rules(
        levels=problem.levels,
        c=problem.c,
        lower=np.concatenate([lower, np.zeros(cuts)]),
        upper=np.concatenate([upper, np.full(cuts, np.inf)]),
        first_label=rows.first_label,
        last_label=rows.last_label,
        swap_class=swap_class,
        swaps_by_class=by_class,
        symmetries=np.array(symmetries, dtype=np.int64, order="C"),
        heap_swaps=_HEAP_SWAPS,
        model_rows=len(G),
        magnitude=float(problem.magnitude),
        reach=reach,
        unit_error=unit_error,
    )
    return rules, np.vstack([G, np.zeros((cuts, n))]), lengths


def _unit_rows(problem: OrderingProblem, error: float) -> tuple[Floats, ...]:
    """The rows, of length 1, and widened to cover all rounding in them."""
    rows, levels = problem.rows, problem.levels
    G, lower, upper = rows.G, rows.lower, rows.upper
    widening = error * np.abs(G).sum(axis=1)
    means, total = G.mean(axis=1), levels @ problem.label_counts
    G = G - means[:, None]
    lengths = np.maximum(np.linalg.norm(G, axis=1), 1e-6 * np.abs(means) + 1e-12)
    lower, upper = lower - means * total - 4 * widening, upper - means * total + 4 * widening
    return G / lengths[:, None], lower / lengths, upper / lengths, lengths


def _swap_classes(problem: OrderingProblem) -> Ints:
    rows = problem.rows
    classes: dict[bytes, int] = {}
    columns = np.vstack([rows.G, rows.first_label, rows.last_label]).T
    return np.array([classes.setdefault(column.tobytes(), len(classes)) for column in columns])


def _heap_swaps(m: int) -> list[tuple[int, int]]:
    """The transpositions of Heap's method."""
    if m < 2:
        return []
    inner = _heap_swaps(m - 1)
    swaps = list(inner)
    for i in range(m - 1):
        swaps += [(0 if m % 2 else i, m - 1), *inner]
    return swaps


_HEAP_SWAPS = np.array(_heap_swaps(SMALL_NODE), dtype=np.int64)
