"""The Pyomo component that says: these variables are an ordering of these numbers."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from pyomo.core import Binary, Constraint, Param, Set, Var, quicksum
from pyomo.core.base.block import ScalarBlock
from pyomo.core.base.var import VarData
from pyomo.core.expr.numvalue import NumericValue

from ..algebraic.recognize.grid import MAX_CELLS
from ..errors import InputError
from ..models import arrays, limits


class Permutation(ScalarBlock):  # type: ignore[misc]
    """A block of constraints that makes the variables `x` an ordering of `values`.

    The constraints are ordinary ones, so the model is also right under any MIP solver.

    Parameters
    ----------
    x
        An indexed `Var`, or a list of variables.
    values
        As many numbers, which may repeat: a list, an array, a `Set` or an indexed `Param`.

    Attributes
    ----------
    y
        Binaries: `y[i, k]` is 1 when `x[i]` takes the k-th value, counted from 0. Equal numbers
        share the k of the first; a mutable `Param` always has its own.
    one_value, counts, link
        The constraints: row sums of y, column sums of y, and `x[i] == sum(values[k] * y[i, k])`.
    """

    def __init__(self, x: Any, values: Any, *, doc: str | None = None) -> None:
        super().__init__(doc=doc)
        # In a tuple, or the block would try to adopt the components.
        self._arguments: tuple[Any, ...] = (x, values)

    def construct(self, data: Any = None) -> None:
        """Builds the constraints: at once, or in `create_instance` for an abstract model."""
        if self._constructed:
            return
        x, values = self._arguments
        variables, entries = _variables(self.name, x), _entries(self.name, values)
        if len(entries) != len(variables):
            raise InputError(f"{self.name}: has {len(variables)} variables, {len(entries)} values")
        super().construct(data)
        first_of: dict[Any, int] = {}
        self._arguments = ()  # they may be generators, which cannot be cloned
        self._entries = entries
        self._choice_of_entry = [
            k if isinstance(entry, NumericValue) else first_of.setdefault(entry, k)
            for k, entry in enumerate(entries)
        ]
        counts = Counter(self._choice_of_entry)
        limits.require_at_most(f"{self.name} (binaries)", len(variables) * len(counts), MAX_CELLS)
        self._add_constraints(variables, counts)

    def _add_constraints(self, variables: dict[Any, Any], counts: Counter[int]) -> None:
        self.positions = Set(initialize=list(variables), dimen=_dimension(variables))
        self.choices = Set(initialize=list(counts))
        self.y = Var(self.positions, self.choices, domain=Binary)
        self.one_value = Constraint(self.positions)
        self.counts = Constraint(self.choices)
        self.link = Constraint(self.positions)
        rows = self._binaries()
        for (i, variable), row in zip(variables.items(), rows, strict=True):
            self.one_value[i] = quicksum(row) == 1
            chosen = (self._entries[k] * y for k, y in zip(counts, row, strict=True))
            self.link[i] = variable == quicksum(chosen)
        for (k, count), column in zip(counts.items(), zip(*rows, strict=True), strict=True):
            self.counts[k] = quicksum(column) == count

    def _binaries(self) -> list[list[Any]]:
        flat, width = list(self.y.values()), len(self.choices)
        return [flat[start : start + width] for start in range(0, len(flat), width)]


def layout_of(block: Permutation) -> tuple[list[list[Any]], list[Any], list[int]]:
    """The binaries by rows, the value of each column, and the column of each given value."""
    column_of = {k: column for column, k in enumerate(block.choices)}
    values = [block._entries[k] for k in column_of]
    return block._binaries(), values, [column_of[k] for k in block._choice_of_entry]


def _variables(name: str, x: Any) -> dict[Any, Any]:
    variables: dict[Any, Any] = {}
    if isinstance(x, VarData):
        variables = {0: x}
    elif isinstance(x, Var | Mapping):
        variables = dict(x.items())
    elif isinstance(x, Iterable):
        variables = dict(enumerate(x))
    if not variables or not all(isinstance(entry, VarData) for entry in variables.values()):
        raise InputError(f"{name}: x must be an indexed Var or a list of variables, and not empty")
    return variables


def _entries(name: str, values: Any) -> list[Any]:
    if isinstance(values, Param | Mapping):
        values = values.values()
    if not isinstance(values, Iterable):
        raise InputError(f"{name}: values must be a list, an array, a Set or an indexed Param")
    return [
        entry
        if isinstance(entry, NumericValue) and not entry.is_potentially_variable()
        else arrays.real_number(f"{name}: values", entry)
        for entry in values
    ]


def _dimension(keys: Iterable[Any]) -> int | None:
    lengths = {len(key) if isinstance(key, tuple) else 1 for key in keys}
    return lengths.pop() if len(lengths) == 1 else None
