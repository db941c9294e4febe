"""An assignment for a certificate: presolved, but not centered, and with its fixed pairs.

Centering would shift the sites' prices against those of the user's data, which the checker has.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

import numpy as np

from ...models.arrays import Floats, Ints
from ...models.assignment_model import AssignmentModel
from ..constraints.presolve_steps import PresolveSteps
from ..engine import Evidence, Traversal, Units
from ..tree.evidence import write_presolve
from ..tree.images import permutations_keeping, symmetries_of
from .constraints.presolve import presolved
from .problem import AssignmentProblem
from .terms import Terms
from .tree.gilmore_lawler import rankings_of
from .tree.orbits import no_symmetries
from .tree.traversal import AssignmentTraversal


def certifying_walks(
    model: AssignmentModel, units: Units, evidence: Evidence
) -> Callable[[], Traversal]:
    """Its points have the values of the usual problem with these units."""
    steps = PresolveSteps()
    terms = _plain_terms(model, units, steps)
    write_presolve(evidence, steps)
    numbering = np.arange(model.n), np.arange(model.sites), np.full(model.n, -1)
    problem, unused = AssignmentProblem(terms, terms, *numbering, units), no_symmetries(model.sites)
    ranks, images = cache(lambda: rankings_of(terms)), cache(lambda: _symmetries(model, terms.G))
    return lambda: AssignmentTraversal(problem, ranks(), unused, evidence, images())


def _symmetries(model: AssignmentModel, G: Floats) -> Ints:
    """Of the items alone, and of the sites alone."""
    by_item = model.cost, model.allowed, G
    items = permutations_keeping(model.flow + 0.0, *by_item)
    sites = permutations_keeping(model.distance + 0.0, *(t.swapaxes(0, 1) for t in by_item))
    unmoved = np.broadcast_to(items[0], (len(sites) - 1, model.n))
    both = symmetries_of(items[1:], sites[0]), symmetries_of(unmoved, sites[1:])
    return np.ascontiguousarray(np.vstack(both), dtype=np.int64)


def _plain_terms(model: AssignmentModel, units: Units, steps: PresolveSteps) -> Terms:
    scale = float(units.scale)
    flow, distance = model.flow.astype(np.float64), model.distance.astype(np.float64)
    cost = (model.cost + np.outer(flow.diagonal(), distance.diagonal())) / scale
    np.fill_diagonal(flow, 0.0)
    np.fill_diagonal(distance, 0.0)
    flows, distances = _layers(flow, distance)
    constant = float((Fraction(model.constant) - units.constant) / units.scale)
    return Terms(
        np.array(flows, order="C") / scale, np.array(distances, order="C"), cost,
        *presolved(model, steps), constant, model.magnitude / abs(scale) + abs(constant),
    )  # fmt: skip


def _layers(flow: Floats, distance: Floats) -> tuple[list[Floats], list[Floats]]:
    if np.array_equal(distance, distance.T):
        return [flow + flow.T], [distance]
    if np.array_equal(flow, flow.T):
        return [flow], [distance + distance.T]
    return [flow, flow.T], [distance, distance.T]
