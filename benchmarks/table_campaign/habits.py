"""What people add to a table. None of it changes the question that the table poses."""

import statistics
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random
from typing import Any

from .clean import Clean

SUMMARIES: dict[str, Callable[[list[float]], float]] = {
    "Total": sum, "Set total": sum, "Sum": sum, "Mean": statistics.fmean,
    "Class average": statistics.fmean, "Overall": statistics.fmean, "Std Dev": statistics.stdev,
    "Min": min, "Max": max, "Median": statistics.median, "Count": len,
    "Range": lambda values: max(values) - min(values),
}  # fmt: skip
BLOCKS = (
    ["Total"], ["Set total"], ["Mean"], ["Class average"], ["Overall"], ["Sum", "Count", "Mean"],
    ["Mean", "Std Dev"], ["Mean", "Std Dev", "Range"], ["Min", "Max", "Mean"],
    ["Mean", "Median", "Min", "Max"],
)  # fmt: skip
REMARKS = ("seen twice", "ask again on Monday", "late entry", "see photo", "ok", "new")


@dataclass
class Sheet:
    """A table as it is being dressed up. Columns are lists, which keep their identity."""

    clean: Clean
    headings: list[Any]
    columns: list[list[Any]]
    measures: list[list[Any]]
    has_header: bool = True
    above: list[list[Any]] = field(default_factory=list)
    under_header: list[list[Any]] = field(default_factory=list)
    summaries: list[str] = field(default_factory=list)
    more_decimals: int = 2  # of a mean
    gap: bool = False  # before the summaries
    below: list[list[Any]] = field(default_factory=list)
    beside: list[list[Any]] = field(default_factory=list)
    units: dict[int, str] = field(default_factory=dict)  # in the cells of a column, by its id
    hidden_rows: dict[int, list[Any]] = field(default_factory=dict)  # before which item
    hidden_column: list[Any] | None = None
    indent: int = 0

    @classmethod
    def of(cls, clean: Clean) -> "Sheet":
        columns = [list(column) for column in zip(*clean.rows, strict=True)]
        return cls(clean, list(clean.headings), columns, [columns[c] for c in clean.measures])

    @property
    def n(self) -> int:
        return len(self.columns[0])

    def add(self, at: int, heading: Any, cells: list[Any]) -> None:
        self.headings.insert(at, heading)
        self.columns.insert(at, cells)

    def place(self, column: list[Any]) -> int:
        return next(c for c, each in enumerate(self.columns) if each is column)


def numeric_headings(rng: Random, sheet: Sheet) -> None:
    if sheet.clean.kind in ("roster", "finds", "points") and "costs" not in sheet.clean.truth:
        first, step = rng.choice([(2019, 1), (1990, 5), (0, 1), (1, 1)])
        for k, column in enumerate(sheet.measures):
            sheet.headings[sheet.place(column)] = first + k * step


def identifiers(rng: Random, sheet: Sheet) -> None:
    n, start = sheet.n, rng.choice([700, 1001, 20240001])
    heading, cells = rng.choice([
        ("No", [*range(1, n + 1)]), ("", [*range(n)]), ("ID", [*range(start, start + n)]),
        ("Ref no", rng.sample(range(100_000, 999_999), n)),
        ("Code", [f"{number:05}" for number in [7, *rng.sample(range(8, 9999), n - 1)]]),
        ("Phone", [5_551_230_000 + number for number in rng.sample(range(9999), n)]),
    ])  # fmt: skip
    last = heading in ("Phone", "Ref no") and rng.random() < 0.6
    sheet.add(len(sheet.columns) if last else 0, heading, cells)


def _times(rng: Random, n: int) -> list[str]:
    form = rng.choice(["9/{0}/2026 9:{1:02}:02", "2026-09-{0:02} 09:{1:02}", "{0:02}.09.2026"])
    return [form.format(i % 28 + 1, rng.randrange(60)) for i in range(n)]


def timestamps(rng: Random, sheet: Sheet) -> None:
    sheet.add(rng.choice([0, len(sheet.columns)]), "Entered", _times(rng, sheet.n))


def form_export(rng: Random, sheet: Sheet) -> None:
    n = sheet.n
    if sheet.clean.kind in ("roster", "wishes") and rng.random() < 0.5:
        sheet.add(
            0, "Email Address", [f"user{rng.randrange(99)}x{i}@example.org" for i in range(n)]
        )
        sheet.add(0, "Timestamp", _times(rng, n))
    elif sheet.clean.kind in ("roster", "wishes"):
        for heading, cells in (
            ("Last modified time", [None] * n), ("Email", ["anonymous"] * n),
            ("Completion time", _times(rng, n)), ("Start time", _times(rng, n)),
            ("Id", [*range(1, n + 1)]),
        ):  # fmt: skip
            sheet.add(0, heading, cells)


