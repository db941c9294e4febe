"""Strict JSON: objects with known keys, and arrays of numbers, each error naming its place."""

import difflib
import json
from collections import Counter
from collections.abc import Collection
from typing import Any

import numpy as np
from scipy import sparse

from ..errors import InputError
from ..models import limits
from ..models.arrays import Array, real_array

NUMBER_TYPES = {int, float}  # by type, as isinstance would let true and false through


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: is not valid JSON: {_syntax_fault(error)}") from None
    except RecursionError:
        raise InputError("is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("holds an integer of thousands of digits") from None


def shown(value: Any) -> str:
    """The value as the file has it, cut to fit a message."""
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 40 else text[:37] + "..."


def require_keys(
    place: str, data: Any, known: Collection[str], required: Collection[str] = ()
) -> None:
    prefix = f"{place}: " if place else ""
    if not isinstance(data, dict):
        raise InputError(f"{prefix}expected an object in braces, got {shown(data)}")
    for key in data:
        if key not in known:
            raise InputError(f"{prefix}unknown key {shown(key)}; {_advice(key, known)}")
    for key in required:
        if key not in data:
            raise InputError(f"{prefix}the key {shown(key)} is missing")


def listed(place: str, data: Any, length: int | None = None) -> list[Any]:
    if not isinstance(data, list):
        raise InputError(f"{place}: expected a list in brackets, got {shown(data)}")
    if length is not None and len(data) != length:
        raise InputError(f"{place}: expected {length} entries, got {len(data)}")
    return data


def number(place: str, data: Any) -> int | float:
    if type(data) not in NUMBER_TYPES:
        raise InputError(f"{place}: expected a number, got {shown(data)}")
    checked: int | float = data
    return checked


def is_whole(data: Any) -> bool:
    """Some programs write every number with a point."""
    return type(data) is int or (type(data) is float and data.is_integer())


def dense_array(place: str, data: Any, shape: tuple[int, ...]) -> Array:
    _require_numbers(place, data, shape)
    checked = real_array(place, data).reshape(shape)
    if np.abs(checked).max(initial=0) >= limits.LARGEST_EXACT_INTEGER:
        real_array(place, np.array(data, dtype=object))  # beside a float, an integer gets rounded
    return checked


def array(place: str, data: Any, shape: tuple[int, ...]) -> Any:
    """Nested lists give a dense array, `{"entries": [[index, ..., value], ...]}` a sparse one."""
    if not isinstance(data, dict):
        return dense_array(place, data, shape)
    require_keys(place, data, ["entries"], ["entries"])
    place += ".entries"
    entries = listed(place, data["entries"])
    limits.require_at_most(place, len(entries), limits.MAX_NONZEROS)
    table = dense_array(place, entries, (len(entries), len(shape) + 1))
    indices = table[:, :-1]
    for row, axis in np.argwhere(
        (indices != np.rint(indices)) | (indices < 0) | (indices >= shape)
    ):
        got = shown(entries[row][axis])
        raise InputError(
            f"{place}[{row}]: expected an index from 0 to {shape[axis] - 1}, got {got}"
        )
    matrix = sparse.coo_array((table[:, -1], tuple(indices.astype(np.int64).T)), shape=shape)
    keys = np.ravel_multi_index(matrix.coords, shape)
    for row in np.setdiff1d(np.arange(len(keys)), np.unique(keys, return_index=True)[1]):
        raise InputError(f"{place}[{row}]: repeats the position {shown(entries[row][:-1])}")
    return matrix


def _require_numbers(place: str, data: Any, shape: tuple[int, ...]) -> None:
    entries = listed(place, data, shape[0])
    if len(shape) > 1:
        for index, entry in enumerate(entries):
            _require_numbers(f"{place}[{index}]", entry, shape[1:])
    elif not set(map(type, entries)) <= NUMBER_TYPES:
        for index, entry in enumerate(entries):
            number(f"{place}[{index}]", entry)


def _syntax_fault(error: json.JSONDecodeError) -> str:
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :].lstrip()
    if not rest:
        return "it ends early; is the file cut short?"
    if rest.startswith(("//", "/*", "#")):
        return 'comments are not allowed; use the key "description"'
    if before.endswith(",") and rest[0] in "]}":
        return f"no comma is allowed before {rest[0]}"
    return f"{error.msg.removesuffix(' at')} at {rest[:20]!r}"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data = dict(pairs)
    if len(data) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {shown(key)} appears twice in one object")
    return data


def _advice(key: str, known: Collection[str]) -> str:
    by_lower_case = {name.lower(): name for name in known}
    for close in difflib.get_close_matches(key.lower(), by_lower_case, n=1):
        return f"did you mean {shown(by_lower_case[close])}?"
    return f"the keys here are {', '.join(known)}"
