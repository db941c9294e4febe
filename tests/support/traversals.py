"""Holds any stage 2 to its promise, against enumeration and without help from stage 1."""

import itertools
import math
from functools import cache

import numpy as np

from permopt_models import Model
from permopt_models.transposition.engine import LabelRange, Subtree


@cache
def _orderings(counts):
    if not any(counts):
        return np.zeros((1, 0), np.int64)
    return np.vstack(
        [
            np.insert(
                _orderings((*counts[:label], count - 1, *counts[label + 1 :])), 0, label, axis=1
            )
            for label, count in enumerate(counts)
            if count
        ]
    )


def all_points(problem, model):
    """Every feasible point's labels, and their values."""
    counts = problem.label_counts
    labels = np.repeat(np.arange(len(counts)), counts).tolist()
    length = len(problem.to_labels(np.arange(model.n)))
    if len(counts) == 2 and len(labels) == length:
        chosen = itertools.combinations(range(length), int(counts[1]))
        points = np.array([np.isin(np.arange(length), ones) for ones in chosen], dtype=np.int64)
    elif isinstance(model, Model):
        points = _orderings(tuple(counts.tolist()))
    else:
        points = np.array(list(itertools.permutations(labels, length)))
    if isinstance(model, Model):
        activity = np.unique(model.values)[points] @ model.rows.G.T
        points = points[
            np.all((model.rows.lower <= activity) & (activity <= model.rows.upper), axis=1)
        ]
        points = points[model.allowed[np.arange(model.n), points].all(axis=1)]
        for row in model.pair_rows:
            used = (model.distinct[points][:, row.positions] == row.values) @ row.coefficients
            points = points[(row.least <= used) & (used <= row.most)]
        X = problem.levels[points]
        return points, np.sum((X @ problem.Q + problem.c) * X, axis=1)
    if model.constraints or not model.allowed.all():
        points = points[[model.is_feasible(model.point(problem.to_permutation(p))) for p in points]]
    return points, np.array([problem.value(point) for point in points])


def least_in(subtree, points, values, levels=None):
    inside = np.ones(len(points), dtype=bool)
    for position, label in subtree.fixed:
        inside &= points[:, position] == label
    for each in subtree.ranges:
        if isinstance(each, LabelRange):
            inside &= (each.first <= points[:, each.position]) & (
                points[:, each.position] <= each.last
            )
        else:
            activity = (levels[points] - levels[0]) / np.ptp(levels) @ each.weights
            inside &= (each.low - 1e-12 <= activity) & (activity <= each.high + 1e-12)
    return values[inside].min(initial=math.inf)


def unimprovable(points, values):
    """Marks the points that no swap improves while staying feasible."""
    weights = (points.max(initial=0) + 1) ** np.arange(points.shape[1])
    codes = points @ weights
    order = np.argsort(codes)
    keep = np.ones(len(points), dtype=bool)
    for i, j in itertools.combinations(range(points.shape[1]), 2):
        swapped = codes + (points[:, j] - points[:, i]) * (weights[i] - weights[j])
        other = order[np.searchsorted(codes[order], swapped).clip(max=len(codes) - 1)]
        keep &= (codes[other] != swapped) | (values[other] >= values)
    return keep


def check_traversal(traversal, problem, model, seed=0, swap_cuts=False):
    """Runs in tiny steps from the root and from a random node, with and without a cutoff.

    No point may be lost to a worse one, unless `swap_cuts` is set and a swap improves it.
    """
    rng = np.random.default_rng(seed)
    points, values = all_points(problem, model)
    feasible = {point.tobytes() for point in points}
    if swap_cuts:
        keep = unimprovable(points, values)
        points, values = points[keep], values[keep]
    anywhere = rng.permutation(
        np.repeat(np.arange(len(problem.label_counts)), problem.label_counts)
    )
    positions = rng.permutation(points.shape[1])[: rng.integers(points.shape[1] + 1)]
    inner = Subtree(tuple((int(i), int(anywhere[i])) for i in positions))
    for subtree in (Subtree(), inner):
        optimum = least_in(subtree, points, values)
        for cutoff in (math.inf, optimum + problem.units.slack):
            best = _traverse(traversal, problem, subtree, cutoff, points, values, feasible, rng)
            assert best <= optimum + 2 * problem.units.slack


def _traverse(traversal, problem, root, cutoff, points, values, feasible, rng):
    units, best, waiting = problem.units, math.inf, []
    optimum, levels = least_in(root, points, values), getattr(problem, "levels", None)
    traversal.start(root)
    for steps in itertools.count():
        step = traversal.advance(cutoff, 1e-9 * 1.2 ** min(steps, 90))
        if step.found is not None and step.found.tobytes() in feasible:
            best = min(best, problem.value(step.found))
            cutoff = min(cutoff, best - units.step - units.slack)
        remaining = [] if step.finished else traversal.remaining()
        least = [least_in(subtree, points, values, levels) for subtree in waiting + remaining]
        for subtree, value in zip(waiting + remaining, least, strict=True):
            # A bound need only hold for the points that are still wanted.
            assert subtree.bound <= value + units.slack or value > cutoff, "an invalid bound"
        assert min([best, *least]) <= optimum + 2 * units.slack, "the optimum was lost"
        claimed = min([best, traversal.lowest_bound(), *least[: len(waiting)]])
        assert claimed <= optimum + 2 * units.slack, "an invalid lowest bound"
        if step.finished or (steps < 40 and rng.random() < 0.1):
            waiting += remaining
            if not waiting:
                return best
            traversal.start(waiting.pop())
    raise AssertionError
