"""Writes the JSON model format, laid out for a person: one matrix row or constraint a line."""

import json
import math
from typing import Any

import numpy as np
from scipy import sparse

from ..models import limits
from ..models.arrays import Array, Matrix, real_array
from ..models.assignment_model import AnyModel, AssignmentModel
from ..models.model import Model
from ..models.pairs import Moves, PairRow
from ..models.sparse_rows import terms_of

# A long array with few nonzeros is shorter, and easier to read, as a list of entries.
SHORTEST_SPARSE, SPARSE_SHARE = 20, 0.2


def model_to_json(model: AnyModel, description: str | None = None) -> str:
    ordering = isinstance(model, Model)
    constraints = [
        *_rows(model, (model.n,) if isinstance(model, Model) else (model.n, model.sites)),
        *map(_moves, model.moves),
        *map(_pair_row, model.pair_rows[len(model.moves) :]),
    ]
    data = {
        # The lowest that can hold the model, so that earlier releases still open what they can.
        "version": 2 if model.pair_rows or (ordering and model.forbidden) else 1,
        "description": description,
        "sense": model.sense,
        "names": model.names,
        **(_ordering(model) if isinstance(model, Model) else _assignment(model)),
        "forbidden": [list(pair) for pair in model.forbidden] or None,
        "constant": model.constant or None,
        "constraints": constraints or None,
    }
    members = [f'  "{key}": {_laid_out(value)}' for key, value in data.items() if value is not None]
    return "{\n" + ",\n".join(members) + "\n}\n"


def _ordering(model: Model) -> dict[str, Any]:
    return {
        "values": model.values.tolist(),
        "Q": _quadratic(model.Q),
        "c": _compact(model.c) if model.c.any() else None,
    }


def _assignment(model: AssignmentModel) -> dict[str, Any]:
    return {
        "site_names": model.site_names,
        "flow": model.flow.tolist(),
        "distance": model.distance.tolist(),
        "cost": _compact(model.cost) if model.cost.any() else None,
        "fixed": [list(pair) for pair in model.fixed.items()] or None,
    }


def _quadratic(Q: Matrix) -> Any:
    """Dense stays dense and sparse stays sparse, as the solver treats them differently."""
    if isinstance(Q, np.ndarray):
        return Q.tolist()
    return _entries(Q) if Q.nnz else None


def _rows(model: AnyModel, shape: tuple[int, ...]) -> list[dict[str, Any]]:
    rows = model.rows
    return [
        {"coefficients": _row(*terms_of(rows.matrix, row), shape), **_sides(lb, ub)}
        for row, (lb, ub) in enumerate(zip(rows.lb.tolist(), rows.ub.tolist(), strict=True))
    ]


def _row(columns: Array, coefficients: Array, shape: tuple[int, ...]) -> Any:
    terms, size = real_array("constraints", coefficients), math.prod(shape)
    places: Any = np.unravel_index(columns, shape)
    row = sparse.coo_array((terms, places), shape)
    is_short = size >= SHORTEST_SPARSE and len(terms) <= SPARSE_SHARE * size
    return _entries(row) if is_short else row.toarray().tolist()


def _moves(moves: Moves) -> dict[str, Any]:
    keys = {"current": moves.current.tolist(), "at_least": moves.at_least, "at_most": moves.at_most}
    return {key: value for key, value in keys.items() if value is not None}


def _pair_row(row: PairRow) -> dict[str, Any]:
    columns = row.positions.tolist(), row.values.tolist(), row.coefficients.tolist()
    pairs = [list(pair) for pair in zip(*columns, strict=True)]
    lb = row.least if row.least > row.coefficients.clip(max=0).sum() else -math.inf
    ub = row.most if row.most < row.coefficients.clip(min=0).sum() else math.inf
    return {"pairs": pairs, **_sides(float(lb), float(ub))}


def _sides(lb: float, ub: float) -> dict[str, Any]:
    sides = {"eq": lb} if lb == ub else {"lb": lb, "ub": ub}
    finite = {key: _tidy(side) for key, side in sides.items() if math.isfinite(side)}
    return finite or {"ub": None}


def _tidy(number: float) -> int | float:
    whole = number.is_integer() and abs(number) <= limits.LARGEST_EXACT_INTEGER
    return int(number) if whole else number


def _compact(array: Array) -> Any:
    if array.size >= SHORTEST_SPARSE and np.count_nonzero(array) <= SPARSE_SHARE * array.size:
        return _entries(array)
    return array.tolist()


def _entries(array: Any) -> dict[str, Any]:
    stored = sparse.coo_array(array)
    columns = [column.tolist() for column in (*stored.coords, stored.data)]
    return {"entries": [list(entry) for entry in zip(*columns, strict=True)]}


def _laid_out(value: Any) -> str:
    if isinstance(value, dict):
        return f'{{"entries": {_laid_out(value["entries"])}}}'
    if isinstance(value, list) and value and isinstance(value[0], list | dict):
        return "[\n" + ",\n".join(f"    {json.dumps(row)}" for row in value) + "\n  ]"
    return json.dumps(value, ensure_ascii=False)
