"""The table of each atom: a cell, a linked variable, a function or a helper."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from ....errors import InputError
from ....models import limits
from ....models.arrays import Floats
from ....models.row_tolerance import allowance_of, finest_of
from ...algebra import Symbols
from ...polynomial import Polynomial
from ...recognize.grid import Grid
from ...recognize.links import Forms
from ..conditions import Conditions
from .table import ONE, Items, Table, Term, given, joint_items, product, weighted_sum

MAX_TABLE_ENTRIES = 30_000_000


class Tables:
    """Equal tables share their arrays, so `id(table.values)` tells what has been worked out."""

    def __init__(self, symbols: Symbols, grid: Grid, forms: Forms, conditions: Conditions) -> None:
        self.symbols, self.grid, self.forms, self.conditions = symbols, grid, forms, conditions
        self.known: dict[int, Table] = {}
        self._distinct: dict[tuple[object, ...], Table] = {}
        self._entries = 0
        self._at_site: dict[int, Table] = {}
        self._functions: Callable[[int], Table | None] = symbols.tabulator(self)
        self._finest: dict[int, tuple[Floats, float]] = {}

    def of(self, atom: int) -> Table | None:
        """None if it depends on more than two items, or on a helper that has no table yet."""
        if atom not in self.known and (table := self._build(atom)):
            self.known[atom] = table
        return self.known.get(atom)

    def is_linear(self, atom: int) -> bool:
        """Whether it is linear in the cells, and so needs no table."""
        return atom in self.grid.place or atom in self.forms

    def items_of(self, atoms: Iterable[int]) -> Items | None:
        return joint_items(map(self.of, atoms))

    def terms(self, polynomial: Polynomial, without: int | None = None) -> list[Term]:
        """Its terms but the constant. Each must be known to depend on at most two items."""
        known = self.known
        terms = [(c, known[atom]) for atom, c in polynomial.linear.items() if atom != without]
        place, sites = self.grid.place, self.grid.sites
        of_cells: dict[Items, Floats] = defaultdict(lambda: np.zeros((sites, sites)))
        for (a, b), factor in polynomial.quadratic.items():
            items = tuple(sorted({*known[a].items, *known[b].items}))
            if len(items) == 2 and a in place and b in place:  # each is one entry of a table
                (_, row), (_, column) = sorted((place[a], place[b]))
                of_cells[items][row, column] += factor
            else:
                terms.append((factor, product(known[a], known[b], items)))
        return terms + [(1, given(items, values)) for items, values in of_cells.items()]

    def finest(self, table: Table) -> float:
        """Its least size or typical step."""
        values = table.values
        if (known := self._finest.get(id(values))) is None or known[0] is not values:
            distinct = np.unique(values[~np.isnan(values)]).tolist()
            known = self._finest[id(values)] = values, finest_of(distinct)
        return known[1]

    def finest_term(self, body: Polynomial) -> float:
        """What the allowance of a row goes by. An open helper, or a 0, counts as one step."""
        step = {a: self.finest(self.known[a]) if a in self.known else 1 for a in body.atoms()}
        step = {atom: size if size < math.inf else 1 for atom, size in step.items()}
        terms = [abs(factor) * step[atom] for atom, factor in body.linear.items()]
        terms += [abs(factor) * step[a] * step[b] for (a, b), factor in body.quadratic.items()]
        return min((term for term in terms if term > 0), default=math.inf)

    def blur(self, table: Table, sites: list[int]) -> float:
        error = table._replace(values=np.broadcast_to(table.error, table.values.shape)).at(sites)
        return error and error + allowance_of(self.finest(table))

    def shared(self, table: Table) -> Table:
        key = (table.values.shape, table.values.tobytes(), table.error.tobytes())
        if key not in self._distinct:
            self._entries += table.values.size
            limits.require_at_most("model (tabulated values)", self._entries, MAX_TABLE_ENTRIES)
            self._distinct[key] = table
        return self._distinct[key]._replace(items=table.items)

    def _build(self, atom: int) -> Table | None:
        if atom in self.grid.place:
            item, site = self.grid.place[atom]
            if site not in self._at_site:
                self._at_site[site] = self.shared(given((0,), np.eye(self.grid.sites, 1, -site)))
            return self._at_site[site]._replace(items=(item,))
        if atom in self.forms:
            return self._of_form(self.forms[atom])
        return self._of_function(atom) if atom in self.symbols.functions else None

    def _of_form(self, form: Polynomial) -> Table | None:
        items = tuple(sorted({self.grid.place[cell][0] for cell in form.linear}))
        if len(items) > 2:
            return None
        terms = [(form.constant, ONE)]
        for item in items:
            column = [[form.linear.get(cell, 0)] for cell in self.grid.cells[item].tolist()]
            terms.append((1, given((item,), np.array(column, dtype=float))))
        return self.shared(weighted_sum(terms, items, self.grid.sites))

    def _of_function(self, atom: int) -> Table | None:
        node = self.symbols.functions[atom]
        table = self._functions(atom)
        if table and np.any(np.isnan(table.values) & self.conditions.possible(table.items)):
            raise InputError(
                f"{node}: has no value at some of the choices that its variables have; "
                "rule those out by bounds or linear constraints"
            )
        return table
