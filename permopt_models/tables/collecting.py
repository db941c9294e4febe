"""Gathers a table's rows: it meets the size limits on the way, and says how far it is."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from ..errors import InputError
from .grid import MAX_CELLS, Grid, Row, logger

TELLING_ROWS = 6_000  # more than a square table can have, and quickly read
MARGIN = 1_000  # for titles, totals and footnotes
SECONDS_BETWEEN_NOTICES = 2.0


class ItemLimit(NamedTuple):
    """An item is a row or, if `columns` are given, a name in them."""

    what: str
    most: int
    columns: tuple[int, ...] = ()


LimitOf: TypeAlias = Callable[[Grid], ItemLimit]


def require_few_cells(path: str, counts: Iterable[int]) -> None:
    total = 0
    for count in counts:
        total += count
        if total > MAX_CELLS:
            raise _past_limit(path, "cells", MAX_CELLS)


def collected(grid: Grid, rows: Iterable[Row], limit_of: LimitOf | None) -> Grid:
    """The grid with these rows. `limit_of` tells from the first of them how many may follow."""
    kept: list[Row] = []
    names: set[str] = set()
    limit, told = None, time.monotonic()
    for row in rows:
        kept.append(row)
        if len(kept) == TELLING_ROWS and limit_of is not None:
            with suppress(InputError):  # the whole table will give the same error, or a better one
                limit = limit_of(replace(grid, rows=kept, notes=[]))
        if limit is not None:
            names.update(map(row.cell, limit.columns))
            if len(names if limit.columns else kept) > limit.most + MARGIN:
                raise _past_limit(grid.path, limit.what, limit.most)
        if time.monotonic() - told > SECONDS_BETWEEN_NOTICES:
            logger.info("%s: reading, %s rows so far", grid.path, f"{len(kept):,}")
            told = time.monotonic()
    return replace(grid, rows=kept)


def _past_limit(path: str, what: str, most: int) -> InputError:
    return InputError(f"{path}: has more {what} than the size limit of {most:,}")
