"""Triangle cuts: three signs never sum to zero, so `|v_i + sj v_j + sk v_k|^2 >= 1`."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints
from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.lanes import Singles, store
from .vectors import RANK, combination, filled, larger_size, load

# `weight` is the multiplier now in the Lagrangian, and `center` the slow average that it is kept
# close to. Neither is ever negative.
_FIELDS = [(name, "u4") for name in "ijk"] + [(n, "f4") for n in ("sj", "sk", "weight", "center")]
CUT = np.dtype((np.record, _FIELDS))  # a record has attributes in plain Python too
Cuts: TypeAlias = NDArray[Any]

# Each cut slows every sweep, so slight ones are left, and only the worst of a few is taken.
_LEAST_VIOLATION, _LANES_PER_CUT = 0.07, 8


@kernel
def rename(cuts: Cuts, renamed: Cuts, index: Ints, sign: Floats) -> int:
    """Puts `sign[i] * v[index[i]]` for each v[i]. Returns how many cuts are still triangles."""
    count = 0
    for cut in cuts:
        i, j, k = index[cut.i], index[cut.j], index[cut.k]
        if i != j and i != k and j != k:
            new = renamed[count]
            new.i, new.j, new.k, new.weight, new.center = i, j, k, cut.weight, cut.center
            new.sj = cut.sj * sign[cut.i] * sign[cut.j]
            new.sk = cut.sk * sign[cut.i] * sign[cut.k]
            count += 1
    return count


@kernel
def drop_idle(cuts: Cuts, count: int, seen: NDArray[np.bool_]) -> int:
    """Returns the new count. `seen` is a table of hashes, in which a collision only loses a cut."""
    kept = 0
    for cut in cuts[:count]:
        if cut.weight > 0:
            seen[_hash(cut) % len(seen)] = True
            cuts[kept] = cut
            kept += 1
    return kept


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
def add_violated(
    cuts: Cuts, kept: int, scratch: Singles, start: int, stop: int, seen: NDArray[np.bool_]
) -> int:
    """Looks at the cuts with a corner in the range, by the inner products. Returns the count."""
    m = len(scratch) - RANK
    X, spare = scratch[:m], scratch[m:]
    for first in range(start, stop, RANK):
        for i in range(m):
            _measure_violations(X, i, first, spare)
            for lane in range(0, min(RANK, m - first), _LANES_PER_CUT):
                if kept < len(cuts) and _find_violated(cuts[kept], X, i, first, lane, spare):
                    slot = _hash(cuts[kept]) % len(seen)
                    kept += not seen[slot]
                    seen[slot] = True
    return kept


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
def _find_violated(cut: Any, X: Singles, i: int, first: int, start: int, spare: Singles) -> bool:
    """Writes the most violated of the measured cuts in a group of lanes, if there is one."""
    m = len(X)
    worst, j, sj = np.float32(1 + _LEAST_VIOLATION), i, 1.0
    for lane in range(start, min(start + _LANES_PER_CUT, m - first)):
        if max(spare[0, lane], spare[1, lane]) > worst:
            worst, j = max(spare[0, lane], spare[1, lane]), first + lane
            sj = 1.0 if spare[0, lane] == worst else -1.0
    if j == i:
        return False
    largest, third = 0.0, i
    for step in range(1, m // 3 + 1):
        k = _third(i, step, m)
        if abs(X[i, k] + sj * X[j, k]) > abs(largest):
            largest, third = X[i, k] + sj * X[j, k], k
    cut.i, cut.j, cut.k, cut.weight, cut.center = i, j, third, 0.0, 0.0
    cut.sj, cut.sk = sj, -1.0 if largest > 0 else 1.0
    return third != i and third != j


@subroutine
def _hash(cut: Any) -> int:
    """The same for the corners in any order."""
    i, j, k = cut.i + 99.0, cut.j + 99.0, cut.k + 99.0
    return int(abs(i * i * i * i + cut.sj * j * j * j * j + cut.sk * k * k * k * k))
