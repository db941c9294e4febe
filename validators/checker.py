"""Checks a solution against a model, in exact arithmetic."""

import math
import numbers
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from permopt_models import AssignmentModel, InputError, Model
from permopt_models.models.arrays import Array, Number, real_number
from permopt_models.models.assignment_model import AnyModel

from . import exact
from .any_model import Solvable, relaxed
from .text import plain_number, show_number

if TYPE_CHECKING:
    from permopt_models.algebraic.program import Program
    from permopt_models.algebraic.translate.extraction import Extraction


@dataclass(frozen=True)
class Check:
    """The outcome of `check`. It is true when the solution passes.

    Attributes
    ----------
    objective
        The exact objective; None if x is not an ordering of the model's values at all.
    feasible
        Whether x is an ordering that meets every constraint.
    faults
        A sentence for each thing that is wrong.
    """

    objective: Fraction | None
    feasible: bool
    faults: tuple[str, ...]

    def __bool__(self) -> bool:
        return not self.faults

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain JSON values, with the objective rounded once."""
        return {
            "passed": bool(self),
            "feasible": self.feasible,
            "objective": None if self.objective is None else plain_number(self.objective),
            "faults": list(self.faults),
        }


def check(
    model: Solvable, x: ArrayLike | Mapping[str, float], objective: float | None = None
) -> Check:
    """Check that x is a feasible solution, and that it has the stated objective.

    Parameters
    ----------
    model
        A `Model`, an `AssignmentModel`, or anything else that `read` returns.
    x
        In the form of `result.x`: an ordering of the values, or the site of each item. For an LP,
        MPS or QPLIB file it is also held against the file's own rows, and may be a value by name.
    objective
        The value claimed for x. It may be off by the tolerance at x, and a float by its rounding.

    Returns
    -------
    Check
        It says nothing of optimality: `cross_check` does.
    """
    if not isinstance(model, AnyModel) and not hasattr(model, "form"):
        raise InputError(f"model: expected a Model or AssignmentModel, got {type(model).__name__}")
    if not isinstance(objective, numbers.Real | None):
        raise InputError(f"objective: expected a number, got {objective!r}")
    if hasattr(model, "program") and isinstance(x, Mapping):
        return check_variables(model.program, x, objective)
    found = _on_our_model(model, _as_list(x), objective)
    return against_source(model.extraction, x, found) if hasattr(model, "extraction") else found


def check_variables(
    program: "Program", variables: Mapping[str, Any], stated: float | None
) -> Check:
    """On a file's own rows, with no translation. A variable that is left out is 0."""
    for name in (name for name in variables if name not in program.column_of):
        raise InputError(f"x: {name!r} is no variable of the model")
    x = [real_number(f"x: {name}", variables.get(name, 0)) for name in program.column_of]
    broken = list(program.broken(x))
    misstated = [] if stated is None else program.misstated(x, real_number("objective", stated))
    return Check(Fraction(program.objective(x)), not broken, (*broken, *misstated))


def against_source(extraction: "Extraction", x: Any, found: Check) -> Check:
    """What was `found` on a translated model, once x is held against the user's own."""
    if found.objective is None:
        return found
    values = extraction.values(extraction.form.model.permutation_of(x))
    faults = tuple(extraction.algebra.original.faults(values, plain_number(found.objective)))
    return Check(found.objective, False, faults) if faults else found


def _on_our_model(solvable: Solvable, entries: list[Number], objective: float | None) -> Check:
    model = relaxed(solvable)
    if fault := _why_no_ordering(model, entries):
        return Check(None, False, (fault,))
    point = np.array(entries, model.values.dtype if isinstance(model, Model) else np.int64)
    faults = [
        *_broken_pairs(model, point),
        *_broken_rows(model, point),
        *_broken_counts(model, point),
    ]
    value = exact.objective(model, point)
    if not isinstance(solvable, AnyModel):  # its convex parts are taken on trust
        value += Fraction(solvable.objective(point)) - Fraction(model.objective(point))
        faults += [] if faults or solvable.is_feasible(point) else ["a row on many items is broken"]
    feasible = not faults
    if objective is not None and not _matches(objective, value, tolerance_at(solvable, point)):
        stated, actual = show_number(objective, 17), show_number(value, 17)
        faults.append(f"the stated objective is {stated}, but x gives {actual}")
    return Check(value, feasible, tuple(faults))


