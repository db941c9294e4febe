"""A bound for the whole problem, as strong as the time allows."""

import math
import time

import numpy as np

from ...models.arrays import Floats
from ...models.large_matrices import row_blocks
from ...models.limits import EPSILON
from ..numerics.matching_bound import bound_and_matching
from .problem import AssignmentProblem
from .terms import Terms
from .tree.gilmore_lawler import positive_layers

# Cautious rates, which decide what is begun.
SECONDS_ALWAYS_GRANTED = 0.005
SECONDS_PER_SORTED_ENTRY, SECONDS_PER_PRODUCT, SECONDS_PER_MATCHED_ENTRY = 6e-8, 1e-10, 1e-9
SECONDS_PER_EIGENVALUE_STEP = 4e-10


def root_bound(problem: AssignmentProblem, seconds: float) -> float:
    free, seconds = problem.free, max(seconds, SECONDS_ALWAYS_GRANTED)
    deadline = time.perf_counter() + seconds
    m, bound = free.sites, _termwise_bound(free)
    if len(free.flows) == 1 and m > 2 and 2 * SECONDS_PER_EIGENVALUE_STEP * m**3 < seconds:
        bound = max(bound, _projection_bound(free, _barring_cost(free), seconds / 4))
    needed = len(free.flows) * m**2 * (SECONDS_PER_SORTED_ENTRY + SECONDS_PER_PRODUCT * free.items)
    left = deadline - time.perf_counter() - needed
    if left > 0:
        bound = max(bound, _matching_bound(_barring_cost(free) + _least_pair_costs(free), left))
    return free.constant + bound - problem.margin


def _barring_cost(terms: Terms) -> Floats:
    return np.where(terms.allowed, terms.cost, math.inf)


def _termwise_bound(terms: Terms) -> float:
    """Each item at its cheapest site, and each flow over the distance that suits it best."""
    flow, distance = terms.flows[0], terms.distances[0]
    others = distance.ravel()[1:].reshape(-1, len(distance) + 1)[:, :-1]  # off the diagonal
    cheapest = float(terms.cost.min(axis=1, where=terms.allowed, initial=math.inf).sum())
    if not others.size:
        return cheapest
    blocks = [flow[rows] for rows in row_blocks(*flow.shape)]
    pairs = math.fsum(np.maximum(block, 0).sum() for block in blocks) * others.min()
    pairs += math.fsum(np.minimum(block, 0).sum() for block in blocks) * others.max()
    return float(cheapest + pairs * len(terms.flows) / 2)


def _least_pair_costs(terms: Terms) -> Floats:
    """The Gilmore-Lawler matrix."""
    ranks, total = terms.items - 1, np.zeros(terms.cost.shape)
    for flow, distance in zip(*positive_layers(terms), strict=True):
        np.fill_diagonal(distance, math.inf)
        total += -np.sort(-flow, axis=1)[:, :ranks] @ np.sort(distance, axis=1)[:, :ranks].T / 2
    return total


def _projection_bound(terms: Terms, cost: Floats, seconds: float) -> float:
    """The eigenvalue bound of Hadley, Rendl and Wolkowicz, for symmetric matrices.

    Without their row and column means, the matrices meet at no less than the least scalar product
    of their eigenvalues. What the means add is linear in the assignment.
    """
    m = terms.sites
    flow, distance = np.pad(terms.flows[0], (0, m - terms.items)), terms.distances[0]
    means = np.outer(flow.sum(axis=1), distance.sum(axis=1))[: terms.items] / m
    bound = _projected_eigenvalues(flow) @ _projected_eigenvalues(distance)[::-1] / 2
    bound -= flow.sum() * distance.sum() / m**2 / 2
    # Each eigenvalue is off by a modest multiple of epsilon times the matrix's norm.
    rounding = 16 * m**2 * EPSILON * np.linalg.norm(flow) * np.linalg.norm(distance)
    return float(bound - rounding + _matching_bound(cost + means, seconds))


def _projected_eigenvalues(matrix: Floats) -> Floats:
    """On the directions that sum to zero: a reflection takes the ones to the first axis."""
    mirror = np.ones(len(matrix))
    mirror[0] += math.sqrt(len(matrix))
    mirror /= np.linalg.norm(mirror)
    half = matrix - 2 * np.outer(mirror, mirror @ matrix)
    return np.asarray(np.linalg.eigvalsh((half - 2 * np.outer(half @ mirror, mirror))[1:, 1:]))


def _matching_bound(matrix: Floats, seconds: float) -> float:
    return bound_and_matching(matrix, seconds / SECONDS_PER_MATCHED_ENTRY)[0]