def remarks(rng: Random, sheet: Sheet) -> None:
    cells = [rng.choice(REMARKS) if rng.random() < 0.2 else None for _ in range(sheet.n)]
    sheet.add(len(sheet.columns), rng.choice(["Remarks", "Notes", "Comment"]), cells)


def units(rng: Random, sheet: Sheet) -> None:
    if sheet.clean.is_square or not sheet.measures:
        return
    choices = {"rotor": ["g", "g mm", "in-oz"], "points": ["m", "km"], "edges": ["kg"]}
    unit, where = rng.choice(choices.get(sheet.clean.kind, ["pts", "kg"])), rng.random()
    costs = sheet.measures[-1] if "costs" in sheet.clean.truth else None
    for column in sheet.measures:
        if where < 0.4:
            sheet.units[id(column)] = "$" if column is costs else unit
        elif (
            where < 0.7
            and column is not costs
            and isinstance(sheet.headings[sheet.place(column)], str)
        ):
            sheet.headings[sheet.place(column)] += f" ({unit})"
    if where >= 0.7:
        measured = [any(c is m is not costs for m in sheet.measures) for c in sheet.columns]
        sheet.under_header = [[unit if each else None for each in measured]]


def titles(rng: Random, sheet: Sheet) -> None:
    colon = rng.choice([":", ""])
    sheet.above = rng.choice([
        [["Spring survey"]], [["Results of the second round, as of May"], []],
        [["Workshop report 2026"], ["Prepared for the board"], []],
        [[f"Batch{colon}", 7], [f"Operator{colon}", "J. Smith"], []],
        [["Summary sheet"], [f"Date{colon}", "2026-09-01"], [f"Entries{colon}", sheet.n], []],
    ])  # fmt: skip


def summary_rows(rng: Random, sheet: Sheet) -> None:
    if sheet.measures:
        sheet.summaries = ["Total"] if sheet.clean.is_square else rng.choice(BLOCKS)
        sheet.more_decimals, sheet.gap = rng.choice([0, 1, 2, 2, 6]), rng.random() < 0.3


def margins(rng: Random, sheet: Sheet) -> None:
    if sheet.clean.kind in ("finds", "square"):
        totals = [round(sum(cells), 6) for cells in zip(*sheet.measures, strict=True)]
        sheet.add(sheet.place(sheet.measures[-1]) + 1, rng.choice(["Total", "All"]), totals)
        sheet.measures.append(totals)


def footnotes(rng: Random, sheet: Sheet) -> None:
    sheet.below = rng.choice([
        [[], ["Source: own records"]], [["* all values were checked twice by hand"]],
        [[], ["Checked by:", "K. Lee"], ["Limit:", 0.5]], [[], ["Preliminary"]],
    ])  # fmt: skip


def side_calculation(rng: Random, sheet: Sheet) -> None:
    if sheet.measures:
        chosen = rng.sample(["Mean", "Max", "Min", "Total"], rng.randint(1, 3))
        block = [[name, round(SUMMARIES[name](sheet.measures[0]), 2)] for name in chosen]
        sheet.beside = [[]] * rng.randint(0, 2) + block


def hidden_cells(rng: Random, sheet: Sheet) -> None:
    if sheet.clean.is_square:
        return
    if rng.random() < 0.5:
        sheet.hidden_column = [rng.randrange(900) for _ in range(sheet.n)]
        sheet.add(len(sheet.columns), "old", sheet.hidden_column)
        sheet.under_header = [[*row, None] for row in sheet.under_header]
    else:
        for at in rng.sample(range(sheet.n), 2):
            other = rng.randrange(sheet.n)
            sheet.hidden_rows[at] = [column[other] for column in sheet.columns]


def no_header(rng: Random, sheet: Sheet) -> None:
    """Only where the columns are few enough to do without."""
    plain = len(sheet.columns) == len(sheet.clean.headings) and not sheet.under_header
    sheet.has_header = not plain or sheet.clean.needs_header


def indent(rng: Random, sheet: Sheet) -> None:
    sheet.indent = rng.randint(1, 2)


# In the order in which they are applied, each with its chance.
HABITS = {
    numeric_headings: 0.2, margins: 0.25, identifiers: 0.25, timestamps: 0.12, form_export: 0.2,
    remarks: 0.2, units: 0.25, titles: 0.3, summary_rows: 0.35, footnotes: 0.2,
    side_calculation: 0.12, hidden_cells: 0.08, no_header: 0.15, indent: 0.08,
}  # fmt: skip
