"""What a seriation needs from its table: how alike its items are, or its rows and its columns."""

from dataclasses import dataclass, replace
from typing import Any

from scipy import sparse

from ...models import arrays
from ...tables.collecting import require_few_cells
from ...tables.columns import Columns
from ...tables.layouts import ROWS_BY_COLUMNS, item_limit, recognize
from ...tables.marks import marks_as_numbers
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
from .model import closeness
from .rectangle import Rectangle, rectangle_of


@dataclass(frozen=True)
class SeriationFile:
    """The options of `seriate` that say how to read its table."""

    layout: str | None
    values: str | None
    column: Any
    columns: Any
    label: Any
    standardize: bool
    unweighted: bool
    absolute: bool

    def read(self, job: Job) -> Pairs | Rectangle:
        """The weights of the pairs are similarities, also where their `meaning` was distances."""
        require_choice("--values", self.values, MEANINGS)
        read = self._table(job)
        if isinstance(read, Pairs):
            read = self._as_similarities(job, read)
        job.note_unused(read.unused)
        return read

    def _table(self, job: Job) -> Pairs | Rectangle:
        source: Any = job.source
        held_sparse = bool(sparse.issparse(source))
        if held_sparse and (source.shape[0] != source.shape[1] or self.layout == "table"):
            require_few_cells("data", [source.shape[0] * source.shape[1]])
            job.source = source.toarray()
            return replace(self, layout="table")._table(job)
        if is_sparse_source(source):
            self._refuse_row_options("a sparse matrix", column=self.column, ignore=job.ignore)
            return market_pairs(source, self.unweighted)
        grid = marks_as_numbers(job.grid(limit_of=item_limit(self.layout, ROWS_BY_COLUMNS)))
        layout, table = recognize(grid, self.layout, ROWS_BY_COLUMNS)
        if table is None:
            self._refuse_row_options("a square table", column=self.column)
            return matrix_pairs(grid, blank_is_zero=True, unweighted=self.unweighted)
        if layout == "edges":
            self._refuse_row_options("an edge list")
            return edge_pairs(table, self.column, self.unweighted)
        kind = "points" if layout == "points" else "a table of rows by columns"
        refuse_options(kind, values=self.values, absolute=self.absolute)
        if layout == "points":
            refuse_options(kind, column=self.column, unweighted=self.unweighted)
            return point_pairs(Columns(table), self.columns, self.label, self.standardize, None)
        return rectangle_of(
            table, self.column, self.columns, self.label, self.standardize, self.unweighted
        )

    def _refuse_row_options(self, layout: str, **others: Any) -> None:
        refuse_options(
            layout, columns=self.columns, label=self.label, standardize=self.standardize, **others
        )

    def _as_similarities(self, job: Job, pairs: Pairs) -> Pairs:
        weights = arrays.absolute(pairs.weights) if self.absolute else pairs.weights
        meaning = self.values or ("similarities" if self.unweighted else pairs.meaning)
        if meaning is None and pairs.like_distances:
            job.note(
                "could hold distances, but is read as similarities, so larger values are placed "
                "closer; if not, pass --values distances"
            )
        if meaning != "distances":
            return replace(pairs, weights=weights, meaning="similarities")
        refuse_options("distances", unweighted=self.unweighted)
        with naming(job.name):
            pairs.require_all_distances()
        if self.values is None and pairs.points is None:
            job.note(
                "is read as distances, so smaller values are placed closer; "
                "if not, pass --values similarities"
            )
        return replace(pairs, weights=closeness(arrays.dense(weights)), meaning=meaning)
