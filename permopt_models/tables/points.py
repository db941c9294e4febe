"""A table of points, and the distances between them."""

import re
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..models import limits
from ..models.arrays import Floats
from .block import numbers_in
from .cells import LongRow
from .columns import Columns
from .contents import has_digits, is_run, serial_numbers
from .grid import quoted
from .headings import MEASURE
from .names import listed
from .numerals import counts_up, is_number
from .table import Table

MAX_POINTS = 5_000
EARTH_RADIUS_KM = 6371.0088
METRICS = {
    "euclidean": "euclidean",
    "rectilinear": "cityblock",
    "manhattan": "cityblock",
    "chebyshev": "chebyshev",
}
_LATITUDE, _LONGITUDE = re.compile(r"lat|latitude"), re.compile(r"lon|lng|long|longitude")
_PLACE = r"coord|coordinate|pos|position|cent(er|re)"
_AXIS = f"(({_PLACE}) )?{{}}( ?({_PLACE}|k?m|mm|ft))?"
_ACROSS = re.compile(_AXIS.format("(x|east|easting)"))
_UP = re.compile(_AXIS.format("(y|north|northing)"))
_ABOVE = re.compile(_AXIS.format("(z|elevation|altitude)"))
_NEARLY_A_NUMBER = re.compile(r"-?\d+[.,]\d+ ?[^\W\d]\D*|\(?-?\d+([.,]\d+)?[)-]?")


class Points(NamedTuple):
    labels: list[str]
    coordinates: Floats
    axes: tuple[str, ...]
    distances: Floats
    source: str  # how the table was read, in words


def points_of(
    columns: Columns,
    wanted: Any = None,
    label: Any = None,
    standardize: bool = False,
    metric: str | None = None,
) -> Points:
    """`wanted` names the coordinates. By default every measure is one."""
    from scipy.spatial.distance import pdist, squareform  # slow to import

    table = columns.table
    limits.require_at_most(f"{table.grid.path} (points)", len(table.rows), MAX_POINTS)
    if metric not in (None, *METRICS):
        raise InputError(f"--metric: expected one of {', '.join(METRICS)}; got {metric!r}")
    columns.named(label, "--label", "names")
    axes = take_measures(columns, wanted, "coordinates", mixed=standardize)
    labels = columns.take_names(label)
    globe = None if standardize else _globe_columns(table, axes)
    axes = globe or axes
    points = measures_in(table, axes)
    if globe and metric:
        raise InputError("--metric: does not apply to latitudes and longitudes")
    if globe:
        distances, how = _great_circles(table, points), "great-circle km from"
    else:
        how = (
            "standardized"
            if standardize
            else f"{metric} distances from"
            if metric
            else "coordinates in"
        )
        kind: Any = METRICS[metric or "euclidean"]
        distances = pdist(standardized(points) if standardize else points, kind)
    source = f"points, with {how} column{'s' * (len(axes) > 1)} {table.titles(axes)}"
    headings = tuple(table.headings[column] or f"column {column + 1}" for column in axes)
    return Points(labels, points, headings, squareform(distances), source)


def take_measures(columns: Columns, wanted: Any, role: str, mixed: bool = False) -> list[int]:
    """The `wanted` columns, or all measures: beside x and y, only if they are `mixed`."""
    table = columns.table
    if wanted is not None:
        axes = [table.find(name, "--columns") for name in listed(wanted, table.headings)]
    else:
        axes = columns.measures()
        _refuse_doubtful(columns, axes, role, mixed)
    if not axes:
        raise table.error(
            f"found no {role} among columns {table.titles(table.columns)}; name them with --columns"
        )
    columns.roles |= dict.fromkeys(axes, role)
    return axes


def measures_in(table: Table, axes: list[int]) -> Floats:
    if isinstance(table.rows[-1].cells, LongRow):
        return numbers_in(table.grid, table.rows, axes, lambda j: table.title(axes[j]))[0]
    return np.column_stack([table.numbers(column) for column in axes])  # each in its own unit


def standardized(points: Floats) -> Floats:
    spread = points.std(axis=0)
    return np.asarray(points / np.where(spread > 0, spread, 1))


def place_columns(table: Table, among: list[int]) -> list[int]:
    """Those headed as a place on a map, if there are such."""
    for names in ((_LONGITUDE, _LATITUDE), (_ACROSS, _UP, _ABOVE)):
        found = [[c for c in among if name.fullmatch(table.key(c))] for name in names]
        if all(found[:2]):
            return [columns[0] for columns in found if columns]
    return []


def numbers_the_rows(table: Table, column: int) -> bool:
    """Whether a column holds serial numbers, under a heading that speaks of no measure."""
    key, cells = table.key(column), table.text(column)
    if not key or key.isdecimal() or MEASURE.fullmatch(key):
        return False
    counts = column == table.columns[0] and len(cells) > 3 and counts_up(cells)
    return counts or (len(cells) > 7 and is_run(serial_numbers(cells)))


def _refuse_doubtful(columns: Columns, axes: list[int], role: str, mixed: bool) -> None:
    table = columns.table
    place = place_columns(table, axes)
    others = [c for c in axes if c not in place and len(table.key(c)) != 1]  # w is one more axis
    if place and others and not mixed:
        names = ",".join(map(columns.option_value, place))
        raise table.error(
            f"columns {table.titles(place)} give a place, and {table.titles(others)} something "
            f"else; pick the {role} with --columns, as in --columns {names}, or pass --standardize"
        )
    for column in axes[:3] if len(axes) > 1 else ():
        if column not in place and numbers_the_rows(table, column):
            remedy = f"pass --label {columns.option_value(column)}, or name it in --columns"
            raise columns.doubt(column, "numbers the rows", remedy)
    for column in set(columns.free) - set(table.numeric):
        cells = table.text(column)
        meant = MEASURE.fullmatch(table.key(column)) and has_digits(cells)
        if meant or all(map(_NEARLY_A_NUMBER.fullmatch, cells)):
            odd = quoted(next(cell for cell in cells if not is_number(cell)))
            raise columns.doubt(column, f"holds {odd}, which is no number", "write plain numbers")


def _globe_columns(table: Table, axes: list[int]) -> list[int] | None:
    """The longitude and the latitude, if those are the coordinates."""
    found = [c for name in (_LONGITUDE, _LATITUDE) for c in axes if name.fullmatch(table.key(c))]
    if len(found) == 2 and len(axes) > 2:
        raise table.error(
            f"columns {table.titles(axes)} mix degrees with other measures; "
            "pick the coordinates with --columns, or pass --standardize"
        )
    return found if len(found) == 2 else None


def _great_circles(table: Table, degrees: Floats) -> Floats:
    from scipy.spatial.distance import pdist

    for index in np.flatnonzero(np.any(np.abs(degrees) > (360, 90), axis=1)):
        raise table.grid.error(table.rows[index], "the latitude or longitude is out of range")
    east, north = np.radians(degrees).T
    ring = np.cos(north)
    chords = pdist(np.column_stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)]))
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))
