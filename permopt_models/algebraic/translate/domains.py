"""Applies the bounds and domains of the cells and of the linked variables."""

from itertools import product
from typing import Any

import numpy as np

from ...errors import InputError
from ...models.arrays import Number
from ...models.row_tolerance import allowance_of, finest_of, nearly_whole, rounding_of
from ..algebra import Symbols
from ..polynomial import Polynomial, Row, all_whole
from ..variables import bounds_of, member_near
from .conditions import Conditions


def apply_domains(symbols: Symbols, conditions: Conditions) -> None:
    for atom, (item, site) in conditions.grid.place.items():
        if (binary := symbols.component(atom)) is not None:
            _apply_cell_bounds(conditions, item, site, binary)
    for atom in [atom for atom in conditions.forms if atom not in symbols.named]:
        variable = symbols.component(atom)
        if _may_pass(conditions, conditions.forms[atom], *bounds_of(variable)):
            conditions.add(Row(Polynomial(0, {atom: 1}), *bounds_of(variable), (variable,)))
        if not variable.is_continuous():
            _apply_domain(conditions, variable, conditions.forms[atom])


def _may_pass(conditions: Conditions, form: Polynomial, lb: Number, ub: Number) -> bool:
    """A group's total is often declared not negative. As a row, that would only slow the solver."""
    if (lb, ub) == (-np.inf, np.inf):
        return False
    terms = [own.values() for own in conditions.grid.profiles(form).values() if own]
    return lb > form.constant + sum(map(min, terms)) or ub < form.constant + sum(map(max, terms))


def _apply_cell_bounds(conditions: Conditions, item: int, site: int, binary: Any) -> None:
    lb, ub = (binary.value, binary.value) if binary.fixed else bounds_of(binary)
    if lb > 1 or ub < 1:
        conditions.exclude(item, [site], (binary,))
    if lb > 0 or ub < 0:
        others = [other for other in range(conditions.grid.sites) if other != site]
        conditions.exclude(item, others, (binary,))


def _apply_domain(conditions: Conditions, variable: Any, form: Polynomial) -> None:
    if variable.is_integer() and all_whole([nearly_whole(form.constant), *form.linear.values()]):
        return
    profiles = dict(sorted(conditions.grid.profiles(form).items()))
    if len(profiles) > 2:
        raise InputError(
            f"{variable.name}: depends on several positions, and may then fall outside its "
            f"discrete domain; make it continuous, or give its equality integer coefficients"
        )
    kept = np.ones([conditions.grid.sites] * len(profiles), dtype=bool)
    allowance = allowance_of(min([1, *(finest_of(own.values()) for own in profiles.values())]))
    for choice in product(*(profile.items() for profile in profiles.values())):
        terms = [form.constant, *(term for _, term in choice)]
        member = member_near(variable, sum(terms), allowance + rounding_of(sum(map(abs, terms))))
        kept[tuple(site for site, _ in choice)] = member is not None
    conditions.restrict(tuple(profiles), kept, (variable,))