def tolerance_at(model: Solvable, x: ArrayLike) -> float:
    """That of a proof of x. Unlike `model.tolerance`, no big-M term can make it wide."""
    return (
        model.resolution_at(x).tolerance if isinstance(model, AnyModel) else model.tolerance_at(x)
    )


def allowance(stated: Number, tolerance: float) -> Fraction:
    """How far a reported number may be from the exact one."""
    rounding = 0.0 if isinstance(stated, numbers.Integral) else math.ulp(stated)
    return Fraction(tolerance) + Fraction(rounding)


def _matches(stated: Any, value: Fraction, tolerance: float) -> bool:
    number = int(stated) if isinstance(stated, numbers.Integral) else float(stated)
    if isinstance(number, float) and not math.isfinite(number):
        return False
    return abs(Fraction(number) - value) <= allowance(number, tolerance)


def _as_list(x: Any) -> list[Number]:
    array = np.asarray(x, dtype=object)
    entries = [entry.item() if isinstance(entry, np.generic) else entry for entry in array.flat]
    if array.ndim != 1 or not all(isinstance(entry, numbers.Real) for entry in entries):
        raise InputError("x: expected a flat list of numbers")
    return entries


def _why_no_ordering(model: AnyModel, x: list[Number]) -> str | None:
    if len(x) != model.n:
        return f"x has {len(x)} entries, but the model has {model.n}"
    if isinstance(model, Model):
        supply, what = Counter(model.values.tolist()), "values"
    else:
        supply, what = Counter(range(model.sites)), f"sites 0 to {model.sites - 1}"
    for entry, count in Counter(x).items():
        if entry not in supply:
            return f"x holds {entry}, which is not among the {what}"
        if count > supply[entry]:
            return f"x holds {entry} {count} times, but the {what} have {supply[entry]}"
    return None


def _broken_pairs(model: AnyModel, x: Array) -> Iterator[str]:
    if not isinstance(model, AssignmentModel):
        for position, value in model.forbidden:
            if x[position] == value:
                yield f"position {position} holds {value}, which is forbidden"
        return
    for item, site in model.fixed.items():
        if x[item] != site:
            yield f"item {item} is fixed to site {site}, but is at site {x[item]}"
    for item, site in model.forbidden:
        if x[item] == site:
            yield f"item {item} is at site {site}, which is forbidden"


def _broken_rows(model: AnyModel, x: Array) -> Iterator[str]:
    for index, row in enumerate(exact.rows(model, x)):
        if row.lower <= row.activity <= row.upper:
            continue
        side, limits = (
            ("below", model.rows.lb) if row.activity < row.lower else ("above", model.rows.ub)
        )
        activity, limit = show_number(row.activity, 15), show_number(limits[index], 15)
        yield f"row {index} is {activity}, {side} its limit of {limit}"


def _broken_counts(model: AnyModel, x: Array) -> Iterator[str]:
    point = x.tolist()
    for index, moves in enumerate(model.moves):
        moved = sum(a != b for a, b in zip(point, moves.current.tolist(), strict=True))
        start = f"Moves {index}: x differs from `current` in {moved} places"
        if moves.at_most is not None and moved > moves.at_most:
            yield f"{start}, but may in at most {moves.at_most}"
        if moves.at_least is not None and moved < moves.at_least:
            yield f"{start}, but must in at least {moves.at_least}"
    for index, row in enumerate(model.pair_rows[len(model.moves) :]):
        pairs = zip(row.positions, row.values.tolist(), row.coefficients.tolist(), strict=True)
        total = sum(weight for position, value, weight in pairs if point[position] == value)
        if not row.least <= total <= row.most:
            yield f"row {index} on pairs is {total}, outside {row.least} to {row.most}"
