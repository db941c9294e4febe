"""Reads the JSON model format."""

from typing import Any

from ..errors import InputError
from ..models import limits
from ..models.arrays import Number
from ..models.assignment_model import AnyModel, AssignmentModel
from ..models.model import Model
from .json_constraints import constraint
from .json_values import (
    array,
    dense_array,
    is_whole,
    listed,
    number,
    parse_json,
    require_keys,
    shown,
)

VERSION = 2
SHARED_KEYS = ("version", "description", "sense", "constant", "constraints", "forbidden", "names")
ORDERING_KEYS = ("values", "Q", "c", *SHARED_KEYS)
ASSIGNMENT_KEYS = ("flow", "distance", "cost", "fixed", "site_names", *SHARED_KEYS)


def model_from_json(text: str) -> AnyModel:
    data = parse_json(text)
    if not isinstance(data, dict):
        raise InputError(f"expected a model, which is an object in braces; got {shown(data)}")
    if "status" in data and "version" not in data:
        raise InputError("is the result of a solve, not a model")
    _check_version(data.get("version", VERSION))  # first: a newer file may have newer keys
    if "values" not in data and ("flow" in data or "distance" in data):
        require_keys("", data, ASSIGNMENT_KEYS, ("version", "flow", "distance"))
        return _assignment_model(data)
    require_keys("", data, ORDERING_KEYS, ("version", "values"))
    return _ordering_model(data)


def _check_version(version: Any) -> None:
    if not is_whole(version) or version < 1:
        raise InputError(f"version: expected 1 or {VERSION}, got {shown(version)}")
    if version > VERSION:
        raise InputError(
            f"version: this file has format version {version}, and this permopt reads up to "
            f"version {VERSION}; upgrade permopt"
        )


def _ordering_model(data: dict[str, Any]) -> Model:
    n = _size("values", data, limits.MAX_POSITIONS)
    return Model(
        dense_array("values", data["values"], (n,)),
        Q=_optional_array("Q", data, (n, n)),
        c=_optional_array("c", data, (n,)),
        forbidden=_holes(data),
        **_shared_arguments(data, (n,)),
    )


def _assignment_model(data: dict[str, Any]) -> AssignmentModel:
    n, sites = (_size(key, data, limits.MAX_SITES) for key in ("flow", "distance"))
    fixed = _pairs("fixed", data)
    if len(dict(fixed)) < len(set(fixed)):
        raise InputError("fixed: an item is fixed to two sites")
    return AssignmentModel(
        dense_array("flow", data["flow"], (n, n)),
        dense_array("distance", data["distance"], (sites, sites)),
        cost=_optional_array("cost", data, (n, sites)),
        fixed=dict(fixed),
        forbidden=_pairs("forbidden", data),
        site_names=_names("site_names", data),
        **_shared_arguments(data, (n, sites)),
    )


def _shared_arguments(data: dict[str, Any], variables: tuple[int, ...]) -> dict[str, Any]:
    rows = _optional_list("constraints", data)
    return {
        "sense": data.get("sense", "min"),
        "constant": number("constant", data.get("constant", 0)),
        "names": _names("names", data),
        "constraints": [
            constraint(f"constraints[{i}]", row, variables) for i, row in enumerate(rows)
        ],
    }


def _size(key: str, data: dict[str, Any], limit: int) -> int:
    size = len(listed(key, data[key]))
    if size == 0:
        raise InputError(f"{key}: is empty")
    limits.require_at_most(key, size, limit)
    return size


def _optional_array(key: str, data: dict[str, Any], shape: tuple[int, ...]) -> Any:
    return None if data.get(key) is None else array(key, data[key], shape)


def _optional_list(key: str, data: dict[str, Any]) -> list[Any]:
    return [] if data.get(key) is None else listed(key, data[key])


def _pairs(key: str, data: dict[str, Any]) -> list[tuple[int, int]]:
    pairs = _optional_list(key, data)
    for index, pair in enumerate(pairs):
        if not isinstance(pair, list) or len(pair) != 2 or not all(map(is_whole, pair)):
            raise InputError(f"{key}[{index}]: expected [item, site] indices, got {shown(pair)}")
    return [(int(item), int(site)) for item, site in pairs]


def _holes(data: dict[str, Any]) -> list[tuple[int, Number]]:
    holes = []
    for index, pair in enumerate(_optional_list("forbidden", data)):
        if not isinstance(pair, list) or len(pair) != 2 or not is_whole(pair[0]):
            raise InputError(f"forbidden[{index}]: expected [position, value], got {shown(pair)}")
        holes.append((int(pair[0]), number(f"forbidden[{index}][1]", pair[1])))
    return holes


def _names(key: str, data: dict[str, Any]) -> list[Any] | None:
    for index, name in enumerate(_optional_list(key, data)):
        if type(name) not in (str, int):
            raise InputError(f"{key}[{index}]: expected text in quotes, got {shown(name)}")
    return data.get(key)
