"""A table with what its user says about it, and the one way in which it gets read."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, Protocol, TypeVar

from ..errors import InputError
from ..text.files import FilePath, held
from .collecting import LimitOf
from .columns import Columns
from .doubts import Options, merged, settled
from .frames import NAME
from .grid import TOP_ROWS, Grid, Note, quoted, some
from .names import column_numbered, columns_headed, listed
from .numerals import is_number
from .opening import is_path, read_grid
from .reading import Reading
from .table import OPEN_END, Table, table_of, upright

T = TypeVar("T")
D = TypeVar("D", bound=Any)


@dataclass(frozen=True)
class Source:
    """A path or data, and the options that every job has for its table."""

    data: Any
    sheet: str | None = None
    decimal: str | None = None
    header: bool | None = None
    ignore: Any = ()
    rows: Any = None
    called: str = NAME  # if it is no file
    notes: list[Note] = field(default_factory=list)
    opened: dict[Hashable, Grid] = field(default_factory=dict)  # for further readings

    @property
    def name(self) -> str:
        return str(self.data) if is_path(self.data) else self.called

    def note(self, message: str) -> None:
        self.notes.append(Note(message))

    def grid(self, *named: Any, lone: str | None = None, limit_of: LimitOf | None = None) -> Grid:
        """`named` are options that name columns. The other two are for `read_grid`."""
        if self.header not in (None, True, False):
            raise InputError(f"header: expected True or False, got {self.header!r}")
        if (key := (self.sheet, self.decimal)) not in self.opened:
            self.opened[key] = read_grid(self.data, *key, lone, limit_of, self.called)
        grid = self.opened[key]
        self.notes.extend(grid.notes)
        grid = replace(
            grid, header=self.header if grid.header is None else grid.header, notes=self.notes,
            spans=_spans(self.rows), named=tuple(name for each in named for name in listed(each)),
        )  # fmt: skip
        names = listed(self.ignore, (x for row in grid.rows[:TOP_ROWS] for x in row.cells[:999]))
        if ignored := dict(found for name in names for found in _columns_named(grid, name)):
            grid = grid.without_columns(ignored)
        if not grid.rows:
            raise InputError("--ignore: leaves no column")
        return grid

    def with_options(self, options: Options) -> "Source":
        """For one more reading."""
        return replace(updated(self, options), notes=[])


class Reader(Protocol[T]):
    """A dataclass of a job's own options for its table."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def read(self, source: Source) -> tuple[T, Reading]: ...

    def question(self, read: T) -> Hashable:
        """Equal for two readings that must have the same answer."""


def read_by(reader: Reader[T], source: Source) -> tuple[T, Reading]:
    """Raises a `Doubt`, with options for each, if readings with different answers survive."""
    source = replace(source, data=held(source.data))

    def attempt(options: Options) -> tuple[T, Reading]:
        return updated(reader, options).read(source.with_options(options))

    return settled(attempt, lambda read: reader.question(read[0]))


def updated(holder: D, options: Options) -> D:
    """A dataclass with those of the options that it has."""
    own = {each.name: getattr(holder, each.name) for each in fields(holder)}
    changed = merged(own, {key: value for key, value in options.items() if key in own})
    return replace(holder, **changed)


def read_table(path: FilePath, **options: Any) -> Table:
    """A table with one item a row, for a caller that knows its columns. Options as in `Source`."""
    source = Source(held(path), **options)

    def attempt(more: Options) -> Table:
        table = table_of(upright(source.with_options(more).grid(lone="numbers")))
        for column in table.numeric if more else ():
            table.numbers(column)
        return table

    table = settled(attempt, lambda read: tuple(tuple(row.cells) for row in read.rows))
    replace(Reading.of(Columns(table), "points", (), {}), unused=[]).tell()
    return table


def _spans(option: Any) -> tuple[range, ...]:
    spans = []
    for entry in listed(option):
        if not (match := re.fullmatch(r"(\d{1,9}) *(?:(-) *(\d{1,9})?)?", entry)):
            raise InputError(f"--rows: expected lines such as 2-9,11 or 5-; got {quoted(entry)}")
        last = match[3] or (OPEN_END if match[2] else match[1])
        spans.append(range(int(match[1]), int(last) + 1))
    return tuple(sorted(spans, key=lambda span: span.stop))


def _columns_named(grid: Grid, name: str) -> list[tuple[int, str]]:
    top = grid.rows[:TOP_ROWS]
    width = max(len(row.cells) for row in top)
    header = next(row for row in top if 2 * len(row.filled) > max(len(r.filled) for r in top))
    numbered = column_numbered(name, width)
    if numbered is None or not is_number(name):
        searched = [header, *top]
    else:  # a number may be a heading, but not a cell of an item
        searched = [header] * bool(grid.header or not is_number(header.cell(0)))
    for row in searched:
        if columns := columns_headed(row.cells, name):
            return [(column, row.cells[column]) for column in columns]
    if numbered is None:
        there = some([quoted(cell) for cell in header.filled[:13]])
        raise InputError(f"{grid.path}: --ignore: no column {name!r}; there are {there}")
    heading = header.cell(numbered)
    return [(numbered, heading if heading and not is_number(heading) else f"column {numbered + 1}")]
