"""The chosen items: on a map of the points or, for a graph, as a block of its matrix."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy import linalg

from ...models.arrays import Floats, Ints, dense
from ..common.canvas import GREY, INK, ORANGE, short
from ..common.matrix_picture import draw_matrices
from ..common.pair_file import Pairs
from ..common.point_labels import label_points

MOST_LABELS = 40
MOST_MAPPED = 1_500  # the map of a distance table takes cubic time


class Map(NamedTuple):
    points: Floats
    across: str
    up: str


def draw_selection(figure: Figure, pairs: Pairs, chosen: Ints, title: str) -> None:
    n = len(pairs.labels)
    others = np.setdiff1d(np.arange(n), chosen)
    if pairs.points is None and (pairs.meaning != "distances" or not 2 < n <= MOST_MAPPED):
        views = {"In the file's order": np.arange(n), title: np.concatenate([chosen, others])}
        draw_matrices(figure, pairs, views, outlined=len(chosen))
        return
    points, across, up = _map_of(pairs)
    figure.set_size_inches(8.5, 6.8)
    axes: Any = figure.subplots()
    axes.scatter(*points[others].T, s=min(30, 3 + 6000 / n), color=GREY, lw=0, label="not chosen")
    axes.scatter(*points[chosen].T, s=70, color=ORANGE, edgecolor=INK, lw=0.8, label="chosen")
    axes.set(xlabel=across, ylabel=up)
    axes.set_title(title, fontsize=13, pad=10)
    axes.margins(0.08)
    if 0.1 < np.ptp(points[:, 1]) / (np.ptp(points[:, 0]) or 1.0) < 10:
        axes.set_aspect("equal", adjustable="datalim")
    figure.legend(loc="outside lower center", ncols=2)
    if len(chosen) <= MOST_LABELS:
        label_points(axes, points[chosen], [short(pairs.labels[item]) for item in chosen])


def _map_of(pairs: Pairs) -> Map:
    points, n = pairs.points, len(pairs.labels)
    if points is not None and points.shape[1] == 1:
        return Map(np.column_stack([points, np.zeros(n)]), short(pairs.axes[0]), "")
    if points is not None and points.shape[1] == 2:
        return Map(points, *map(short, pairs.axes))
    if points is not None and n > MOST_MAPPED:
        left, sizes, _ = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
        return Map(left[:, :2] * sizes[:2], "first principal axis", "second principal axis")
    return Map(_flattened(dense(pairs.weights)), "a flat map that best keeps the distances", "")


def _flattened(distances: Floats) -> Floats:
    """Classical multidimensional scaling."""
    n = len(distances)
    if n < 2:
        return np.zeros((n, 2))
    products = -(distances**2) / 2
    products -= products.mean(axis=0)
    products -= products.mean(axis=1, keepdims=True)
    sizes, vectors = linalg.eigh(products, subset_by_index=(n - 2, n - 1))
    return np.asarray(vectors * np.sqrt(np.maximum(sizes, 0)), dtype=np.float64)[:, ::-1]
