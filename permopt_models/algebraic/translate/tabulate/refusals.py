"""Says why a variable or a row has no place in our models, and how to do without it."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from ....errors import InputError
from ...polynomial import Row
from ...recognize.definitions import Remainder
from ...variables import has_range
from .atoms import Tables

RANKS = (
    "its entries order each other in {row}, in an order that depends on the choices. If they are "
    "ranks against subtours, give each stop its place in the tour instead: binaries at[i, t] whose "
    "rows and columns sum to 1, and the objective sum(d[i, j] * at[i, t] * at[j, (t + 1) % n]). If "
    "they are times, state them by place: end[t] >= end[t - 1] + sum(length[i] * at[i, t])"
)
MINIMAX = (
    "it is tied to terms on more than two items (see {row}), and nothing presses it against them "
    "from one side only. The largest of such terms may be minimized or limited from above, and "
    "the least maximized or limited from below. Else fix it at trial values"
)
WEIGHTS = (
    "it is a continuous quantity that is free to be chosen (see {row}), and only discrete choices "
    "can be. If it comes out whole anyway, declare it binary. Else write it as a given amount "
    "times a binary, or use a general MIQP solver"
)
MANY_ITEMS = (
    "{row} ties it to more than two items, or to other free variables. If it stands for products, "
    "write those into the objective instead; if it is a slack, leave it out and use an inequality"
)
NO_DIRECTION = (
    "neither its rows nor the objective's direction pin it to one value. Check the sign of its "
    "cost, add the missing row, fix it, or define it by an equality"
)
ODD_DOMAIN = "its domain is a set of its own. Make it an integer or real with bounds, or fix it"


class Diagnosis:
    def __init__(
        self, tables: Tables, rest: Remainder, rows_of: Mapping[int, list[Row]], nested: set[int]
    ) -> None:
        self.tables, self.rest, self.rows_of, self.nested = tables, rest, rows_of, nested
        self.helpers, self._family = set(rest.helpers), tables.symbols.family
        self.suspects: set[int] = set()  # rows were set aside for them

    def has_no_purpose(self, atom: int) -> bool:
        """A helper that costs nothing is common. A whole `Var` that does is likely a slip."""
        family = self._family(atom)
        return family is not None and family not in self._families_with_costs

    def of_row(self, row: Row) -> InputError:
        """For a row on many items that is not linear in the binaries, or that was set aside."""
        for atom in (atom for atom in row.body.linear if atom in self.suspects):
            return self.of(atom, row)
        if (owner := row.owners[0]).is_variable_type():
            return InputError(
                f"{owner.name}: depends on more than two items, and has bounds that may bind; "
                "remove them if they never do"
            )
        return InputError(
            f"{owner.name}: is not linear in the choices, and has a term on more than two items; "
            "write it as a sum of terms on two items each. The abs of a total may be limited from "
            "above, but not from below"
        )

    def of_many_levels(self, atom: int) -> InputError:
        return self._undetermined(atom, MANY_ITEMS, self.rows_of[atom][0])

    def of_fraction(self, variable: Any) -> InputError:
        return InputError(
            f"{variable.name}: is an integer, but its equality may give it a fraction; "
            "make it continuous, or give its equality integer coefficients"
        )

    def of(self, atom: int, row: Row | None = None) -> InputError:
        rows = self.rows_of[atom]
        wide = [r for r in rows if self.tables.items_of(r.body.atoms() - self.helpers) is None]
        shared = [r for r in rows if len(r.body.atoms() & self.helpers) > 1]
        reason, row = self._reason(atom, row, wide, shared)
        return self._undetermined(atom, reason, row or next(iter(rows), None))

    def _undetermined(self, atom: int, reason: str, row: Row | None) -> InputError:
        variable = self._variable(atom)
        name = row.owners[0].name if row else "the objective"
        return InputError(
            f"{variable.name}: is not determined by the permutation: {reason.format(row=name)}"
        )

    def _reason(
        self, atom: int, blamed: Row | None, wide: list[Row], shared: list[Row]
    ) -> tuple[str, Row | None]:
        variable, rows = self._variable(atom), self.rows_of[atom]
        if not has_range(variable):
            return ODD_DOMAIN, None
        for row in (row for row in shared if self._orders(row, atom)):
            return RANKS, row
        limiting = [row for row in rows if row not in shared]
        items = self.tables.items_of({a for row in limiting for a in row.body.atoms()} - {atom})
        if items is None and len(limiting) > 1 and atom in self.rest.objective.linear:
            return MINIMAX, limiting[0]
        defined = {self._family(other) for other in self.rest.definitions}
        is_shared_out = self._family(atom) in defined or any(row.lb == row.ub for row in shared)
        is_weight = atom in self.nested or is_shared_out
        if variable.is_continuous() and is_weight and len(limiting) < 3:
            return WEIGHTS, blamed or next(iter(shared), None)
        if blamed or wide or shared or items is None:
            return MANY_ITEMS, blamed or (wide + shared + rows)[0]
        return NO_DIRECTION, None

    def _orders(self, row: Row, own: int) -> bool:
        factors: Counter[float] = Counter(
            factor
            for atom, factor in row.body.linear.items()
            if atom in self.helpers and self._family(atom) == self._family(own)
        )
        return len(row.body.linear) > factors.total() == 2 and sum(factors) == 0

    def _variable(self, atom: int) -> Any:
        return self.tables.symbols.component(atom)

    @cached_property
    def _families_with_costs(self) -> set[str | None]:
        bodies = [self.rest.objective, *self.rest.definitions.values()]
        atoms = self.helpers & self.nested.union(*(body.linear for body in bodies))
        return {self._family(atom) for atom in atoms}
