"""What HiGHS is given and what it tells, in terms that can pass between processes."""

from typing import Any, NamedTuple


class Task(NamedTuple):
    costs: Any
    column_limits: tuple[Any, Any]
    integer: Any
    row_limits: tuple[Any, Any]
    matrix: tuple[Any, Any, Any]  # the starts of the rows, the columns, and the entries
    binaries: int  # the first columns, which decide the rest
    options: dict[str, Any]


class News(NamedTuple):
    nodes: int
    bound: float  # infinite only at the end, if the program is infeasible
    point: Any = None  # the binaries of a better one
    finished: bool | None = None  # None while it runs


class Orders(NamedTuple):
    stop: bool = False
    point: Any = None  # binaries that someone else found
