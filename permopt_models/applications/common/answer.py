"""What a job returns: the answer in the user's labels, and the ways to show and save it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from ...errors import InputError
from ...result import Result
from ...tables.cells import own
from ...text.escaping import for_terminal
from ...text.files import FilePath, is_same_file, write_atomically
from .listing import Listing, for_page
from .outputs import picture_kind, table_kind

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

__all__ = ["Answer", "Listing", "Summary"]

Summary: TypeAlias = Mapping[str, str | list[str]]
MOST_SHOWN_ROWS = 60
WHOLE_TIME = "In all"


@dataclass(frozen=True, repr=False, eq=False)
class Answer:
    """The answer of a job. Each field of its command's JSON is an attribute.

    Attributes
    ----------
    result
        The solver's `Result`, which says whether the answer is proven.
    """

    result: Result
    summary: Summary
    fields: dict[str, Any]  # what JSON has beyond the result's own
    listing: Listing  # empty without a solution
    draw: Callable[["Figure"], None] | None = None
    written: Listing | None = None  # where a file holds more than is shown
    printed: Listing | None = None  # where a workbook holds still more
    title: str = "Answer"  # of the workbook
    inputs: tuple[str, ...] = ()  # the files that it was read from

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and name not in self.__dataclass_fields__:
            if name in self.fields:
                return self.fields[name]
            if name in self.result.__dataclass_fields__:
                return getattr(self.result, name)
        raise AttributeError(f"the answer has no field {name!r}")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.fields, *self.result.__dataclass_fields__]

    def __getstate__(self) -> dict[str, Any]:
        """An answer can be pickled, all but its picture."""
        return self.__dict__ | {"draw": None}

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        left = 'style="text-align: left"'
        summary = "".join(
            f"<tr><th {left}>{for_page(name)}</th><td {left}>{for_page(line)}</td></tr>"
            for name, line in self._summary_lines()
        )
        listing = self.listing.as_html(MOST_SHOWN_ROWS) if self.listing.rows else ""
        return f"<div><table>{summary}</table>{listing}</div>"

    def text(self, listed: bool = True) -> str:
        """What the command prints."""
        lines = [*self.listing.lines(), ""] if listed and self.listing.rows else []
        width = max(map(len, self.summary))
        lines += [f"{name:<{width}}  {for_terminal(line)}" for name, line in self._summary_lines()]
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        """What the command prints with --json."""
        return self.result.to_dict() | self.fields

    def to_frame(self) -> "DataFrame":
        """The table that `save` writes, as a pandas DataFrame."""
        import pandas

        table = self.written or self.listing
        rows = [
            [own(cell) if isinstance(cell, str) else cell for cell in row] for row in table.rows
        ]
        headings = [own(heading) for heading in table.headings]
        if not table.indexed:
            return pandas.DataFrame(rows, columns=headings)
        index = pandas.Index([row[0] for row in rows], name=headings[0] or None)
        return pandas.DataFrame([row[1:] for row in rows], index=index, columns=headings[1:])

    def save(self, path: FilePath) -> None:
        """Writes the answer's table as CSV or, with its summary and laid out to print, as xlsx."""
        kind, table = table_kind(path), self.written or self.listing
        self._refuse_input(path)
        if not table.rows:
            raise InputError(f"{path}: there is no solution to write")
        if kind == "xlsx":
            from .sheet import as_workbook  # openpyxl is slow to import

            notes = [
                f"{name}: {text if isinstance(text, str) else '; '.join(text)}"
                for name, text in self.summary.items()
                if name != WHOLE_TIME
            ]
            write_atomically(path, as_workbook([self.title, *notes], self.printed or table))
        else:
            write_atomically(path, table.as_csv("\t" if kind == "tsv" else ","))

    def plot(self, path: FilePath | None = None) -> "Figure":
        """The picture as a Matplotlib figure, also saved if given a .png, .svg or .pdf path."""
        kind = picture_kind(path)
        if self.draw is None:
            raise InputError("plot: this answer has no picture")
        from .canvas import drawn

        figure = drawn(self.draw)
        if path is not None:
            self._refuse_input(path)
            write_atomically(path, figure.as_bytes(kind))
        return figure

    def _refuse_input(self, path: FilePath) -> None:
        if any(is_same_file(path, each) for each in self.inputs):
            raise InputError(f"{path}: would overwrite the table that this answer was read from")

    def _summary_lines(self) -> Iterator[tuple[str, str]]:
        for name, text in self.summary.items():
            for index, line in enumerate([text] if isinstance(text, str) else text):
                yield "" if index else name, line
