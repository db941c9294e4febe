"""What a grouping needs from its table: the items' names, and their traits or likings."""

import unicodedata
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...models import limits
from ...tables.collecting import ItemLimit
from ...tables.columns import Columns
from ...tables.grid import Grid
from ...tables.layouts import ITEMS, Recognized, is_matrix, item_limit, recognize
from ...tables.marks import marks_as_numbers
from ...tables.names import listed
from ...tables.table import Table
from ..common.job import Job
from ..common.options import refuse_options, require_choice
from ..common.pair_file import MEANINGS, is_sparse_source
from .likings import Likings, edge_likings, sparse_likings, square_likings
from .rules import Rule, rule_columns, rules_of
from .traits import Category, Measure, Traits
from .words import list_of_words

MOST_CLASSES_IN_ALL = 1000
BLANK = "(blank)"


class Roster(NamedTuple):
    labels: list[str]
    goal: Traits | Likings
    rules: list[Rule]
    source: str  # how the table was read, in words


@dataclass(frozen=True)
class GroupingFile:
    """The options of `group` that say how to read its table."""

    balance: Any
    mix: Any
    totals: bool
    apart: Any
    together: Any
    layout: str | None
    values: str | None
    column: Any
    label: Any

    def read(self, job: Job) -> Roster:
        require_choice("--values", self.values, MEANINGS)
        if is_sparse_source(job.source):
            self._refuse_row_options("a sparse matrix", column=self.column, ignore=job.ignore)
            return self._of_pairs(*sparse_likings(job, self.values))
        names_columns = listed(self.balance) or listed(self.mix) or self.label is not None
        stated = self.layout or (ITEMS if names_columns else None)

        def limit_of(first_rows: Grid) -> ItemLimit:
            return item_limit(stated, ITEMS)(first_rows)._replace(most=limits.MAX_SITES)

        grid = job.grid(limit_of=limit_of)
        ticked = grid if stated == ITEMS else marks_as_numbers(grid)
        layout, table = self._recognized(ticked, stated or grid.layout)
        if table is None:
            self._refuse_row_options("a square table", column=self.column)
            return self._of_pairs(*square_likings(job, ticked, self.values))
        if layout == "edges":
            self._refuse_row_options("an edge list")
            return self._of_pairs(*edge_likings(job, table, self.column, self.values))
        refuse_options("a table with one item a row", column=self.column, values=self.values)
        limits.require_at_most(f"{job.name} (items)", len(table.rows), limits.MAX_SITES)
        return self._of_rows(job, Columns(table))

    def _recognized(self, grid: Grid, stated: str | None) -> Recognized:
        if stated in (None, ITEMS) and not is_matrix(grid, stated, ITEMS):
            named = [*listed(self.mix), *listed(self.label)]
            if table := list_of_words(grid, stated is not None, named):
                return Recognized(ITEMS, table)
        return recognize(grid, stated, ITEMS)

    def _refuse_row_options(self, layout: str, **others: Any) -> None:
        options = {name: getattr(self, name) for name in ("balance", "mix", "totals", "label")}
        refuse_options(layout, **options, **others)

    def _of_pairs(self, labels: list[str], likings: Likings) -> Roster:
        rules = rules_of(labels, self.apart, self.together, None)
        return Roster(labels, likings, rules, f"their {likings.word}s, from {likings.source}")

    def _of_rows(self, job: Job, columns: Columns) -> Roster:
        table = columns.table
        balanced, mixed = (
            list(dict.fromkeys(table.find(name, flag) for name in listed(option, table.headings)))
            for option, flag in ((self.balance, "--balance"), (self.mix, "--mix"))
        )
        for role, chosen in (("totals", balanced), ("classes", mixed)):
            for column in chosen:
                columns.take(column, role)
        columns.named(self.label, "--label", "names")
        for column in rule_columns(table, self.apart, self.together):
            columns.take(column, "rules")
        if not balanced and not mixed:
            balanced = [columns.take(column, "totals") for column in columns.measures()]
        labels = columns.take_names(self.label)
        if not balanced and not mixed:
            mixed = [columns.take(c, "classes") for c in columns.free if _has_classes(table, c)]
        rules = rules_of(labels, self.apart, self.together, table)
        job.note_unused(columns.unused)

        measures = [Measure(_heading(table, c), table.numbers(c)) for c in balanced]
        categories = [_category(table, column) for column in mixed]
        classes = sum(len(category.classes) for category in categories)
        limits.require_at_most(
            "--balance and --mix (columns and classes)",
            len(measures) + classes,
            MOST_CLASSES_IN_ALL,
        )
        if not (measures or categories or rules):
            job.note("has no column to balance or to mix, so any grouping is as good as another")
        for category in categories:
            if len(category.classes) == len(labels) > 1:
                raise InputError(f"--mix: no two items are alike in column {category.name!r}")
        source = columns.described("names", "totals", "classes", "rules")
        return Roster(labels, Traits(measures, categories, self.totals), rules, source)


def _heading(table: Table, column: int) -> str:
    heading = table.headings[column]
    return heading if heading and table.headings.count(heading) == 1 else f"column {column + 1}"


def _has_classes(table: Table, column: int) -> bool:
    cells = table.text(column)
    filled = sum(map(bool, cells))
    return 2 * filled > len(cells) and 2 <= len(set(map(_key, cells))) <= (filled + 1) // 2


def _category(table: Table, column: int) -> Category:
    """Cells that differ only in case or a final stop are one class, under its first spelling."""
    cells, spelling = [cell or BLANK for cell in table.text(column)], dict[str, str]()
    for cell in cells:
        spelling.setdefault(_key(cell), cell)
    number = {key: index for index, key in enumerate(sorted(spelling, key=_numbers_in_order))}
    class_of = np.array([number[_key(cell)] for cell in cells])
    return Category(_heading(table, column), [spelling[key] for key in number], class_of)


def _key(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).casefold().removesuffix(".")


def _numbers_in_order(text: str) -> tuple[int, str]:
    return len(text) if text.isdecimal() else 10**9, text
