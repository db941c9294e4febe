"""What a seriation needs from its table: how alike its items are, or its rows and its columns."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

from scipy import sparse

from ...models import arrays
from ...tables.collecting import require_few_cells
from ...tables.layouts import EDGES, ITEMS, ROWS_BY_COLUMNS, item_limit, recognize
from ...tables.marks import marks_as_numbers
from ...tables.reading import Reading
from ...tables.source import Source
from ...text.files import naming
from ..common.meanings import MEANINGS, meaning_doubt
from ..common.options import refuse_options, require_choice
from ..common.pair_file import (
    Pairs,
    digest,
    edge_pairs,
    is_sparse_source,
    market_pairs,
    matrix_pairs,
    point_pairs,
    uncondensed,
)
from ..common.places import columns_of_points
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
    metric: str | None = None

    def read(self, source: Source) -> tuple[Pairs | Rectangle, Reading]:
        """The weights of the pairs are similarities, also where their `meaning` was distances."""
        require_choice("--values", self.values, MEANINGS)
        read = self._table(uncondensed(source, self.values))
        if isinstance(read, Rectangle):
            return read, Reading.of(read.ledger, ROWS_BY_COLUMNS, read.rows, read.options)
        pairs = self._as_similarities(source, read)
        return pairs, pairs.reading(source)

    def question(self, read: Pairs | Rectangle) -> Hashable:
        return isinstance(read, Pairs), digest(
            read.weights if isinstance(read, Pairs) else read.compared
        )

    def _table(self, source: Source) -> Pairs | Rectangle:
        data, held_sparse = source.data, bool(sparse.issparse(source.data))
        if held_sparse and (data.shape[0] != data.shape[1] or self.layout == "table"):
            require_few_cells("data", [data.shape[0] * data.shape[1]])
            return replace(self, layout="table")._table(replace(source, data=data.toarray()))
        if is_sparse_source(data):
            others = {"column": self.column, "ignore": source.ignore, "rows": source.rows}
            self._refuse_row_options("a sparse matrix", **others)
            return market_pairs(data, self.unweighted)
        limit_of = item_limit(self.layout, ROWS_BY_COLUMNS)
        grid = marks_as_numbers(
            source.grid(self.column, self.columns, self.label, limit_of=limit_of)
        )
        by_rows = self.columns is not None or self.label is not None
        layout, table, square = recognize(grid, self.layout, ROWS_BY_COLUMNS, by_rows)
        if square is not None:
            self._refuse_row_options("a square table", column=self.column)
            return matrix_pairs(square, blank_is_zero=True, unweighted=self.unweighted)
        if layout == EDGES:
            self._refuse_row_options("an edge list")
            return edge_pairs(table, self.column, self.layout is not None, self.unweighted)
        kind = "points" if layout == ITEMS else "a table of rows by columns"
        refuse_options(kind, values=self.values, absolute=self.absolute)
        if layout == ITEMS:
            refuse_options(kind, column=self.column, unweighted=self.unweighted)
            columns = columns_of_points(table)
            return point_pairs(columns, self.columns, self.label, self.standardize, self.metric)
        refuse_options(kind, metric=self.metric)
        return rectangle_of(
            table, self.column, self.columns, self.label, self.standardize, self.unweighted
        )

    def _refuse_row_options(self, layout: str, **others: Any) -> None:
        names = ("columns", "label", "standardize", "metric")
        refuse_options(layout, **{name: getattr(self, name) for name in names}, **others)

    def _as_similarities(self, source: Source, pairs: Pairs) -> Pairs:
        weights = arrays.absolute(pairs.weights) if self.absolute else pairs.weights
        meaning = self.values or ("similarities" if self.unweighted else pairs.meaning)
        if meaning is None and pairs.in_doubt:
            raise meaning_doubt(source.name, "has a value for every pair, much as distances have")
        if meaning == "distances" and pairs.missing and self.values is None:
            meaning = "similarities"
            source.note(
                "speaks of distances, but lacks some pairs, so its numbers are read as the "
                "strengths of links, and larger ones are placed closer; --unweighted drops them"
            )
        if meaning is None and pairs.like_distances:
            source.note(
                "could hold distances, but is read as similarities, so larger values are placed "
                "closer; if not, pass --values distances"
            )
        if meaning != "distances":
            return replace(pairs, weights=weights, meaning="similarities")
        refuse_options("distances", unweighted=self.unweighted)
        with naming(source.name):
            pairs.require_all_distances()
        if self.values is None and pairs.points is None:
            source.note(
                "is read as distances, so smaller values are placed closer; "
                "if not, pass --values similarities"
            )
        return replace(pairs, weights=closeness(arrays.dense(weights)), meaning=meaning)
