"""One reading of a table, as a value: what was taken for what, and the options that say so."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .columns import Columns
from .doubts import Options
from .grid import Note, logger, quoted, some
from .table import Table

MOST_NAMED = 50  # unused columns
MOST_NOTES = 8  # in a summary


@dataclass(frozen=True)
class Reading:
    path: str
    layout: str
    names: Sequence[str]  # of the items
    table: Table | None  # its header and its rows; None for a sparse matrix
    roles: dict[int, str]  # of the columns that are used
    unused: list[str]
    notes: list[Note]
    options: Options  # a job's own, which state its layout and its roles

    @classmethod
    def of(cls, columns: Columns, layout: str, names: Sequence[str], options: Options) -> "Reading":
        """Call it last: it takes what was noted so far."""
        table, grid = columns.table, columns.table.grid
        hidden = [c for c in range(len(table.headings)) if c in grid.hidden_columns]
        if hidden := [c for c in hidden if c not in columns.roles and any(table.text(c))]:
            grid.note(
                f"left out {table.titles(hidden)}, hidden in the sheet; an option can name it"
            )
        notes, roles = list(dict.fromkeys(grid.notes)), dict(sorted(columns.roles.items()))
        return cls(grid.path, layout, names, table, roles, columns.unused, notes, options)

    def stated(self) -> Options:
        """The options under which nothing is left to guess."""
        if self.table is None or self.table.grid.layout:
            return self.options
        grid, rows = self.table.grid, [r for r in self.table.rows if r.written or r.cells[1:]]
        spans = grid.spans_of(rows if self.layout == "matrix" else self.table.rows)
        return {"header": bool(self.table.header), "rows": spans} | self.options

    def lines(self) -> list[str]:
        """For a summary, below its line with the count and the columns."""
        first, last = quoted(self.names[0]), quoted(self.names[-1])
        where = f", in {self.table.grid.place(*self.table.rows)}" if self.table else ""
        notes = [note.text for note in self.notes]
        if len(notes) > MOST_NOTES:
            notes[MOST_NOTES - 1 :] = [f"and {len(notes) - MOST_NOTES + 1} more notes"]
        return [f"from {first} to {last}{where}", *notes, *filter(None, [self._unused(12)])]

    def in_a_line(self) -> str:
        """The count and the columns too, for a summary that has no line of its own for them."""
        used = [c for c in self.roles if self.layout != "matrix"]
        columns = f" in columns {self.table.titles(used)}," if self.table and used else ""
        return f"{len(self.names):,} items{columns} {'; '.join(self.lines())}"

    def to_dict(self) -> dict[str, Any]:
        table, columns = self.table, dict[str, list[str]]()
        for column, role in self.roles.items() if table else ():
            columns.setdefault(role, []).append(table.name(column) if table else "")
        return {
            "layout": self.layout,
            "count": len(self.names),
            "first": str(self.names[0]),
            "last": str(self.names[-1]),
            "header": [row.line for row in table.header if row.line > 0] if table else [],
            "rows": table.grid.spans_of(table.rows) if table else None,
            "columns": columns,
            "left_out": [{"rows": [*n.lines], "why": n.reason} for n in self.notes if n.lines],
            "notes": [note.text for note in self.notes],
        }

    def remarks(self) -> list[str]:
        """What was assumed or left out."""
        return [*(note.text for note in self.notes), *filter(None, [self._unused(MOST_NAMED)])]

    def tell(self) -> None:
        for text in self.remarks():
            logger.warning("%s: %s", self.path, text)

    def _unused(self, most: int) -> str:
        listing = some([quoted(name) for name in self.unused], most)
        return listing and f"did not use column{'s' * (len(self.unused) > 1)} {listing}"
