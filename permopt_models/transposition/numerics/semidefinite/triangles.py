"""Finds violated triangle cuts among all the vectors."""

import numpy as np

from ...kernels.jit import inlined, kernel
from ...kernels.lanes import Singles, store
from .cuts import Cuts, Marks, add
from .vectors import RANK, combination, filled, larger_size, load

_LEAST_VIOLATION, _LANES_PER_CUT = 0.07, 8


@kernel
def inner_products(V: Singles, scratch: Singles) -> None:
    """`scratch` has RANK more rows than V, and a column for each row of V, rounded up to RANK."""
    m = len(V)
    X, transposed = scratch[:m], scratch[m:]
    for i in range(m):
        for axis in range(RANK):
            transposed[axis, i] = V[i, axis]
    for first in range(0, m, RANK):
        for i in range(m):
            store(X, (i, first), combination(V[i], transposed, first))


@kernel
def add_triangles(
    cuts: Cuts, count: int, X: Singles, spare: Singles, start: int, stop: int, are_signs: bool,
    seen: Marks,
) -> int:  # fmt: skip
    """Looks at the cuts with a corner in the range, by the inner products X. Returns the count."""
    m = len(X)
    for first in range(start, stop, RANK):
        for i in range(m):
            _measure_violations(X, i, first, spare)
            for lane in range(0, min(RANK, m - first), _LANES_PER_CUT):
                j, k, sj, sk = _most_violated(X, i, first, lane, spare)
                # Three corners of a simplex may sum to zero, as three signs cannot.
                if k != i and k != j and (are_signs or sj + sk < 2):
                    count = add(cuts, count, (i, j, k), sj, sk, 1.0, seen)
    return count


@inlined
def _third(i: int, step: int, m: int) -> int:
    """Around a circle, two corners of every triangle are within a third of it."""
    return i + step - m * (i + step >= m)


@inlined
def _measure_violations(X: Singles, i: int, first: int, spare: Singles) -> None:
    """Of the worst cuts on i and each of the RANK vectors from `first`, for either sign of it."""
    m = len(X)
    alike = unlike = filled(0.0)
    for step in range(1, m // 3 + 1):
        k = _third(i, step, m)
        with_k, own = load(X, (k, first)), filled(X[i, k])
        alike = larger_size(alike, with_k + own)
        unlike = larger_size(unlike, with_k - own)
    store(spare, (0, 0), alike - load(X, (i, first)))
    store(spare, (1, 0), unlike + load(X, (i, first)))


@inlined
def _most_violated(
    X: Singles, i: int, first: int, start: int, spare: Singles
) -> tuple[int, int, float, float]:
    """The j, k, sj and sk of the worst measured cut in a group of lanes. k is i for none."""
    m = len(X)
    worst, j, sj = np.float32(1 + _LEAST_VIOLATION), i, 1.0
    for lane in range(start, min(start + _LANES_PER_CUT, m - first)):
        if max(spare[0, lane], spare[1, lane]) > worst:
            worst, j = max(spare[0, lane], spare[1, lane]), first + lane
            sj = 1.0 if spare[0, lane] == worst else -1.0
    largest, third = 0.0, i
    for step in range(1, 0 if j == i else m // 3 + 1):
        k = _third(i, step, m)
        if abs(X[i, k] + sj * X[j, k]) > abs(largest):
            largest, third = X[i, k] + sj * X[j, k], k
    return j, third, sj, -1.0 if largest > 0 else 1.0
