"""Seriation: an order in which similar items are near each other."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...formats.two_sum import pair_weights
from ...models import labels
from ...models.arrays import Floats, Ints, Matrix, entries_of
from ...models.model import Model
from .fiedler import MAX_DENSE_ITEMS, dense_fiedler_vector, fiedler_vector
from .links import Links

FEW_STEPS = 6


def seriation_model(similarity: Any, *, unweighted: bool = False, names: Any = None) -> Model:
    """The 2-SUM model: the sum over pairs of `similarity * (x_i - x_j)^2`, x being places 1..n.

    Parameters
    ----------
    similarity
        A square matrix, dense or sparse. A negative entry pushes two items apart. A pair given
        in both directions counts once, with the mean of the two; the diagonal is ignored. A
        DataFrame's columns are matched to its rows by label.
    unweighted
        Count each nonzero as 1.
    names
        A label for each item.
    """
    matched = labels.square("similarity", similarity, names)
    return Links(pair_weights("similarity", matched, unweighted)).squared_model(names)


def spectral_start(similarity: Any, *, unweighted: bool = False) -> Ints:
    """Each item's place from 1 when sorted by the Fiedler vector: a `start` for `solve`.

    The parts of a disconnected graph are ordered one after another.
    """
    matched = labels.square("similarity", similarity)
    return spectral_places(pair_weights("similarity", matched, unweighted))


def closeness(distances: Floats) -> Floats:
    """Similarities that put near items close, but for a constant, which changes no order."""
    return -distances


def spectral_places(pairs: Matrix) -> Ints:
    """`spectral_start` for the result of `pair_weights`."""
    candidates = [_by_fiedler_vector(pairs)]
    if entries_of(pairs).min(initial=0) >= 0:
        return candidates[0]
    # A few negative weights can draw the whole eigenvector onto their own items.
    attractions = pairs.copy()
    entries = attractions if isinstance(attractions, np.ndarray) else attractions.data
    entries[entries < 0] = 0
    candidates.append(_by_fiedler_vector(attractions))
    return min(candidates, key=lambda places: _cost(pairs, places))


def _by_fiedler_vector(pairs: Matrix) -> Ints:
    if isinstance(pairs, np.ndarray) and _is_large_and_well_linked(pairs):
        return np.argsort(np.argsort(dense_fiedler_vector(pairs), kind="stable")) + 1
    weights = sparse.csr_array(pairs, copy=True)
    weights.eliminate_zeros()
    _, part_of = connected_components(weights, directed=False)
    order = np.argsort(part_of, kind="stable")
    grouped = weights[order][:, order]
    ends = np.cumsum(np.bincount(part_of)).tolist()
    for start, end in zip([0, *ends], ends, strict=False):
        if end - start > 2:
            vector = fiedler_vector(grouped[start:end, start:end])
            order[start:end] = order[start:end][np.argsort(vector, kind="stable")]
    return np.argsort(order) + 1


def _is_large_and_well_linked(weights: Floats) -> bool:
    """Whether a few steps lead from the first item to all others, in a matrix with many links."""
    if (
        len(weights) <= MAX_DENSE_ITEMS
        or 10 * np.count_nonzero(linked := weights != 0) < weights.size
    ):
        return False
    reached = linked[0]
    for _ in range(FEW_STEPS):
        reached = reached | linked[reached].any(axis=0)
    return bool(reached.all())


def _cost(weights: Matrix, places: Ints) -> float:
    x = places.astype(np.float64)
    return float(weights.sum(axis=1) @ x**2 - x @ (weights @ x))
