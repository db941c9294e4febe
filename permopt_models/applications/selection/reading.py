"""What a selection needs from its table: the pairs, what they mean, and what limits the choice."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...models import arrays
from ...models.arrays import Array, Floats, Ints
from ...tables.columns import Columns
from ...tables.grid import Grid, quoted
from ...tables.layouts import ITEMS, is_matrix, item_limit, recognize
from ...tables.marks import marks_as_numbers
from ...tables.names import find_items
from ...tables.table import Table
from ...text.files import naming
from ..common.job import Job
from ..common.options import refuse_options, require_choice
from ..common.pair_file import (
    MEANINGS,
    Pairs,
    edge_pairs,
    is_sparse_source,
    market_pairs,
    matrix_pairs,
    point_pairs,
)
from .costs import cost_column, costs_from, split_off_costs
from .marks import marked_rows, refuse_unasked_marks


class Candidates(NamedTuple):
    pairs: Pairs
    costs: Floats | None
    included: list[int]
    excluded: list[int]

    def first(self, k: int, rank: Array) -> Ints:
        """The k items of least rank, as far as they are free."""
        rank = np.array(rank, dtype=np.float64)
        rank[self.included], rank[self.excluded] = -np.inf, np.inf
        return np.argsort(rank, kind="stable")[:k]


class _Read(NamedTuple):
    pairs: Pairs
    costs: tuple[Table, int] | None = None
    marked: tuple[list[int] | None, list[int] | None] = (None, None)  # in and out, by columns


@dataclass(frozen=True)
class SelectionFile:
    """The options of `select` that say how to read its table."""

    layout: str | None
    values: str | None
    goal: str | None
    absolute: bool
    column: Any
    columns: Any
    label: Any
    standardize: bool
    metric: str | None
    cost: Any
    costs: Any
    budget: float | None
    include: Any
    exclude: Any

    def read(self, job: Job) -> Candidates:
        """The pairs have their meaning settled. There are costs if there is a budget."""
        require_choice("--values", self.values, MEANINGS)
        if self.budget is None and (self.cost is not None or self.costs is not None):
            raise InputError("--cost and --costs: need a --budget")
        pairs, own_costs, marked = self._table(job)
        weights = arrays.absolute(pairs.weights) if self.absolute else pairs.weights
        pairs = replace(pairs, weights=weights, meaning=self._meaning(job, pairs))
        included, excluded = (
            sorted(set(find_items(pairs.labels, option, flag))) if items is None else items
            for items, (flag, option) in zip(marked, self._limits().items(), strict=True)
        )
        for item in set(included) & set(excluded):
            raise InputError(f"--include and --exclude: both name {quoted(pairs.labels[item])}")
        costs, unused = None, pairs.unused
        if self.costs is not None:
            costs = costs_from(self.costs, job.decimal, self.cost, pairs.labels)
        elif self.budget is not None:
            if own_costs is None:
                raise InputError(
                    "--budget: needs costs; name their column with --cost, "
                    "or a table of names and costs with --costs"
                )
            costs = own_costs[0].numbers(own_costs[1])[pairs.kept or slice(None)]
        if own_costs is not None and (self.budget is None or self.costs is not None):
            unused = [*unused, own_costs[0].headings[own_costs[1]]]
        job.note_unused(unused)
        return Candidates(pairs, costs, included, excluded)

    def _limits(self) -> dict[str, Any]:
        return {"--include": self.include, "--exclude": self.exclude}

    def _table(self, job: Job) -> _Read:
        if is_sparse_source(job.source):
            self._refuse_point_options("a sparse matrix", column=self.column, ignore=job.ignore)
            return _Read(market_pairs(job.source))
        grid = marks_as_numbers(job.grid(limit_of=item_limit(self.layout, ITEMS)))
        cost = self.cost if self.costs is None else None
        split = split_off_costs(grid, cost)
        if split and is_matrix(split[0], self.layout or grid.layout, ITEMS):
            return _Read(self._matrix(split[0]), (split[1], 0))
        layout, table = recognize(grid, self.layout, ITEMS)
        if table is None:
            return _Read(self._matrix(grid))
        if layout == "edges":
            self._refuse_point_options("an edge list")
            return _Read(edge_pairs(table, self.column))
        refuse_options("points; --columns names their coordinates", column=self.column)
        refuse_options("points", values=self.values == "similarities", absolute=self.absolute)
        columns = Columns(table)
        column = cost_column(columns, cost)
        marked = [marked_rows(columns, option, flag) for flag, option in self._limits().items()]
        refuse_unasked_marks(columns)
        pairs = point_pairs(columns, self.columns, self.label, self.standardize, self.metric)
        return _Read(pairs, None if column is None else (table, column), (marked[0], marked[1]))

    def _matrix(self, grid: Grid) -> Pairs:
        self._refuse_point_options("a square table", column=self.column)
        return matrix_pairs(grid, blank_is_zero=self.values == "similarities", keep_blank=False)

    def _refuse_point_options(self, layout: str, **others: Any) -> None:
        options = {
            name: getattr(self, name) for name in ("columns", "label", "standardize", "metric")
        }
        refuse_options(layout, **options, **others)

    def _meaning(self, job: Job, pairs: Pairs) -> str:
        meaning = self.values or pairs.meaning
        # Without a goal the total is maximized either way, so the meaning does not matter.
        if meaning is None and pairs.like_distances:
            if self.goal is not None:
                job.note(
                    "is read as distances; if it holds similarities, pass --values similarities"
                )
            return "distances"
        with naming(job.name):
            if meaning == "distances":
                pairs.require_all_distances()
            if meaning is None and self.goal is not None and not pairs.missing:
                raise InputError(
                    "has a weight for every pair; pass --values distances or --values similarities"
                )
        return meaning or "similarities"
