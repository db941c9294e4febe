"""The inequalities that tighten the bound, and the pool that holds them.

A cut says `(v[i] + sj v[j]).(v[i] + sk v[k]) >= 0`, which is true of any three signs: a triangle
inequality. With the anchor as v[i] it is the product of two binaries or their complements, and with
a slack as v[j] the product of a row and a binary. A *pair* cut has sk = 0 and k = j, and says that
`v[i].v[j]` is at least the floor.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Array, Floats, Ints
from ...kernels.jit import inlined, kernel, subroutine
from ...kernels.lanes import Singles

# `weight` is the multiplier now in the Lagrangian, and `center` the slow average that it is kept
# close to. Neither is under `lowest`: zero, or minus infinity for a cut that is always tight.
_NUMBERS = ("sj", "sk", "stiffness", "lowest", "weight", "center")
_FIELDS = [(name, "u4") for name in "ijk"] + [(name, "f4") for name in _NUMBERS]
CUT = np.dtype((np.record, _FIELDS))  # a record has attributes in plain Python too
Cuts: TypeAlias = NDArray[Any]
Marks: TypeAlias = NDArray[np.bool_]  # a table of hashes, in which a collision only delays a cut
NO_CUTS = np.empty(0, CUT)

# Smaller violations bring more cuts than bound, on QPLIB's partitions and on likings.
_LEAST_OF_A_PRODUCT, _LEAST_OF_A_PAIR = 0.03, 0.01


def tight_cuts(i: Any, j: Array, k: Array, sj: Any, sk: Any) -> Cuts:
    cuts = np.zeros(len(j), CUT)
    for field, values in zip(CUT.names or (), (i, j, k, sj, sk, 1.0, -math.inf), strict=False):
        cuts[field] = values
    return cuts


@kernel
def add_renamed(
    cuts: Cuts, count: int, others: Cuts, index: Ints, sign: Floats, seen: Marks
) -> int:
    """Adds those that are still cuts with `sign[i] * v[index[i]]` for v[i]. Returns the count."""
    for cut in others:
        i, j, k = index[cut.i], index[cut.j], index[cut.k]
        if min(i, j, k) >= 0 and i != j and i != k and (j != k or not cut.sk) and count < len(cuts):
            cuts[count] = cut
            new = cuts[count]
            new.i, new.j, new.k = i, j, k
            new.sj = cut.sj * sign[cut.i] * sign[cut.j]
            new.sk = cut.sk * sign[cut.i] * sign[cut.k]
            # Losing one that has a weight would upset the others.
            count += _is_new(new, seen) | (new.weight != 0)
    return count


@kernel
def drop_idle(cuts: Cuts, count: int, seen: Marks) -> int:
    """Returns the new count."""
    kept = 0
    for cut in cuts[:count]:
        if cut.weight > cut.lowest:
            _is_new(cut, seen)
            cuts[kept] = cut
            kept += 1
    return kept


@kernel
def add_products(
    cuts: Cuts, count: int, X: Singles, m: int, first: int, stiffness: Floats, seen: Marks
) -> int:
    """Of each vector from `first` on with the signs before it. X holds the inner products."""
    for j in range(first, len(stiffness)):
        least = np.float32(_LEAST_OF_A_PRODUCT / math.sqrt(stiffness[j]))
        for k in range(0 if j == m else min(j, m)):
            alike, unlike = X[m, j] + X[m, k], X[m, j] - X[m, k]
            if abs(alike) - X[j, k] > 1 + least:
                sign = -1.0 if alike > 0 else 1.0
                count = add(cuts, count, (m, j, k), sign, sign, stiffness[j], seen)
            elif abs(unlike) + X[j, k] > 1 + least:
                sign = -1.0 if unlike > 0 else 1.0
                count = add(cuts, count, (m, j, k), sign, -sign, stiffness[j], seen)
    return count


@kernel
def add_pairs(cuts: Cuts, count: int, X: Singles, floor: float, seen: Marks) -> int:
    for i in range(len(X)):
        for j in range(i):
            if X[i, j] < floor - _LEAST_OF_A_PAIR:
                count = add(cuts, count, (i, j, j), 1.0, 0.0, 1.0, seen)
    return count


@subroutine
def add(
    cuts: Cuts, count: int, corners: tuple[int, int, int], sj: float, sk: float, stiffness: float,
    seen: Marks,
) -> int:  # fmt: skip
    if count == len(cuts):
        return count
    cut = cuts[count]
    cut.i, cut.j, cut.k = corners
    cut.sj, cut.sk, cut.stiffness = sj, sk, stiffness
    cut.lowest = cut.weight = cut.center = 0.0
    return count + _is_new(cut, seen)


@inlined
def _is_new(cut: Any, seen: Marks) -> bool:
    """Marks it. The hash is the same for the corners in any order."""
    i, j, k = cut.i + 99.0, cut.j + 99.0, cut.k + 99.0
    slot = int(abs(i * i * i * i + cut.sj * j * j * j * j + cut.sk * k * k * k * k)) % len(seen)
    is_new = not seen[slot]
    seen[slot] = True
    return is_new
