"""One thread's arrays for the stronger bound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .....models.arrays import Floats, Ints
from ....kernels.lanes import WIDTH, aligned_zeros, padded
from ....numerics.linear_assignment import Matching, empty_matching
from ...problem import OrderingProblem

# The rows of `Iterate.prices`: the squared distances from each centre, the values, their ranges.
CENTRES, VALUES, RANGES = 3, 3, 4
# A sweep and the memory of each node grow with the square of the sides, two for each position.
MOST_SIDES, MOST_POSITIONS_FOR_PRODUCTS = 96, 80


class Scale(NamedTuple):
    """The ascent sees a value as `mean + unit * x`, within 1 of 0, and Q divided by `span`."""

    mean: float
    unit: float
    span: float


class Ranges(NamedTuple):
    """The labels that each position may have at the node."""

    low: Ints
    high: Ints
    holes: NDArray[np.bool_]


class Iterate(NamedTuple):
    """By slot, and scaled."""

    Q: Floats
    linear: Floats
    ranges: Floats
    ascending: Floats  # for each row of `prices`, the numbers that the orderings give
    X: Floats  # the last row is the multiplier of their sum
    steps: Floats
    prices: Floats
    targets: Floats  # the mixes of orderings that are aimed at
    row_prices: Floats
    pull: Floats  # of the rows and their products on each vector
    crowding: Floats  # how many products pull on it
    lanes: Floats  # work space


class Products(NamedTuple):
    """A *side* has the slack `a'x + b`. The sides of the rows come first, then those of ranges."""

    coefficients: Floats  # of the rows' sides, by position
    constants: Floats
    # At the node, for the sides that still say something:
    sides: Ints
    A: Floats
    b: Floats
    lengths: Floats
    weights: Floats  # by two sides, scaled
    slacks: Floats  # as vectors
    slacks_across: Floats  # transposed, with a last row of work space


class Memory(NamedTuple):
    """By node, and unscaled. The node with no free position stands for a fresh start."""

    positions: Floats  # the vector, and then the prices
    rows: Floats
    products: Floats
    noise: Floats  # a direction for each position, to start from and to shake by


class Dual(NamedTuple):
    """What the bound is worked out from, unscaled."""

    Q: Floats
    linear: Floats
    diagonal: Floats
    costs: Floats
    matching: Matching


class Work(NamedTuple):
    iterate: Iterate
    products: Products
    memory: Memory
    dual: Dual


def new_work(problem: OrderingProblem, m: int, rows: int) -> Work:
    """For nodes of up to m free positions."""
    n, products = problem.n, _new_products(problem, m)
    sides = len(products.sides)
    X, steps, pull = aligned_zeros((3, m + 2, WIDTH))
    ascending, prices, targets = np.zeros((3, RANGES + 1, m))
    iterate = Iterate(
        np.zeros((m, m + 1)), np.zeros(m), np.zeros((2, m)), ascending, X, steps, prices, targets,
        np.zeros(rows), pull, np.zeros(m), aligned_zeros((2, WIDTH)),
    )  # fmt: skip
    memory = Memory(
        positions=np.zeros((m + 1, n, WIDTH + RANGES + 1)),
        rows=np.zeros((m + 1, rows)),
        products=np.zeros((m + 1, sides, sides)),
        noise=np.random.default_rng(0).normal(size=(n, WIDTH)),
    )
    costs, (linear, diagonal) = aligned_zeros((m, padded(m))), np.zeros((2, m))
    dual = Dual(np.zeros((m, m)), linear, diagonal, costs, empty_matching(m))
    return Work(iterate, products, memory, dual)


def side_count(problem: OrderingProblem) -> int:
    """Of the rows whose products are used."""
    count = np.isfinite(problem.rows.lower).sum() + np.isfinite(problem.rows.upper).sum()
    return min(int(count), MOST_SIDES) if problem.n <= MOST_POSITIONS_FOR_PRODUCTS else 0


def kept_sides(problem: OrderingProblem) -> Ints:
    """Among all lower limits, and then all upper ones."""
    limits = np.concatenate([problem.rows.lower, problem.rows.upper])
    return np.flatnonzero(np.isfinite(limits))[: side_count(problem)]


def _new_products(problem: OrderingProblem, m: int) -> Products:
    rows, kept = problem.rows, kept_sides(problem)
    constants = np.concatenate([-rows.lower, rows.upper])
    most = len(kept) + 2 * problem.n if len(kept) else 0
    return Products(
        coefficients=np.ascontiguousarray(np.vstack([rows.G, -rows.G])[kept]),
        constants=constants[kept],
        sides=np.zeros(most, np.int64),
        A=np.zeros((most, m)),
        b=np.zeros(most),
        lengths=np.zeros(most),
        weights=aligned_zeros((most, padded(most))),
        slacks=aligned_zeros((most, WIDTH)),
        slacks_across=aligned_zeros((WIDTH + 1, padded(most))),
    )
