"""k-cluster and MDPLIB files: choose k items to maximize the weight of the pairs among them."""

import numbers
import re

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..models import limits
from ..models.arrays import Floats, Ints
from ..models.model import Model
from .number_lines import NumberLines

# As in kcluster40_025_10_1: nodes, density, k, instance.
KCLUSTER_NAME = re.compile(r"(\d+)_\d+_(\d+)_\d+")
ALWAYS_DENSE_UP_TO = 1_000


def looks_like_mdplib(lines: NumberLines) -> bool:
    """MDPLIB counts items from 0, and its header's second number is not the count of lines."""
    n, second = lines.header
    pairs = len(lines) - 1
    if pairs == second and pairs != n * (n - 1) / 2:
        return False
    starts = np.cumsum(lines.widths)[:-1][lines.widths[1:] > 1]
    return bool((lines.numbers[np.concatenate([starts, starts + 1])] == 0).any())


def kcluster_model(lines: NumberLines, k: int | None, file_name: str) -> Model:
    """`n edges`, then `i j weight` for each edge, counting nodes from 1."""
    _require_header(lines, "a k-cluster file starts with 'n edges'")
    n = lines.count(0, "nodes", 1, limits.MAX_POSITIONS)
    edges = lines.count(1, "edges", 0, limits.MAX_NONZEROS)
    Q = _weights(lines, n, edges, first=1, promise=f"{edges:,} edges of a k-cluster file's header")
    return _subset_model(Q, _k_in_name(file_name, n) if k is None else k, first=1)


def mdplib_model(lines: NumberLines, k: int | None) -> Model:
    """`n k`, then `i j distance` for every pair, counting items from 0."""
    _require_header(lines, "an MDPLIB file starts with 'n k'")
    n = lines.count(0, "items", 1, limits.MAX_DENSE_POSITIONS)
    stated_k = lines.count(1, "k", 0, limits.MAX_NONZEROS)
    pairs = n * (n - 1) // 2
    Q = _weights(
        lines, n, pairs, first=0, promise=f"{pairs:,} pairs of an MDPLIB file of {n} items"
    )
    if k is None and stated_k > n:
        raise lines.error(0, f"k: cannot choose {stated_k} of {n} items")
    return _subset_model(Q, stated_k if k is None else k, first=0)


def _require_header(lines: NumberLines, rule: str) -> None:
    if len(lines.header) != 2:
        raise lines.error(0, f"expected 2 numbers, got {len(lines.header)}; {rule}")


def _k_in_name(file_name: str, n: int) -> int:
    named = KCLUSTER_NAME.search(file_name)
    if named is None or int(named[1]) != n:
        raise InputError(
            "k: an edge list does not say how many nodes to choose; pass --k (in Python, k=), or "
            f"name the file as the k-cluster library does: kcluster{n}_DENSITY_K_1.txt"
        )
    return int(named[2])


def _weights(
    lines: NumberLines, n: int, count: int, first: int, promise: str
) -> "sparse.coo_array[np.float64]":
    """Each pair once, above the diagonal: x'Qx is then the library's sum, and integers stay so."""
    table = _triples(lines, count, promise)
    ends = table[:, :2] - first
    for row, side in np.argwhere((ends != np.rint(ends)) | (ends < 0) | (ends >= n))[:1]:
        span = f"{first} to {n - 1 + first}"
        raise lines.error(row + 1, f"expected an index from {span}, got {table[row, side]:g}")
    low, high = np.sort(ends.astype(np.int64), axis=1).T
    for row in np.flatnonzero(low == high)[:1]:
        raise lines.error(row + 1, f"pairs {low[row] + first} with itself")
    _refuse_repeats(lines, low * n + high)
    return sparse.coo_array((table[:, 2], (low, high)), shape=(n, n))


def _triples(lines: NumberLines, count: int, promise: str) -> Floats:
    body = lines.numbers[2:]
    for row in np.flatnonzero(lines.widths[1:] != 3)[:1] + 1:
        raise lines.error(row, f"expected the 3 numbers 'i j weight', got {lines.widths[row]}")
    found = len(lines) - 1
    if found < count:
        raise lines.error(
            found, f"the file ends after {found:,} of the {promise}; is it cut short?"
        )
    if found > count:
        raise lines.error(count + 1, f"the file goes on past the {promise}")
    return body.reshape(count, 3)


def _refuse_repeats(lines: NumberLines, keys: Ints) -> None:
    order = np.argsort(keys, kind="stable")
    for place in np.flatnonzero(np.diff(keys[order]) == 0)[:1]:
        earlier, later = order[place : place + 2] + 1
        raise lines.error(later, f"repeats the pair of line {lines.line(earlier)}")


def _subset_model(Q: "sparse.coo_array[np.float64]", k: int, first: int) -> Model:
    n = Q.shape[0]
    if isinstance(k, bool) or not isinstance(k, numbers.Integral) or not 0 <= k <= n:
        raise InputError(f"k: expected a whole number from 0 to {n}, got {k!r}")
    dense = n <= ALWAYS_DENSE_UP_TO or (n <= limits.MAX_DENSE_POSITIONS and 8 * Q.nnz > n * n)
    chosen = np.arange(n) >= n - k
    return Model(chosen, Q.toarray() if dense else Q, sense="max", names=range(first, first + n))
