"""A subset for the linear tree: a binary for each item, and one for each pair that has a term."""

from functools import cached_property

import numpy as np
from scipy import sparse

from ...models.arrays import Floats, Ints, entries_of
from ...models.sparse_rows import Csr
from ..engine import Engines, Labels, Subtree
from ..linear import engines as linear
from ..linear.program import Limits, LinearForm, Program
from ..tree.shared_race import Shares
from .items import Items

CHOSEN = 0  # the option that has a cell
# With more pairs, the relaxation puts every item at a half, and bounds nothing.
MOST_PAIRS_PER_ITEM = 3
WITH_PRODUCTS = Shares(0.8, 0.03, head_start=0.01, undivided=0.12)


def with_linear_relaxation(engines: Engines, items: Items) -> Engines:
    """Without rows, a count that is fixed makes the other bounds the better ones."""
    Q, rows = items.problem.Q, items.problem.rows
    if not len(rows.lower):
        return engines
    pairs = int(np.count_nonzero(entries_of(Q)) - np.count_nonzero(Q.diagonal())) // 2
    fits = linear.fits(len(rows.lower) + 2 * pairs, rows.matrix.nnz)
    if not fits or pairs > MOST_PAIRS_PER_ITEM * items.n:
        return engines
    has_costs = np.ptp(np.append(items.linear_part[1], np.zeros(len(items.idle)))) > 0
    shares = WITH_PRODUCTS if pairs else linear.WITH_COSTS if has_costs else linear.WITHOUT_COSTS
    return linear.with_linear_tree(engines, lambda: ItemForm(items), shares)


class ItemForm(LinearForm):
    def __init__(self, items: Items) -> None:
        self.units, self._items = items.problem.units, items
        self._products = sparse.coo_array(sparse.triu(items.pairs))

    @cached_property
    def program(self) -> Program:
        items, (constant, gains), products = self._items, self._items.linear_part, self._products
        own = sparse.vstack([items.rows.matrix, sparse.csr_array(np.ones((1, items.n)))])
        own = sparse.hstack([own, sparse.csr_array((own.shape[0], products.nnz))])
        matrix = sparse.csr_array(sparse.vstack([own, self._links[0]]))
        cost = np.concatenate([gains, products.data])
        return Program(cost, constant, items.binary.margin, matrix, items.n, 1)

    def limits_in(self, subtree: Subtree) -> Limits | None:
        if (given := self._items.given(subtree)) is None:
            return None
        rows, count, tops = self._items.rows, self._products.nnz, self._links[1]
        lower = given.chosen == 1, np.zeros(count), rows.lower, [given.least], tops - np.inf
        upper = given.chosen != 0, np.ones(count), rows.upper, [given.most], tops
        return Limits(np.concatenate(lower), np.concatenate(upper))

    def pair(self, subtree: Subtree, position: int, option: int) -> tuple[int, int]:
        return self._items.pair(position, option == CHOSEN)

    def point(self, subtree: Subtree, options: Ints, cutoff: float) -> Labels | None:
        return self._items.point((options == CHOSEN).astype(np.int64), subtree, cutoff)

    @cached_property
    def _links(self) -> tuple[Csr, Floats]:
        """Rows and their upper limits. A product gets only the side of its hull that binds."""
        n, products = self._items.n, self._products
        unit = sparse.eye_array(n + products.nnz, format="csr")
        first, second, product = unit[products.row], unit[products.col], unit[n:]
        is_dear = products.data > 0
        sides = (
            (first + second - product)[is_dear],
            *((product - end)[~is_dear] for end in (first, second)),
        )
        links = sparse.csr_array(sparse.vstack(sides))
        return links, (np.arange(links.shape[0]) < np.count_nonzero(is_dear)).astype(np.float64)
