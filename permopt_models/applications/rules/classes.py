"""The classes into which a column sorts the items."""

import unicodedata
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...models.arrays import Ints
from ...tables.grid import quoted, some
from ...tables.names import names_in
from ...tables.table import Table

BLANK = "(blank)"


@dataclass(frozen=True)
class Category:
    """A column of classes. An item has several if its cell lists them."""

    name: str
    classes: list[str]
    of_item: list[tuple[int, ...]]

    @cached_property
    def holds(self) -> NDArray[np.bool_]:
        """Classes by items."""
        holds = np.zeros((len(self.classes), len(self.of_item)), bool)
        pairs = [(each, item) for item, classes in enumerate(self.of_item) for each in classes]
        holds[tuple(np.array(pairs, np.int64).reshape(-1, 2).T)] = True
        return holds

    def counts(self, groups: list[Ints]) -> Ints:
        """Classes by groups."""
        return np.array([self.holds[:, group].sum(axis=1) for group in groups]).T

    def cell(self, item: int) -> str:
        return ", ".join(self.classes[each] for each in self.of_item[item])

    def only(self, items: Ints) -> "Category":
        return replace(self, of_item=[self.of_item[item] for item in items.tolist()])

    def find(self, wanted: str, flag: str) -> int:
        for number, name in enumerate(self.classes):
            if _key(name) == _key(wanted or BLANK):
                return number
        there = some([quoted(name) for name in self.classes[:13]])
        raise InputError(
            f"{flag}: column {quoted(self.name)} has no class {quoted(wanted)}; there are {there}"
        )


def category_in(table: Table, column: int, may_list: bool = True) -> Category:
    """Cells that differ only in case or a final stop are one class, under its first spelling."""
    cells = table.text(column)
    lists = {cell: [cell or BLANK] for cell in cells}
    if may_list and _are_lists(split := {cell: names_in(cell) for cell in lists}):
        table.grid.note(f"column {table.title(column)} lists several classes in a cell")
        lists = {cell: names or [BLANK] for cell, names in split.items()}
    spelling = dict[str, str]()
    for name in (name for names in lists.values() for name in names):
        spelling.setdefault(_key(name), name)
    number = {key: index for index, key in enumerate(sorted(spelling, key=_numbers_in_order))}
    of_cell = {
        cell: tuple(dict.fromkeys(number[_key(name)] for name in names))
        for cell, names in lists.items()
    }
    classes = [spelling[key] for key in number]
    return Category(heading_of(table, column), classes, [of_cell[cell] for cell in cells])


def heading_of(table: Table, column: int) -> str:
    heading = table.headings[column]
    return heading if heading and table.headings.count(heading) == 1 else f"column {column + 1}"


def _are_lists(split: dict[str, list[str]]) -> bool:
    """A listed class also comes alone, or in another place. The OR of "Salem, OR" does neither."""
    lists = [[*map(_key, names)] for names in split.values() if names]
    later = {name for names in lists for name in names[1:]}
    alone = {names[0] for names in lists if len(names) == 1}
    return any(names[0] in later or (len(names) > 1 and names[0] in alone) for names in lists)


def _key(cell: str) -> str:
    return unicodedata.normalize("NFKC", cell).casefold().removesuffix(".")


def _numbers_in_order(text: str) -> tuple[int, str]:
    return len(text) if text.isdecimal() else 10**9, text
