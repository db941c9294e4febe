"""Reads every active part of a Pyomo model, and refuses the parts that cannot be represented."""

from collections.abc import Mapping
from typing import Any

from pyomo import core
from pyomo.core.base.block import BlockData
from pyomo.core.expr import identify_variables
from pyomo.core.expr.logical_expr import AllDifferentExpression

from ...algebraic.algebra import Algebra
from ...algebraic.numbers import checked_limits, checked_row
from ...algebraic.polynomial import Polynomial, Row
from ...algebraic.translate.extraction import Extraction
from ...algebraic.translate.translation import translate
from ...algebraic.variables import bounds_of, is_countable
from ...errors import InputError
from ...models.row_tolerance import outcomes_holding
from ..permutation import Permutation
from .expressions import Reader
from .numbers import restore_decimals
from .original import PyomoOriginal
from .statements import stated_reading

# Read below, or without a meaning of their own. Any other kind of component is refused.
KNOWN_KINDS = {
    core.Block, core.BooleanVar, core.BuildAction, core.BuildCheck, core.Constraint,
    core.Expression, core.ExternalFunction, core.LogicalConstraint, core.Objective, core.Param,
    core.RangeSet, core.Set, core.SetOf, core.Suffix, core.Var,
}  # fmt: skip


def extract(model: Any, options: Mapping[str, Any] | None = None) -> Extraction:
    """Reads the model as it stands now, for a solve with these options. Raises `InputError` for a
    part that has no place."""
    algebra, options = read_algebra(model), options or {}
    algebra.lists_solutions = options.get("solutions", 1) != 1
    algebra.has_stored_proof = bool(options.get("checkpoint") or options.get("certificate"))
    return translate(algebra, stated_reading(algebra) if algebra.statements else None)


def read_algebra(model: Any) -> Algebra:
    _require_concrete(model)
    blocks = list(model.block_data_objects(active=True))
    for block in blocks:
        _refuse_unknown_components(block)
    constraints, objectives = _active(model, core.Constraint), _active(model, core.Objective)
    logical = [_all_different(entry) for entry in _active(model, core.LogicalConstraint)]

    root = model if model.model() is None else model.model()
    variables = list(root.component_data_objects(core.Var))
    fixed = [variable for variable in variables if variable.fixed]
    _refuse_bad_fixings(fixed, constraints + objectives + logical)
    kept = [entry for entry in fixed if entry.value in (0, 1) and is_countable(entry)]
    reader = Reader([entry for entry in kept if _has_valid_value(entry)])
    objective = _objective(reader, objectives)
    rows = [row for constraint in constraints if (row := _row(reader, constraint))]
    for variable in (v for entry in logical for v in identify_variables(entry.expr)):
        reader.read(variable, variable, degree=1)
    return Algebra(
        original=PyomoOriginal(reader, constraints, logical, objectives),
        symbols=reader,
        variables=reader.variables(first=variables),
        objective=objective,
        objective_name=objectives[0].name if objectives else "model",
        sense="max" if objectives and not objectives[0].is_minimizing() else "min",
        rows=[row for row in rows if reader.has_degree(row.body, 1)],
        nonlinear_rows=[row for row in rows if not reader.has_degree(row.body, 1)],
        statements=[block for block in blocks if isinstance(block, Permutation)] + logical,
        constraint_count=len(constraints) + len(logical),
    )


def _active(model: Any, kind: Any) -> list[Any]:
    return list(model.component_data_objects(kind, active=True))


def _require_concrete(model: Any) -> None:
    if not isinstance(model, BlockData):
        raise InputError(f"model: expected a Pyomo ConcreteModel, got a {type(model).__name__}")
    if not model.parent_component().is_constructed():
        raise InputError("model: is abstract; solve the result of its create_instance()")


def _refuse_unknown_components(block: Any) -> None:
    for component in block.component_objects(active=True, descend_into=False):
        kind = component.ctype
        if kind is core.Suffix and component.local_name == "sosno" and len(component):
            raise InputError(f"{component.name}: SOS constraints are not supported; remove it")
        if kind in KNOWN_KINDS or kind.__name__ == "Port":
            continue
        for part in component.values() if component.is_indexed() else [component]:
            if getattr(part, "active", True):
                raise InputError(
                    f"{part.name}: components of type {kind.__name__} are not supported; "
                    "state it in linear constraints, or deactivate it"
                )


def _all_different(constraint: Any) -> Any:
    if not isinstance(constraint.expr, AllDifferentExpression):
        raise InputError(
            f"{constraint.name}: all_different is the only logical constraint supported; "
            "state it in linear constraints, or deactivate it"
        )
    return constraint


def _refuse_bad_fixings(fixed: list[Any], users: list[Any]) -> None:
    """Pyomo puts a fixed variable's value in its place, and its bounds would go unseen."""
    bad = {id(variable) for variable in fixed if not _has_valid_value(variable)}
    for user in users if bad else ():
        for variable in identify_variables(user.expr):
            if id(variable) in bad:
                raise InputError(
                    f"{variable.name}: is fixed at {variable.value}, which its domain or bounds "
                    "exclude; change the value, or unfix it"
                )


def _objective(reader: Reader, objectives: list[Any]) -> Polynomial:
    if not objectives:
        return Polynomial()
    if len(objectives) > 1:
        first, second = objectives[:2]
        raise InputError(f"{second.name}: is a second objective; deactivate it or {first.name}")
    return reader.read(objectives[0], objectives[0].expr, degree=2)


def _row(reader: Reader, constraint: Any) -> Row | None:
    try:
        lower, expression, upper = constraint.to_bounded_expression(evaluate_bounds=True)
    except ValueError as error:
        raise InputError(f"{constraint.name}: has unusable bounds: {error}") from None
    lb, ub = checked_limits(constraint, lower, upper)
    body = reader.read(constraint, expression, degree=1)
    constants = restore_decimals(body, expression, reader.named)
    return checked_row(constraint, body, lb, ub, constants)


def _has_valid_value(variable: Any) -> bool:
    if variable.value is None or variable.value not in variable.domain:
        return False
    return all(outcomes_holding([variable.value], *bounds_of(variable)))
