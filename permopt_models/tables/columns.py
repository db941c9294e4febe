"""The record of what each column of a table does. A column without a role is unused."""

import re
from collections.abc import Iterable
from itertools import combinations
from typing import Any

from .doubts import Choice, Doubt, Options, narrowed
from .headings import MEASURE
from .identifiers import Nature, name_columns, nature_of
from .kinds import DURATION, NUMBER
from .names import listed
from .table import Table

MOST_DOUBTED = 3  # columns that look like identifiers; more are measures that happen to


class Columns:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.roles: dict[int, str] = {}

    @property
    def free(self) -> list[int]:
        return [column for column in self.table.columns if column not in self.roles]

    @property
    def unused(self) -> list[str]:
        """With the ignored ones and those that have only a heading, in the table's order."""
        table = self.table
        present = {*table.columns, *(c for c, heading in enumerate(table.headings) if heading)}
        names = {c: table.name(c) for c in present - self.roles.keys()} | table.grid.ignored
        return [names[column] for column in sorted(names)]

    def having(self, role: str) -> list[int]:
        return [column for column, its in self.roles.items() if its == role]

    def take(self, column: int, role: str) -> int:
        for row in self.table.rows if self.table.grid.delimiter is None else ():
            self.table.grid.refuse_uncalculated(row.cell(column))
        self.roles.setdefault(column, role)
        return column

    def named(self, wanted: Any, option: str, role: str) -> int | None:
        """The column that an option names, if it was given."""
        return None if wanted is None else self.take(self.table.find(wanted, option), role)

    def all_named(self, wanted: Any, option: str, role: str) -> list[int]:
        found = (self.table.find(name, option) for name in listed(wanted, self.table.headings))
        return [self.take(column, role) for column in dict.fromkeys(found)]

    def headed(self, pattern: re.Pattern[str]) -> list[int]:
        return [column for column in self.free if pattern.fullmatch(self.table.key(column))]

    def choose(self, candidates: list[int], role: str, option: str) -> int | None:
        """The one candidate for a role. `option` settles it between several."""
        table = self.table
        if len(candidates) > 1:
            raise Doubt(
                f"{table.grid.path}: columns {table.titles(candidates)} could each hold the "
                f"{role}; pick one with --{option}",
                [self.choice([column], role, option) for column in candidates],
            )
        return self.take(candidates[0], role) if candidates else None

    def choice(self, columns: list[int], role: str, option: str) -> Choice:
        return Choice(f"the {role} in {self.table.titles(columns)}", {option: self.option(columns)})

    def option(self, columns: Iterable[int]) -> str:
        return ",".join(map(self.table.option, columns))

    def doubt(self, column: int, seen: str, remedy: str, *choices: Choice) -> Doubt:
        """For a column that would change the answer if it meant what it seems to."""
        title, name = self.table.title(column), self.table.option(column)
        return Doubt(
            f"{self.table.grid.path}: column {title} {seen}; {remedy}, or pass --ignore {name}",
            [*choices, Choice(f"{title} left out", {"ignore": [name]})],
        )

    def measures(self, role: str, option: str) -> list[int]:
        """The free columns of numbers that do not just name the rows. `option` can state them."""
        table, numeric = self.table, set(self.table.numeric)
        natures = {c: nature_of(table, c) for c in self.free if c in numeric}
        sure = [c for c, nature in natures.items() if nature is Nature.MEASURE]
        unsure = [c for c, nature in natures.items() if nature is Nature.EITHER]
        sure = self._plainest(sure) or [c for c in self.free if table.kinds[c] == DURATION]
        if not sure:
            unsure = unsure or [c for c, nature in natures.items() if nature is Nature.COUNTER]
        alone = not sure and len(unsure) == 1 and len(self.free) <= 2
        if not unsure or alone or len(unsure) > MOST_DOUBTED or table.grid.in_memory:
            for column in unsure[:1] if sure else ():
                table.grid.note(f"took {table.title(column)} for a measure; if not, pass --ignore")
            return sorted(sure + unsure)
        subsets = (each for size in range(len(unsure) + 1) for each in combinations(unsure, size))
        without: Options = {"ignore": [table.option(column) for column in unsure]}
        raise Doubt(
            f"{table.grid.path}: the numbers in {table.titles(unsure)} could measure the rows, or "
            f"only name them; pick the {role} with --{option}",
            [
                self.choice(used, role, option) if used else Choice("them left out", without)
                for used in (sorted([*sure, *each]) for each in subsets)
            ],
        )

    def _plainest(self, measures: list[int]) -> list[int]:
        """Plain numbers come before those with an uncommon unit, and among these words choose."""
        table = self.table
        best = narrowed(
            measures, lambda c: table.kinds[c] == NUMBER, lambda c: MEASURE.fullmatch(table.key(c))
        )
        kinds = {table.kinds[column] for column in best}
        return [column for column in measures if table.kinds[column] in kinds]

    def take_names(self, wanted: Any = None) -> list[str]:
        """A name for each row, from the columns of --label or the likeliest free ones."""
        if wanted is not None:
            return self.table.labels(*self.all_named(wanted, "--label", "names"))
        found = name_columns(self.table, self.free)
        return self.table.labels(*(self.take(column, "names") for column in found))

    def described(self, *roles: str) -> str:
        """Where these roles were found, in words."""
        return ", ".join(
            f"{role} in column{'s' * (len(columns) > 1)} {self.table.titles(columns)}"
            for role in roles
            if (columns := self.having(role))
        )

    def stated(self, **options: str) -> Options:
        """For each option, the columns that have its role."""
        found = {option: self.having(role) for option, role in options.items()}
        return {option: self.option(columns) for option, columns in found.items() if columns}
