"""Turns the axes of points, known only up to a rotation, back to columns of whole numbers.

Such columns put the points on a grid, whose shortest steps show its axes. A trait with k classes
shows as k - 1 steps that are not at right angles, along which the points take k places.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from ....models.arrays import Floats

# As shares of the points' extent: what counts as no step, and the finest grid that is believed.
NO_STEP, FINEST_STEP = 1e-8, 1e-6
MOST_REDUCTIONS = 200  # ends the search on points that lie on no grid


def whole_columns(points: Floats) -> tuple[Floats, Floats] | None:
    """Columns and weights that keep the distances of the points, which span their space."""
    steps = _grid_steps(points[1:] - points[0])
    if steps is None:
        return None
    counts = np.rint(np.linalg.solve(steps.T, (points - points[0]).T))
    steps = np.linalg.lstsq(counts.T, points - points[0], rcond=None)[0]  # more exact
    gram = steps @ steps.T
    lengths = np.sqrt(gram.diagonal())
    _, trait = connected_components(np.abs(gram) > 1e-6 * np.outer(lengths, lengths))
    columns, weights = [], []
    for axes in (np.flatnonzero(trait == number) for number in range(trait.max() + 1)):
        if len(axes) == 1:
            columns.append(counts[axes[0]])
            weights.append(gram[axes[0], axes[0]])
            continue
        place = np.unique(counts[axes], axis=1, return_inverse=True)[1].ravel()
        if place.max() > len(axes):
            return None
        columns += [place == number for number in range(len(axes) + 1)]
        weights += [gram[axes, axes].min() / 2] * (len(axes) + 1)
    values, scales = np.array(columns, float), np.array(weights)
    centred, moved = values - values[:, :1], points - points[0]
    probe = np.sin(np.arange(len(points)))
    wanted = moved @ (probe @ moved)
    misfit = centred.T @ (scales * (centred @ probe)) - wanted
    return (values, scales) if np.abs(misfit).max() <= 1e-10 * np.abs(wanted).max() else None


def _grid_steps(vectors: Floats) -> Floats | None:
    """Euclid's algorithm: short vectors of which all others are whole combinations."""
    extent = float(np.abs(vectors).max())
    for _ in range(MOST_REDUCTIONS):
        vectors = vectors[np.linalg.norm(vectors, axis=1) > NO_STEP * extent]
        chosen = _shortest_independent(vectors, FINEST_STEP * extent / 2)
        if chosen is None:
            return None
        steps = _shortened(vectors[chosen])
        left = vectors - np.rint(np.linalg.solve(steps.T, vectors.T).T) @ steps
        if np.linalg.norm(left, axis=1).max() <= NO_STEP * extent:
            return steps
        vectors = np.vstack([steps, left])
    return None


def _shortest_independent(vectors: Floats, finest: float) -> list[int] | None:
    lengths, across, chosen = np.linalg.norm(vectors, axis=1), vectors.copy(), []
    for _ in range(vectors.shape[1]):
        heights = np.linalg.norm(across, axis=1)
        best = int(np.where(heights > finest, lengths, np.inf).argmin())
        if heights[best] <= finest or lengths.min() <= finest:
            return None
        chosen.append(best)
        across -= np.outer(across @ across[best], across[best]) / heights[best] ** 2
    return chosen


def _shortened(steps: Floats) -> Floats:
    """Takes multiples of one step off another, for as long as that shortens it."""
    for _ in range(MOST_REDUCTIONS):
        gram = steps @ steps.T
        times = gram / gram.diagonal()
        np.fill_diagonal(times, 0)
        i, j = np.unravel_index(np.abs(times).argmax(), times.shape)
        if abs(times[i, j]) < 0.501:
            break
        steps[i] -= np.rint(times[i, j]) * steps[j]
    return steps
