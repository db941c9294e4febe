"""Reads one entry of a JSON model's "constraints"."""

import math
from typing import Any

from ..errors import InputError
from ..models.arrays import Number
from ..models.pairs import Moves, PairRow
from ..models.rows import Constraint
from .json_values import array, dense_array, is_whole, listed, number, require_keys, shown

SIDE_KEYS = ("lb", "ub", "eq", "description")
MOVE_LIMITS = ("at_most", "at_least")


def constraint(place: str, data: Any, variables: tuple[int, ...]) -> Constraint | Moves | PairRow:
    """`variables` is the shape of a row's coefficients."""
    keys = data.keys() if isinstance(data, dict) else set()
    if "coefficients" not in keys and keys & {"current", *MOVE_LIMITS}:
        return _moves(place, data, variables[0])
    if "coefficients" not in keys and "pairs" in keys:
        return _pair_row(place, data)
    require_keys(place, data, ("coefficients", *SIDE_KEYS), ["coefficients"])
    sides = _sides(place, data)
    coefficients = array(f"{place}.coefficients", data["coefficients"], variables)
    return Constraint(coefficients.reshape((1, math.prod(variables))), *sides)


def _moves(place: str, data: dict[str, Any], n: int) -> Moves:
    require_keys(place, data, ("current", *MOVE_LIMITS, "description"), ["current"])
    current = dense_array(f"{place}.current", data["current"], (n,))
    given = {key: data[key] for key in MOVE_LIMITS if data.get(key) is not None}
    for key, limit in given.items():
        if not is_whole(limit):
            raise InputError(f"{place}.{key}: expected a whole number, got {shown(limit)}")
    try:
        return Moves(current, **{key: int(limit) for key, limit in given.items()})
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _pair_row(place: str, data: dict[str, Any]) -> PairRow:
    require_keys(place, data, ("pairs", *SIDE_KEYS))
    pairs = listed(f"{place}.pairs", data["pairs"])
    positions, values, coefficients = dense_array(f"{place}.pairs", pairs, (len(pairs), 3)).T
    return PairRow(positions, values, coefficients, *_sides(place, data))


def _sides(place: str, data: dict[str, Any]) -> tuple[Number, Number]:
    if ("eq" in data) == ("lb" in data or "ub" in data):
        raise InputError(f'{place}: expected "lb", "ub" or both, or else "eq"')
    if "eq" in data:
        return (side := number(f"{place}.eq", data["eq"])), side
    lb = -math.inf if data.get("lb") is None else number(f"{place}.lb", data["lb"])
    ub = math.inf if data.get("ub") is None else number(f"{place}.ub", data["ub"])
    return lb, ub
