"""A linear Pyomo model for a MIP solver, by Pyomo's own reading and with none of ours."""

import math
from typing import Any

import numpy as np
from pyomo import core
from pyomo.repn import generate_standard_repn
from scipy import sparse

from ..algebraic.program import Products, Program, column


def linear_program(model: Any) -> Program | None:
    """None if any part of the model is not linear."""
    objectives, constraints, logical = (
        list(model.component_data_objects(kind, active=True))
        for kind in (core.Objective, core.Constraint, core.LogicalConstraint)
    )
    rows = [(None, objectives[0].expr if objectives else 0, None)]
    rows += [each.to_bounded_expression(evaluate_bounds=True) for each in constraints]
    variables: dict[int, tuple[int, Any]] = {}
    constants, entries = [], []
    for row, (_, body, _) in enumerate(rows):
        repn = generate_standard_repn(body, quadratic=False)
        if logical or not repn.is_linear():
            return None
        constants.append(repn.constant)
        for variable, factor in zip(repn.linear_vars, repn.linear_coefs, strict=True):
            index = variables.setdefault(id(variable), (len(variables), variable))[0]
            entries.append((row, index, factor))
    used = [variable for _, variable in variables.values()]
    if not used or not all(each.is_integer() or each.is_continuous() for each in used):
        return None
    table = np.array(entries, dtype=np.float64)
    places = tuple(table[:, :2].T.astype(np.int64))
    lb, ub = np.array([_limits(lower, upper) for lower, _, upper in rows]).T
    return Program(
        sense="max" if objectives and not objectives[0].is_minimizing() else "min",
        columns=[column(each.name, *_limits(*each.bounds), each.is_integer()) for each in used],
        row_names=["the objective", *(each.name for each in constraints)],
        A=sparse.csr_array((table[:, 2], places), shape=(len(rows), len(used))),
        products=Products.of([]),
        constants=np.array(constants, dtype=np.float64),
        lb=lb,
        ub=ub,
    )


def _limits(lower: Any, upper: Any) -> tuple[float, float]:
    return -math.inf if lower is None else float(lower), math.inf if upper is None else float(upper)
