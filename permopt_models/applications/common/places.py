"""A table of points, and the distances between them."""

from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...models import limits
from ...models.arrays import Floats
from ...tables.columns import Columns
from ...tables.doubts import Choice, Doubt, Options
from ...tables.points import (
    MAX_POINTS,
    globe_columns,
    measures_in,
    place_columns,
    take_measures,
    with_pairs_split,
)
from ...tables.table import Table
from .options import require_choice

EARTH_RADIUS_KM, TSPLIB_RADIUS_KM = 6371.0088, 6378.388
GLOBE = "great-circle"
METRICS = ("euclidean", "rectilinear", "manhattan", "chebyshev", GLOBE)
_IN_SCIPY = {"rectilinear": "cityblock", "manhattan": "cityblock", "MAN": "cityblock",
             "chebyshev": "chebyshev", "MAX": "chebyshev"}  # fmt: skip
LIKE_SPREAD = 3  # the factor within which a further column's spread makes it one more axis


class Points(NamedTuple):
    labels: list[str]
    coordinates: Floats
    axes: tuple[str, ...]
    distances: Floats
    source: str  # how the table was read, in words
    options: Options  # that state it


def columns_of_points(table: Table) -> Columns:
    """Where no column holds numbers, one may hold both coordinates."""
    numbered = any(table.headings[c] and c != table.columns[0] for c in table.numeric)
    return Columns(table if numbered else with_pairs_split(table))


def points_of(
    columns: Columns,
    wanted: Any = None,
    label: Any = None,
    standardize: bool = False,
    metric: str | None = None,
) -> Points:
    """`wanted` names the coordinates. By default every measure is one."""
    table = columns.table
    limits.require_at_most(f"{table.grid.path} (points)", len(table.rows), MAX_POINTS)
    require_choice("--metric", metric, METRICS)
    columns.all_named(label, "--label", "names")
    axes = take_measures(columns, wanted, "coordinates")
    if not standardize:
        _require_one_space(columns, axes, are_stated=wanted is not None)
    labels, points = columns.take_names(label), measures_in(table, axes)
    globe = globe_columns(table, axes) if len(axes) == 2 and not standardize else []
    if metric is None and not globe and not standardize:
        _require_no_degrees(table, axes, points)
    kind = metric or table.grid.metric or (GLOBE if globe else "euclidean")
    if kind == GLOBE:
        if len(axes) != 2 or standardize:
            raise InputError(
                f"--metric {GLOBE}: needs just a latitude and a longitude, as they are"
            )
        north_first = globe == axes if globe else np.abs(points[:, 0]).max() <= 90
        axes, points = (axes[::-1], points[:, ::-1]) if north_first else (axes, points)
        distances, how = _great_circles(table, points), "great-circle km from"
    else:
        distances = distances_of(standardized(points) if standardize else points, kind)
        how = "coordinates in" if kind == "euclidean" else f"{kind} distances from"
    source = f"points, with {'standardized' if standardize else how} column"
    source += f"{'s' * (len(axes) > 1)} {table.titles(axes)}"
    source += f", and {names}" if (names := columns.described("names")) else ""
    options = columns.stated(columns="coordinates", label="names")
    return Points(labels, points, tuple(map(table.name, axes)), distances, source, options)


def standardized(points: Floats) -> Floats:
    spread = points.std(axis=0)
    return np.asarray(points / np.where(spread > 0, spread, 1))


def _require_one_space(columns: Columns, axes: list[int], are_stated: bool) -> None:
    """Beside x and y, a column is one more axis if it follows them and is about as wide."""
    table = columns.table
    place, globe = place_columns(table, axes), globe_columns(table, axes)
    others = [c for c in axes if c not in place and (globe or len(table.key(c)) != 1)]
    if not (place and others) or (are_stated and not globe):
        return
    spreads = np.ptp(measures_in(table, [*place, *others]), axis=0)
    extent, last = spreads[: len(place)].max(), place[-1]
    alike = all(
        extent / LIKE_SPREAD <= each <= extent * LIKE_SPREAD for each in spreads[len(place) :]
    )
    only = f"--columns {columns.option(place)}"
    if alike and not globe and [*place, *others] == list(range(place[0], last + 1 + len(others))):
        table.grid.note(f"took {table.titles(others)} for a coordinate too; if not, pass {only}")
        return
    choices = [columns.choice(place, "coordinates", "columns")]
    choices += [columns.choice(axes, "coordinates", "columns")] * (not globe)
    raise Doubt(
        f"{table.grid.path}: columns {table.titles(place)} give a place, and "
        f"{table.titles(others)} something else; pick the coordinates with --columns, "
        f"as in {only}, or pass --standardize",
        [*choices, Choice("all of them, at the same spread", {"standardize": True})],
    )


def _require_no_degrees(table: Table, axes: list[int], points: Floats) -> None:
    """Maps copy a place as two numbers in one cell."""
    in_one_cell = len(table.headings) > max(len(row.cells) for row in table.grid.rows[:100])
    if in_one_cell and len(axes) == 2 and np.all(np.abs(points) <= (90, 180)):
        raise Doubt(
            f"{table.grid.path}: {table.titles(axes)} could be degrees, or on a plane; "
            f"pass --metric {GLOBE} or --metric euclidean",
            [
                Choice("them as latitude and longitude", {"metric": GLOBE}),
                Choice("them on a plane", {"metric": "euclidean"}),
            ],
        )


def distances_of(points: Floats, kind: str) -> Floats:
    from scipy.spatial.distance import pdist, squareform  # slow to import

    if kind == "GEO":  # TSPLIB's own formula, from degrees and minutes
        north, east = (3.141592 / 180 * (np.trunc(points) + np.fmod(points, 1) * 5 / 3)).T
        across = np.cos(east[:, None] - east)
        near, far = np.cos(north[:, None] - north), np.cos(north[:, None] + north)
        arcs = np.arccos(np.clip(((1 + across) * near - (1 - across) * far) / 2, -1, 1))
        return np.asarray(np.floor(TSPLIB_RADIUS_KM * arcs + 1) * (1 - np.eye(len(points))))
    name: Any = _IN_SCIPY.get(kind, "euclidean")
    distances = pdist(points, name)
    return squareform(np.ceil(distances / np.sqrt(10)) if kind == "ATT" else distances)


def _great_circles(table: Table, degrees: Floats) -> Floats:
    for index in np.flatnonzero(np.any(np.abs(degrees) > (360, 90), axis=1)):
        raise table.grid.error(table.rows[index], "the latitude or longitude is out of range")
    east, north = np.radians(degrees).T
    ring = np.cos(north)
    on_a_ball = np.column_stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)])
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(distances_of(on_a_ball, "euclidean") / 2, 1))
