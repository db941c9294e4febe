"""Looks for good multipliers, by a primal-dual interior-point method. Nothing here is trusted.

The relaxation gives the forms means and a covariance. Each form's mean and mean square must be
those of a mix of its atoms, and the mixes must use each label as often as it is left.
"""

from typing import NamedTuple

import numpy as np

from ....models.arrays import Floats
from ...kernels.jit import inlined, kernel, subroutine
from ...numerics.small_matrices import factorize, set_product, substitute_back
from .bound import cost_of, fill_hessian
from .domain import Multipliers
from .reduced import Arena, Evaluation, Reduced

# Of the barrier, for all atoms of a form together. A weight of 1 for each, as is usual, spreads the
# mixes far too wide: warm starts then take twice the steps.
ATOMS_WEIGHT = 0.5
TO_THE_BOUNDARY, BACKING_OFF, SHORTEST_STEP = 0.92, 0.7, 1e-4
REGULARIZATION = 1e-10  # the prices may all shift together, so the system is singular
CENTERING_STEPS = 6


class Iterate(NamedTuple):
    mean: Floats  # by form
    covariance: Floats
    share: Floats  # by atom, of its form's mix
    slack: Floats  # by atom: its cost, over a floor for its form


class Work(NamedTuple):
    system: Floats  # in the changes of the prices, slopes and curvatures, in this order
    change: Floats
    by_atom: Floats  # squared distance from the mean, share / slack, and the changes of those two
    by_form: Floats
    matrices: tuple[Floats, ...]


def empty_iterate(node: Reduced, means: Floats, arena: Arena) -> tuple[Iterate, Work]:
    forms, atoms = len(node.reach), len(node.value)
    size = len(node.counts) + 2 * forms
    share, slack = np.zeros((2, atoms))
    covariance, *matrices = (arena.zeros(f"square {k}", forms, forms) for k in range(4))
    system = arena.zeros("system", size, size + 1)
    work = Work(system, np.zeros(size), np.zeros((4, atoms)), np.zeros((3, forms)), (*matrices,))
    return Iterate(means, covariance, share, slack), work


def barrier_weight(node: Reduced) -> float:
    """On the central path, the duality gap is the barrier times this."""
    return len(node.linear) + ATOMS_WEIGHT * len(node.reach)


@kernel
def center(node: Reduced, dual: Multipliers, at: Evaluation, it: Iterate, barrier: float) -> None:
    """Makes the iterate that the barrier pairs with these multipliers. It need not be feasible."""
    forms = len(node.reach)
    for j in range(forms):
        first, end = node.first_atom[j], node.first_atom[j + 1]
        it.mean[j] = min(max(it.mean[j], node.value[first]), node.value[end - 1])
        for k in range(forms):
            it.covariance[j, k] = barrier * at.W[j, k]
        weight = barrier * ATOMS_WEIGHT / (end - first)
        least, lift = np.inf, weight
        for atom in range(first, end):
            it.slack[atom] = cost_of(node, dual, j, atom)
            least = min(least, it.slack[atom])
        for _ in range(CENTERING_STEPS):  # Newton's method, for shares that sum to 1
            total = slope = 0.0
            for atom in range(first, end):
                inverse = 1 / (it.slack[atom] - least + lift)
                total, slope = total + weight * inverse, slope + weight * inverse * inverse
            lift += (total - 1) * total / slope
        for atom in range(first, end):
            it.slack[atom] = max(it.slack[atom] - least, 0.0) + lift
            it.share[atom] = weight / it.slack[atom]


@kernel
def step(
    node: Reduced, dual: Multipliers, at: Evaluation, it: Iterate, work: Work, barrier: float
) -> tuple[float, float]:
    """Moves towards the central point of this barrier. Returns the share of the primal
    infeasibility that went, which is 0 if no step was possible, and the new duality gap."""
    size = len(work.change)
    _fill_system(node, at, it, work, barrier)
    if not factorize(work.system, size, size + 1):
        return 0.0, np.inf
    substitute_back(work.system, size, size, work.change)
    primal, dual_length = _change_atoms(node, it, work, barrier)
    primal = _move_covariance(node, at, it, work, barrier, primal)
    dual_length = _convex_length(node, dual, work, dual_length)
    m, forms, labels, gap = len(node.linear), len(node.reach), len(node.counts), 0.0
    for j in range(forms):
        of_slope, of_curvature = work.change[labels + j], work.change[labels + forms + j]
        dual.slope[j] += dual_length * (of_slope - 2 * it.mean[j] * of_curvature)
        dual.curvature[j] += dual_length * of_curvature
        target = at.centre[j]
        for k in range(forms):
            target += at.W[j, k] * work.change[labels + k] / 2
        it.mean[j] += primal * (target - it.mean[j])
    for k in range(labels):
        dual.price[k] += dual_length * work.change[k]
    for atom in range(len(node.value)):
        it.share[atom] += primal * work.by_atom[2, atom]
        it.slack[atom] += dual_length * work.by_atom[3, atom]
        gap += it.share[atom] * it.slack[atom]
    H = work.matrices[0]
    fill_hessian(node, dual.curvature, H)
    for i in range(m):
        for j in range(m):
            gap += H[i, j] * it.covariance[i, j]
    return primal, gap


