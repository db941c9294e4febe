"""The exact increments of all swaps among a few positions, from which tolerances are set."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..arrays import Array, Floats, Ints, Matrix, dense
from ..limits import EPSILON
from .exact_numbers import as_integers
from .tolerance import SCALE_SEPARATION, Swaps

SAMPLED_POSITIONS, SAMPLED_ITEMS, IDLE_SAMPLED = 24, 14, 3
# In rounding units: a matrix is taken to be computed, and a linear coefficient to be rounded once.
BLUR_OF_A_MATRIX, BLUR_OF_A_VECTOR = 4 * EPSILON, EPSILON / 2


def sampled(matters: NDArray[np.bool_], count: int) -> Ints:
    """Mostly positions that the objective depends on, and a few others to swap them with."""
    order = np.random.default_rng(0).permutation(len(matters))
    idle = order[~matters[order]]
    return np.concatenate([idle[:IDLE_SAMPLED], order[matters[order]], idle[IDLE_SAMPLED:]])[:count]


def ordering_swaps(Q: Matrix, c: Array, sample: Ints, x: Array) -> Swaps:
    i, j = np.triu_indices(len(sample), 1)
    both_ways = np.array([dense(Q[sample]), dense(Q[:, sample]).T])
    coupled = np.union1d(np.flatnonzero(both_ways.any(axis=(0, 1))), sample)
    both_ways, own = both_ways[:, :, coupled], np.searchsorted(coupled, sample)

    (entries, q_unit), (z, x_unit) = as_integers(both_ways), as_integers(x[coupled])
    linear, c_unit = as_integers(c[sample])
    rows, d = entries.sum(axis=0), z[own[j]] - z[own[i]]
    force, block = rows @ z, rows[:, own]
    curvature = (block[i, i] + block[j, j]) // 2 - block[i, j]
    slopes = [
        (d * (force[i] - force[j]), q_unit * x_unit**2),
        (d * (linear[i] - linear[j]), c_unit * x_unit),
    ]
    increment, remainder = _rounded([*slopes, (d * d * curvature, q_unit * x_unit**2)])

    sizes, whole_values = np.abs(x.astype(np.float64)), x.dtype.kind == "i"
    rough = _inexact(both_ways).sum(axis=0) @ sizes[coupled]
    blur = BLUR_OF_A_MATRIX * rough + BLUR_OF_A_VECTOR * _inexact(c[sample])
    step = np.abs(x[sample[j]] - x[sample[i]])
    blur = step * (blur[i] + blur[j])
    if not whole_values:  # each value is blurred too, and moves the objective by its slope
        pull = np.abs(both_ways[:, i] - both_ways[:, j]).sum(axis=0) @ sizes[coupled]
        pull += np.abs(c[sample[i]] - c[sample[j]])
        blur += EPSILON * (sizes[sample[i]] + sizes[sample[j]] + step) * pull
    flat = np.abs(_rounded(slopes)[0]).sum() < SCALE_SEPARATION * np.abs(increment).sum()
    return Swaps(increment, blur, remainder, bool(flat))


def assignment_swaps(flow: Array, distance: Array, cost: Array, sample: Ints, p: Ints) -> Swaps:
    """An index past the items stands for an empty site."""
    n, i, j = len(flow), *np.triu_indices(len(sample), 1)
    sites = np.concatenate([p, np.setdiff1d(np.arange(len(distance)), p)])[sample]
    is_item, items = sample < n, np.minimum(sample, n - 1)
    flows = np.array([flow[items], flow[:, items].T]) * is_item[:, None]
    coupled = np.flatnonzero(flows.any(axis=(0, 1)))
    towards = np.array([distance[np.ix_(sites, p[coupled])], distance[np.ix_(p[coupled], sites)].T])
    flows, costs = flows[:, :, coupled], cost[np.ix_(items, sites)] * is_item[:, None]
    inner = flow[np.ix_(items, items)] * np.outer(is_item, is_item), distance[np.ix_(sites, sites)]

    def crossed(table: Array, sign: int = -1) -> Array:
        total: Array = table[i, j] + table[j, i] + sign * (table[i, i] + table[j, j])
        return total

    (f, f_unit), (d, d_unit), (own, own_unit) = map(as_integers, (flows, towards, costs))
    (inner_f, inner_f_unit), (inner_d, inner_d_unit) = map(as_integers, inner)
    increment, remainder = _rounded([
        (crossed(f[0] @ d[0].T + f[1] @ d[1].T), f_unit * d_unit),
        (crossed(inner_f) * crossed(inner_d), inner_f_unit * inner_d_unit),
        (crossed(own), own_unit),
    ])  # fmt: skip
    rough = np.einsum("tik,tjk->ij", _inexact(flows), np.abs(towards))
    rough += np.einsum("tik,tjk->ij", np.abs(flows), _inexact(towards))
    blur = BLUR_OF_A_MATRIX * rough + BLUR_OF_A_VECTOR * _inexact(costs)
    return Swaps(increment, crossed(blur, +1), remainder)


def _inexact(array: Array) -> Floats:
    """The sizes of the entries that may have been rounded. Whole numbers count as exact."""
    sizes = np.abs(array, dtype=np.float64)
    return np.where((sizes % 1 != 0) | (sizes > 2**53), sizes, 0.0)


def _rounded(parts: list[tuple[Array, Fraction]]) -> tuple[Floats, Floats]:
    """The sum of integers times units, as a float and what that leaves over."""
    unit = min(scale for _, scale in parts)  # all are powers of two, and none is above 1
    totals = sum(integers * int(scale / unit) for integers, scale in parts)
    leading, trailing = [], []
    for total in np.asarray(totals).tolist():
        leading.append(total / unit.denominator)
        top, bottom = leading[-1].as_integer_ratio()
        trailing.append((total * bottom - top * unit.denominator) / (bottom * unit.denominator))
    return np.array(leading), np.array(trailing)
