"""Solves one node's relaxation, as far as is of use for its gap."""

import math
from collections.abc import Generator

import numpy as np

from ....models.arrays import Ints
from ...tree.bounder import Goal, Node
from .bound import evaluate
from .domain import Domain, Multipliers, Start
from .forms import Forms
from .newton import barrier_weight, center, empty_iterate, step
from .reduced import LEAST_VARIANCE, Arena, empty_evaluation, reduced_to

# The duality gap that is aimed at, as a share of the node's gap. Multipliers so far inside their
# cone are a good start for the children, and give large reduced costs.
CENTRALITY, NEAR_ENOUGH = 1.0, 1.5
FASTEST_FALL = 0.2  # of the barrier in one step
INFEASIBILITY_LEFT = 0.3  # a twentieth saves a tenth of the nodes, and no time
USUAL_STEPS, MOST_STEPS, MOST_FIRST_STEPS = 5, 15, 60  # a cold start takes about 20
WORK_OF_A_NODE = 900_000  # Python's part, in rough nanoseconds
FIRST_BARRIER = 0.3  # of the objective's typical change by one position


class Relaxation:
    def __init__(
        self, forms: Forms, domain: Domain, start: Start, free: Ints, arena: Arena
    ) -> None:
        self._forms, self._domain, self._start, self._arena = forms, domain, start, arena
        self.reduced, self.layout = reduced_to(forms, domain, free)
        slope, curvature, price = start.multipliers
        at = self.layout.forms
        self._dual = Multipliers(slope[at], curvature[at], price[self.layout.labels])
        self._barrier, self.means = start.barrier, start.means[at]
        self.evaluation = empty_evaluation(self.reduced, arena)
        self.bound = -math.inf  # of the present multipliers

    @property
    def usual_work(self) -> float:
        """Of a warm start."""
        m, forms, atoms = len(self.layout.free), len(self.means), len(self.reduced.value)
        step = _work_of_a_step(len(self.reduced.counts) + 2 * forms, forms, atoms)
        return WORK_OF_A_NODE + USUAL_STEPS * (step + _work_of_an_evaluation(m, forms))

    def evaluate(self, cutoff: float) -> float:
        """Returns the work."""
        self.bound = evaluate(self.reduced, self._dual, self.evaluation, cutoff)
        return _work_of_an_evaluation(len(self.layout.free), len(self.means))

    def solve(self, node: Node, goal: Goal, most_steps: int) -> Generator[float, None, None]:
        """Raises the node's bound, and yields the work of each step."""
        reduced, dual, at = self.reduced, self._dual, self.evaluation
        self.iterate, work = empty_iterate(reduced, self.means, self._arena)
        weight, infeasibility = barrier_weight(reduced), 1.0
        for steps in range(most_steps + 1):
            cutoff = ceiling(self._forms, goal)
            spent = self.evaluate(cutoff)
            node.raise_bound(math.inf if self.bound > cutoff else self.bound)
            yield spent
            if not -math.inf < self.bound <= cutoff:
                return
            if not steps:
                center(reduced, dual, at, self.iterate, self._barrier)
            aim = CENTRALITY * (cutoff - self.bound) / weight
            is_central = infeasibility < INFEASIBILITY_LEFT and self._barrier < NEAR_ENOUGH * aim
            if is_central or steps == most_steps:
                return
            aim = max(aim, FASTEST_FALL * self._barrier)
            length, duality_gap = step(reduced, dual, at, self.iterate, work, aim)
            yield _work_of_a_step(len(work.change), len(self.means), len(reduced.value))
            if not 0 < duality_gap < math.inf:
                yield self.evaluate(cutoff)
                return
            self._barrier, infeasibility = duality_gap / weight, infeasibility * (1 - length)

    def outcome(self) -> Start:
        """Its domain has yet to be `settled`."""
        layout, at, allowed = self.layout, self.evaluation, self._domain.allowed.copy()
        atoms = len(layout.position)
        allowed[layout.position, layout.labels[self.reduced.label[:atoms]]] = at.wanted[:atoms]
        slope, curvature, price, means = map(np.copy, (*self._start.multipliers, self._start.means))
        slope[layout.forms], curvature[layout.forms], price[layout.labels] = self._dual
        means[layout.forms] = self.means
        multipliers = Multipliers(slope, curvature, price)
        return Start(Domain(allowed, at.limits), multipliers, self._barrier, means)


def ceiling(forms: Forms, goal: Goal) -> float:
    """A finite cutoff lets the bound find a node infeasible."""
    return float(min(goal.cutoff, 1.001 * forms.problem.magnitude))


def cold_start(forms: Forms, domain: Domain) -> Start:
    """Each form's cost is a cap over its middle, steep enough to make the rest convex."""
    problem, n = forms.problem, forms.problem.n
    gradient = problem.c + 2 * forms.mean * forms.Q.sum(axis=1)
    centered = forms.Q - forms.Q.mean(axis=0)
    centered -= centered.mean(axis=1, keepdims=True)
    lowest, highest = np.linalg.eigvalsh(centered)[[0, -1]]
    least = 1e-6 * problem.magnitude / (n * forms.variance) or 1.0
    span = max(highest - lowest, gradient.std() / forms.variance**0.5, least)
    barrier = FIRST_BARRIER * span * forms.variance
    widths = np.ptp(domain.limits, axis=1)
    of_rows = -barrier / (widths * widths + LEAST_VARIANCE * forms.spread + 1e-300)
    lowest = np.linalg.eigvalsh(forms.Q - of_rows[0])[0]
    curvature = np.append(np.full(n, lowest - FIRST_BARRIER * span), of_rows)
    means = np.append(np.full(n, forms.mean), domain.limits.mean(axis=1))
    slope = -2 * curvature * means
    slope[n] += gradient.mean()
    price = np.append(curvature[0] * (problem.levels - forms.mean) ** 2, 0.0)
    return Start(domain, Multipliers(slope, curvature, price), float(barrier), means)


def _work_of_an_evaluation(m: int, forms: int) -> float:
    return 25_000 + 0.12 * m * forms * (m + forms)


def _work_of_a_step(size: int, forms: int, atoms: int) -> float:
    return 40_000 + 0.025 * size**3 + 0.28 * forms**3 + 60 * atoms
