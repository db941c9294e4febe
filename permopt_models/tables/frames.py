"""DataFrames, Series, arrays, dicts, records and graphs as the cells of a table.

They are known by their attributes, so neither pandas nor networkx is imported.
"""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from ..errors import InputError
from .cells import LEADING_CELLS, LONG_ROW, LongRow, given
from .collecting import require_few_cells
from .grid import Grid, Row, trimmed

NAME = "data"  # in messages, where a file has its path
Column = tuple[Any, Any]  # a heading, and its values


def grid_in_memory(data: Any, decimal: str | None, name: str = NAME) -> Grid:
    if hasattr(data, "adj") and hasattr(data, "edges"):
        return _graph_grid(data, name)
    columns = _columns(data, name)
    if not columns or not len(columns[0][1]):
        raise InputError(f"{name}: is empty")
    if len({len(values) for _, values in columns}) > 1:
        raise InputError(f"{name}: its columns differ in length")
    require_few_cells(name, (len(values) for _, values in columns))
    start = _start_of_plain_numbers(columns)
    texts = zip(*([_cell(v) for v in values] for _, values in columns[:start]), strict=True)
    if start < len(columns):
        block = np.column_stack([np.asarray(values, np.float64) for _, values in columns[start:]])
        rows = [Row(i, LongRow(list(cells), block[i])) for i, cells in enumerate(texts)]
    else:
        rows = [Row(i, trimmed(list(cells))) for i, cells in enumerate(texts)]
    for row in rows:
        if not row.cells:
            raise InputError(f"{name}, row {row.line}: has no values")
    header = Row(-1, [_cell(heading) for heading, _ in columns])
    return Grid(name, [header, *rows], decimal=decimal, header=True, in_memory=True)


def _columns(data: Any, name: str) -> list[Column]:
    if hasattr(data, "iloc"):
        frame = data.to_frame() if data.ndim == 1 else data
        crossed = frame.columns.nlevels > 1 and set(frame.index) == set(frame.columns)
        index = [(None, list(frame.index))] if crossed else _index_columns(frame.index)
        return index + list(frame.items())
    if hasattr(data, "columns"):
        return [(heading, list(data[heading])) for heading in data.columns]
    if isinstance(data, Mapping):
        if all(np.ndim(value) == 0 for value in data.values()):
            return [(None, list(data)), (0, list(data.values()))]
        return [(heading, list(values)) for heading, values in data.items()]
    if isinstance(data, Sequence) and data and all(isinstance(row, Mapping) for row in data):
        headings = dict.fromkeys(heading for row in data for heading in row)
        return [(heading, [row.get(heading) for row in data]) for heading in headings]
    array = np.asarray(data, dtype=None if hasattr(data, "dtype") else object)
    if np.ma.is_masked(data):
        raise InputError(f"{name}: has masked entries")
    if array.dtype.names:
        return [(heading, array[heading]) for heading in array.dtype.names]
    if array.ndim not in (1, 2) or (array.size and np.ndim(array.flat[0])):
        kind = f"shape {array.shape}" if array.ndim else f"a {type(data).__name__}"
        raise InputError(f"{name}: expected a path, a DataFrame or rows of one length; got {kind}")
    return list(enumerate(array.T if array.ndim == 2 else [array]))


def _index_columns(index: Any) -> list[Column]:
    """An index that only counts the rows is no column: the rows are counted anyway."""
    if index.nlevels > 1:
        names = [f"level_{i}" if name is None else name for i, name in enumerate(index.names)]
        return [(name, index.get_level_values(i)) for i, name in enumerate(names)]
    counts = index.name is None and index.tolist() == list(range(len(index)))
    return [] if counts else [(index.name, index)]


def _start_of_plain_numbers(columns: list[Column]) -> int:
    start = len(columns)
    while len(columns) > LONG_ROW and start > LEADING_CELLS:
        values = np.asarray(columns[start - 1][1])
        if values.dtype.kind not in "iuf" or not np.isfinite(values).all():
            break
        start -= 1
    return start


def _cell(value: Any) -> str:
    if isinstance(value, np.float32 | np.float16):
        value = float(str(value))  # 0.1, and not 0.10000000149
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not math.isfinite(value):
        return "" if math.isnan(value) else str(value)
    if isinstance(value, Decimal) and not value.is_finite():
        return _cell(float(value))
    if isinstance(value, complex):
        raise InputError(f"{NAME}: expected real numbers, got {value}")
    missing = value is None or type(value).__name__ in ("NAType", "NaTType")
    return "" if missing else given(value)


def _graph_grid(graph: Any, name: str) -> Grid:
    edges = list(graph.edges(data=True))
    keys = list(dict.fromkeys(key for *_, attributes in edges for key in attributes))
    rows = [Row(-1, ["source", "target", *map(_cell, keys)])]
    for number, (*ends, attributes) in enumerate(edges):
        values = [attributes.get(key, 1 if key == "weight" else None) for key in keys]
        rows.append(Row(number, trimmed([_cell(value) for value in (*ends, *values)])))
    items = tuple(map(_cell, graph.nodes))
    return Grid(name, rows, header=True, layout="edges", items=items, in_memory=True)