@subroutine
def _fill_system(node: Reduced, at: Evaluation, it: Iterate, work: Work, barrier: float) -> None:
    """The upper triangle, and the right side beside it. Slopes are taken at the means, and each
    form's floor is eliminated."""
    M, forms, labels, size = work.system, len(node.reach), len(node.counts), len(work.change)
    for i in range(len(M)):
        for j in range(M.shape[1]):
            M[i, j] = 0.0
    for k in range(labels):
        M[k, size], M[k, k] = node.counts[k], 10 * REGULARIZATION / barrier
    distance, ease = work.by_atom[0], work.by_atom[1]
    for j in range(forms):
        slope, curvature = labels + j, labels + forms + j
        for k in range(forms):
            M[slope, labels + k] = at.W[j, k] / 2
            M[curvature, labels + forms + k] = at.W[j, k] * it.covariance[j, k]
        first, end, mean = node.first_atom[j], node.first_atom[j + 1], it.mean[j]
        total = mean_value = mean_distance = 0.0
        missing, M[slope, size], M[curvature, size] = 1.0, -at.centre[j], -barrier * at.W[j, j]
        for atom in range(first, end):
            distance[atom] = node.square[atom] - mean * (2 * node.value[atom] - mean)
            ease[atom] = it.share[atom] / it.slack[atom]
            total, missing = total + ease[atom], missing - _aim(node, it, j, atom, barrier)
            mean_value += ease[atom] * node.value[atom]
            mean_distance += ease[atom] * distance[atom]
        work.by_form[0, j], work.by_form[1, j] = total, missing
        for atom in range(first, end):
            share = _aim(node, it, j, atom, barrier) + missing * ease[atom] / total
            value, square = node.value[atom], distance[atom]
            M[slope, size] += share * value
            M[curvature, size] += share * square
            value, square = value - mean_value / total, square - mean_distance / total
            M[slope, slope] += ease[atom] * value * value
            M[slope, curvature] += ease[atom] * value * square
            M[curvature, curvature] += ease[atom] * square * square
            k = node.label[atom]
            if k < labels:
                M[k, slope], M[k, curvature] = -ease[atom] * value, -ease[atom] * square
                M[k, size] -= share
                M[k, k] += ease[atom]
                part = ease[atom] / total
                for other in range(atom, end):
                    M[k, np.uint64(node.label[other])] -= part * ease[np.uint64(other)]
    for i in range(size):
        M[i, i] *= 1 + REGULARIZATION


@inlined
def _aim(node: Reduced, it: Iterate, j: int, atom: int, barrier: float) -> float:
    """The share that the barrier pairs with the atom's slack."""
    atoms = node.first_atom[j + 1] - node.first_atom[j]
    return float(barrier * ATOMS_WEIGHT / (atoms * it.slack[atom]))


@subroutine
def _change_atoms(node: Reduced, it: Iterate, work: Work, barrier: float) -> tuple[float, float]:
    """Works out the changes of shares and slacks. Returns the lengths that keep them positive."""
    forms, labels, change = len(node.reach), len(node.counts), work.change
    ease, of_share, of_slack = work.by_atom[1], work.by_atom[2], work.by_atom[3]
    primal = dual = TO_THE_BOUNDARY  # as the steepest relative falls
    for j in range(forms):
        first, end, floor = node.first_atom[j], node.first_atom[j + 1], work.by_form[1, j]
        for atom in range(first, end):
            k = node.label[atom]
            of_slack[atom] = change[labels + j] * node.value[atom] - change[k] * (k < labels)
            of_slack[atom] += change[labels + forms + j] * work.by_atom[0, atom]
            floor += ease[atom] * of_slack[atom]
        for atom in range(first, end):
            of_slack[atom] -= floor / work.by_form[0, j]
            aim = _aim(node, it, j, atom, barrier)
            of_share[atom] = aim - it.share[atom] - ease[atom] * of_slack[atom]
            primal = max(primal, -of_share[atom] / it.share[atom])
            dual = max(dual, -of_slack[atom] / it.slack[atom])
    return TO_THE_BOUNDARY / primal, TO_THE_BOUNDARY / dual


@subroutine
def _move_covariance(
    node: Reduced, at: Evaluation, it: Iterate, work: Work, barrier: float, length: float
) -> float:
    """By no more than this length, and so that it stays definite. Returns the length."""
    m, forms, X = len(node.linear), len(node.reach), it.covariance
    trial, product, change = work.matrices
    for j in range(forms):
        of_curvature = work.change[len(work.change) - forms + j]
        for k in range(forms):
            trial[j, k] = of_curvature * X[j, k]
    set_product(product, trial, at.W, forms, forms)
    for j in range(forms):
        for k in range(forms):
            change[j, k] = barrier * at.W[j, k] - X[j, k] + (product[j, k] + product[k, j]) / 2
    while length > SHORTEST_STEP:
        for i in range(m):
            for j in range(len(trial)):
                trial[i, j] = X[i, j] + length / TO_THE_BOUNDARY * change[i, j]
        if factorize(trial, m, m):
            for j in range(forms):
                for k in range(forms):
                    X[j, k] += length * change[j, k]
            return length
        length *= BACKING_OFF
    return 0.0


@subroutine
def _convex_length(node: Reduced, dual: Multipliers, work: Work, length: float) -> float:
    """The longest step, up to this one, after which the Hessian is still well definite."""
    m, forms, curvature, H = len(node.linear), len(node.reach), work.by_form[2], work.matrices[0]
    while length > SHORTEST_STEP:
        for j in range(forms):
            change = work.change[len(work.change) - forms + j]
            curvature[j] = dual.curvature[j] + length / TO_THE_BOUNDARY * change
        fill_hessian(node, curvature, H)
        if factorize(H, m, m):
            return length
        length *= BACKING_OFF
    return 0.0
