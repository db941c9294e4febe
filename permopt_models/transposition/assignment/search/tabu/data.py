"""What tabu search reads, and what it keeps up to date, as kernels want them.

Each empty site holds a dummy item without flows, so that a swap is the only move. The numbers are
int32 where that is exact, which doubles the speed, and float64 otherwise.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .....models.arrays import Array, Floats, Ints
from ....kernels.lanes import WIDTH, aligned_zeros, padded
from ....kernels.random_bits import RandomState, random_state
from ...terms import Terms
from ...twins import Side

NEVER = 2**31 - 1  # the release time of a swap that is no move


class TabuData(NamedTuple):
    """Shared by threads. Rows are padded to whole lanes, and the dummies share a last row."""

    items: int
    sites: int
    flows: Array
    distances: Array
    cost: Array  # with a penalty on each forbidden pair
    forbidden: NDArray[np.int8]
    item_twin: Ints
    site_twin: Ints
    offset: Ints  # swap (u, v), with u < v, is entry `offset[u] + v` of the packed tables
    highest: float  # above every increment


class Table(NamedTuple):
    """A point, and the increment of each swap."""

    site: Ints
    placed: Array  # [i, k]: the cost of item i and all its pairs, if it alone moved to site k
    increment: Array
    release: NDArray[np.int32]  # when each swap stops being tabu
    return_time: NDArray[np.int32]  # [i, k]: when item i may go back to site k
    by_item: Array  # work space, as are the next two
    by_site: Array
    by_holder: Array


class RunState(NamedTuple):
    """One tabu search, from one start."""

    counts: Ints  # indexed as in run.py, as are the values
    values: Floats
    best: Ints
    start: Ints
    random: RandomState


def fits_int32(terms: Terms) -> bool:
    """For terms that are whole numbers."""
    reach, penalty = _reach_and_penalty(terms)
    return 4 * (reach + penalty) < NEVER


def data_of(terms: Terms, sides: tuple[Side, Side], narrow: bool) -> TabuData:
    n, m, penalty = terms.items, terms.sites, _reach_and_penalty(terms)[1]
    dtype = np.int32 if narrow else np.float64
    first_columns = (np.arange(n) + 1) // WIDTH * WIDTH
    ends = np.cumsum(padded(m) - first_columns)
    item_twin = np.concatenate([sides[0].first_twin, np.full(m - n, n)])
    return TabuData(
        items=n,
        sites=m,
        flows=_widened(terms.flows, n + 1, m, dtype),
        distances=_widened(terms.distances, m, m, dtype),
        cost=_widened(terms.cost + penalty * ~terms.allowed, n + 1, m, dtype),
        forbidden=_widened(~terms.allowed, n + 1, m, np.int8),
        item_twin=item_twin,
        site_twin=sides[1].first_twin,
        offset=ends - padded(m),
        highest=float(NEVER) if narrow else np.inf,
    )


def empty_table(data: TabuData) -> Table:
    dtype, width = data.cost.dtype, padded(data.sites)
    entries = int(data.offset[-1]) + width
    release = aligned_zeros((entries,), np.int32)
    release.fill(NEVER)
    return Table(
        np.arange(data.sites),
        aligned_zeros(data.cost.shape, dtype),
        aligned_zeros((entries,), dtype),
        release,
        np.zeros(data.cost.shape, np.int32),
        *aligned_zeros((3, width), dtype),
    )


def empty_run(data: TabuData, rng: np.random.Generator) -> RunState:
    best, start = np.arange(data.sites), np.arange(data.sites)
    return RunState(np.zeros(16, np.int64), np.zeros(16), best, start, random_state(rng))


def _reach_and_penalty(terms: Terms) -> tuple[float, float]:
    """A limit on the entries of `placed`, and the penalty that outweighs them."""
    flows, distances = np.abs(terms.flows), np.abs(terms.distances)
    pairs = len(flows) * min(
        flows.sum(axis=2).max() * distances.max(), flows.max() * distances.sum(axis=2).max()
    )
    reach = float(pairs + np.abs(terms.cost).max())
    return reach, 0.0 if terms.allowed.all() else 2 * reach + 1


def _widened(array: Array, rows: int, columns: int, dtype: Any) -> Array:
    wide = aligned_zeros((*array.shape[:-2], rows, padded(columns)), dtype)
    wide[..., : array.shape[-2], : array.shape[-1]] = array
    return wide
