"""What a selection needs from its table: the pairs, what they mean, and what limits the choice."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from ...errors import InputError
from ...models import arrays
from ...models.arrays import Floats
from ...tables.columns import Columns
from ...tables.doubts import Unfit
from ...tables.grid import quoted
from ...tables.layouts import EDGES, ITEMS, item_limit, recognize
from ...tables.marks import marks_as_numbers
from ...tables.matrix import columns_of
from ...tables.names import find_items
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
from ..rules.class_rules import ClassRule, columns_in
from .costs import cost_column, costs_from
from .marks import marked_rows, refuse_unasked_marks
from .quotas import of_rows, quotas_from, quotas_in


class Candidates(NamedTuple):
    pairs: Pairs
    costs: Floats | None
    included: list[int]
    excluded: list[int]
    quotas: list[ClassRule]


class _Read(NamedTuple):
    pairs: Pairs
    costs: int | None = None  # their column
    marked: tuple[list[int] | None, list[int] | None] = (None, None)  # in and out, by columns
    quotas: Sequence[ClassRule] = ()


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
    quota: Any
    classes: Any

    def read(self, source: Source) -> tuple[Candidates, Reading]:
        """The pairs have their meaning settled. There are costs if there is a budget."""
        require_choice("--values", self.values, MEANINGS)
        if self.budget is None and (self.cost is not None or self.costs is not None):
            raise InputError("--cost and --costs: need a --budget")
        if self.classes is not None and not columns_in(self.quota):
            raise InputError("--classes: needs a --quota")
        pairs, own_costs, marked, own_quotas = self._table(uncondensed(source, self.values))
        weights = arrays.absolute(pairs.weights) if self.absolute else pairs.weights
        pairs = replace(pairs, weights=weights, meaning=self._meaning(source, pairs))
        if self.goal in ("diverse", "spread") and not self.absolute and weights.min() < 0:
            source.note(
                "has negative values, which count as the most unlike; if a correlation of -0.9 is "
                "as strong as one of 0.9, pass --absolute"
            )
        included, excluded = (
            sorted(set(find_items(pairs.labels, option, flag))) if items is None else items
            for items, (flag, option) in zip(marked, self._limits().items(), strict=True)
        )
        for item in set(included) & set(excluded):
            raise InputError(f"--include and --exclude: both name {quoted(pairs.labels[item])}")
        costs, columns = None, pairs.columns
        if self.costs is not None:
            costs = costs_from(source, self.costs, self.cost, pairs.labels)
        elif self.budget is not None:
            if columns is None or own_costs is None:
                raise InputError(
                    "--budget: needs costs; name their column with --cost, "
                    "or a table of names and costs with --costs"
                )
            costs = columns.table.numbers(own_costs)[pairs.kept or slice(None)]
            also = f"{pairs.source}, and {columns.described('costs')}"
            pairs = replace(
                pairs, source=also, options=pairs.options | columns.stated(cost="costs")
            )
        if columns and own_costs is not None and (self.budget is None or self.costs is not None):
            del columns.roles[own_costs]
        quotas = self._quotas(source, pairs, list(own_quotas))
        return Candidates(pairs, costs, included, excluded, quotas), pairs.reading(source)

    def question(self, read: Candidates) -> Hashable:
        meaning = self.goal and read.pairs.meaning
        limits = read.costs, read.included, read.excluded, *(q.members for q in read.quotas)
        return meaning, digest(read.pairs.weights, *limits)

    def _quotas(self, source: Source, pairs: Pairs, own: list[ClassRule]) -> list[ClassRule]:
        if self.classes is not None:
            return quotas_from(source, self.classes, self.quota, pairs.labels)
        if columns_in(self.quota) and not own:
            raise Unfit("--quota: for pairs, give a table of names and classes with --classes")
        return of_rows(own, pairs.kept)

    def _own_quotas(self, columns: Columns) -> list[ClassRule]:
        return quotas_in(columns, self.quota) if self.classes is None else []

    def _limits(self) -> dict[str, Any]:
        return {"--include": self.include, "--exclude": self.exclude}

    def _table(self, source: Source) -> _Read:
        if is_sparse_source(source.data):
            others = {"column": self.column, "ignore": source.ignore, "rows": source.rows}
            self._refuse_point_options("a sparse matrix", **others)
            return _Read(market_pairs(source.data))
        named = self.column, self.columns, self.label, self.cost, columns_in(self.quota)
        grid = marks_as_numbers(source.grid(*named, limit_of=item_limit(self.layout, ITEMS)))
        by_rows = self.columns is not None or self.label is not None
        layout, table, square = recognize(grid, self.layout, ITEMS, by_rows)
        if square is not None:
            self._refuse_point_options("a square table", column=self.column)
            quotas = self._own_quotas(columns := columns_of(square))
            column = self._cost_column(columns)
            blank_is_zero = self.values == "similarities"
            pairs = matrix_pairs(square, blank_is_zero, False, False, columns)
            return _Read(pairs, column, quotas=quotas)
        columns = columns_of_points(table)
        only_words = len(table.worded) > 1 and not (columns.table.numeric or self.layout or by_rows)
        if layout == EDGES or only_words:
            self._refuse_point_options("an edge list")
            return _Read(edge_pairs(table, self.column, self.layout is not None))
        refuse_options("points; --columns names their coordinates", column=self.column)
        refuse_options("points", values=self.values == "similarities", absolute=self.absolute)
        columns.all_named(self.label, "--label", "names")
        columns.all_named(self.columns, "--columns", "coordinates")
        quotas = self._own_quotas(columns)
        column = self._cost_column(columns)
        marked = [marked_rows(columns, option, flag) for flag, option in self._limits().items()]
        refuse_unasked_marks(columns)
        pairs = point_pairs(columns, self.columns, self.label, self.standardize, self.metric)
        return _Read(pairs, column, (marked[0], marked[1]), quotas)

    def _cost_column(self, columns: Columns) -> int | None:
        own = self.costs is None
        return cost_column(columns, self.cost if own else None, own and self.budget is not None)

    def _refuse_point_options(self, layout: str, **others: Any) -> None:
        options = {
            name: getattr(self, name) for name in ("columns", "label", "standardize", "metric")
        }
        refuse_options(layout, **options, **others)

    def _meaning(self, source: Source, pairs: Pairs) -> str:
        meaning = self.values or pairs.meaning
        # Without a goal the total is maximized either way, so the meaning does not matter.
        if meaning is None and pairs.like_distances:
            if self.goal is not None:
                source.note(
                    "is read as distances; if it holds similarities, pass --values similarities"
                )
            return "distances"
        if meaning is None and self.goal is not None and not pairs.missing:
            raise meaning_doubt(source.name, "has a weight for every pair")
        with naming(source.name):
            if meaning == "distances":
                pairs.require_all_distances()
        return meaning or "similarities"
