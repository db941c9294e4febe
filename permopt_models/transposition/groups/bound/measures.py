"""Finds the few numeric columns whose products make up a flow, whose diagonal is not known.

Nothing rests on the guesses here: what they leave of the flow is bounded as well.
"""

import numpy as np

from ....models.arrays import Floats
from .lattice import whole_columns

LARGEST_BLOCK = 100  # the highest rank that is looked for, whose decomposition takes milliseconds
NEGLIGIBLE = 1e-10  # of the largest singular value: rounding, with room to spare


def measures_in(flow: Floats) -> tuple[Floats, Floats] | None:
    """Columns and weights that give the flow, but for terms a[i] + a[j]; or None."""
    rng = np.random.default_rng(0)
    completion = _diagonal_of_low_rank(flow, rng)
    if completion is None:
        return None
    diagonal, rank = completion

    def centred_product(vectors: Floats) -> Floats:
        vectors = vectors - vectors.mean(axis=0)
        product = flow @ vectors + diagonal[:, None] * vectors
        return np.asarray(product - product.mean(axis=0))

    basis = np.linalg.qr(centred_product(rng.normal(size=(len(flow), rank + 2))))[0]
    weights, turn = np.linalg.eigh(basis.T @ centred_product(basis))
    least = NEGLIGIBLE * max(np.abs(weights).max(), np.abs(diagonal).max())
    if weights.min() < -least:
        return None
    columns, weights = (basis @ turn).T[weights > least], weights[weights > least]
    whole = whole_columns(columns.T * np.sqrt(weights)) if len(weights) else None
    return whole or (columns, weights)


def _diagonal_of_low_rank(flow: Floats, rng: np.random.Generator) -> tuple[Floats, int] | None:
    """A block off the diagonal that has the matrix's whole rank determines all other entries."""
    thirds = np.array_split(rng.permutation(len(flow)), 3)
    diagonal, rank = np.zeros(len(flow)), 0
    for turn, own in enumerate(thirds):
        rows, columns = thirds[turn - 1][:LARGEST_BLOCK], thirds[turn - 2][:LARGEST_BLOCK]
        left, singular, right = np.linalg.svd(flow[np.ix_(rows, columns)], full_matrices=False)
        kept = singular > NEGLIGIBLE * singular[0]
        if kept.all():
            return None
        across = flow[np.ix_(own, columns)] @ right[kept].T
        diagonal[own] = (across * (flow[np.ix_(own, rows)] @ left[:, kept])) @ (1 / singular[kept])
        rank = max(rank, int(kept.sum()))
    return diagonal, rank
