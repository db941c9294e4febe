"""One thread's arrays.

Positions sit in *slots*. At a node with m free positions these are slots 0..m-1, so the free
block of Q is its leading block, and whatever belongs to that node is at index m of a `Path` array.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....models.arrays import Floats, Ints

MAX_CACHED_SPECTRA = 2**20  # 24 MB for each thread
# Above this many free positions a node takes its parent's eigenvalues, which hold for it too.
MAX_SPECTRUM_SIZE = 112
# In `Path.gap`: the node is not to be strengthened, or has been.
PLAIN, STRENGTHENED = -1.0, -2.0


class Slots(NamedTuple):
    Q: Floats
    G: Floats
    position: Ints
    label: Ints  # of the fixed slots
    counts: Ints  # how many of each label are left
    free_set: NDArray[np.uint64]  # a bit for each free position
    cut_origin: Floats  # by row of G, for a swap cut: its two positions, and what it was divided by


class Path(NamedTuple):
    """The nodes from the root down to the current one."""

    constant: Floats
    linear: Floats
    point: Floats  # near the relaxation's minimum
    spectrum: Floats  # a lower and an upper limit on the free block's eigenvalues
    row_count: Ints  # the model's rows, and the swap cuts found on the way here
    activity: Floats  # of the fixed positions in each row
    multipliers: Floats
    came_from: Ints  # the slot that was moved to slot m and fixed, to reach this node
    symmetries: Ints  # those that move no fixed position come first
    symmetry_count: Ints
    # A node is strengthened if its bound leaves a wide gap, or its subtree outlasts its patience.
    gap: Floats
    wide_gap: Floats  # learnt, for each size of node
    deadline: Floats  # on the clock of the work done
    patience: Floats


class Scratch(NamedTuple):
    values: Floats  # those left, ascending
    labels: Ints  # their labels
    trial: Floats
    gradient: Floats
    order: Ints  # slots by falling gradient: the k-th gets the k-th value at the best vertex
    spare: Floats  # three vectors, for any one step to use
    spare_order: Ints
    keys: NDArray[np.int32]


class Spectra(NamedTuple):
    """A direct-mapped cache of eigenvalue limits by free set, and room to compute them."""

    free_sets: NDArray[np.uint64]
    limits: Floats
    matrix: Floats
    vectors: Floats


def new_slots(Q: Floats, G: Floats, counts: Ints) -> Slots:
    n = len(Q)
    bits = np.packbits(np.arange(64 * _words(n)) < n, bitorder="little")
    free_set = bits.view("<u8").astype(np.uint64)
    labels, origins = np.zeros(n, np.int64), np.zeros((len(G), 3))
    return Slots(Q.copy(), G.copy(), np.arange(n), labels, counts.copy(), free_set, origins)


def new_path(n: int, rows: int, symmetries: int, patience: Floats) -> Path:
    row_count, came_from, symmetry_count = np.zeros((3, n + 1), np.int64)
    symmetry_count[n] = symmetries
    return Path(
        constant=np.zeros(n + 1),
        linear=np.zeros((n + 1, n)),
        point=np.zeros((n + 1, n)),
        spectrum=np.zeros((n + 1, 2)),
        row_count=row_count,
        activity=np.zeros((n + 1, rows)),
        multipliers=np.zeros((n + 1, rows)),
        came_from=came_from,
        symmetries=np.arange(symmetries),
        symmetry_count=symmetry_count,
        gap=np.full(n + 1, PLAIN),
        wide_gap=np.full(n + 1, np.inf),
        deadline=np.zeros(n + 1),
        patience=patience,
    )


def new_scratch(n: int) -> Scratch:
    values, trial, gradient = np.zeros((3, n))
    labels, order, spare_order = np.zeros((3, n), np.int64)
    spare, keys = np.zeros((3, n)), np.zeros(n + 8, np.int32)
    return Scratch(values, labels, trial, gradient, order, spare, spare_order, keys)


def new_spectra(n: int) -> Spectra:
    entries = min(MAX_CACHED_SPECTRA // _words(n), 2 ** (n // 2 + 4))
    free_sets, size = np.zeros((entries, _words(n)), np.uint64), min(n, MAX_SPECTRUM_SIZE)
    return Spectra(free_sets, np.zeros((entries, 2)), np.zeros((size, size)), np.zeros((4, size)))


def _words(n: int) -> int:
    return (n + 63) // 64
