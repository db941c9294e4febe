"""Items on a plan of their sites, joined by their flows."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy import sparse
from scipy.spatial.distance import pdist

from ...models.arrays import Floats, Ints
from ..common.canvas import BLUE, GREY, INK, ORANGE, short
from ..common.point_labels import label_points
from .plant import Plant
from .reading import GRID_AXES, HOPS

MOST_LABELS, MOST_LINES = 60, 400
MOST_PIVOTS, CROWDED = 100, 0.02  # the latter as a share of the width


def draw_layouts(figure: Figure, plant: Plant, views: dict[str, Ints]) -> None:
    """`views` maps titles to the site of each item. Of two, the first is the present layout."""
    given = plant.sites.coordinates
    places = (
        _sketch(plant.sites.matrix) if given is None else np.pad(given, ((0, 0), (0, 1)))[:, :2]
    )
    spans = np.ptp(places, axis=0)
    shape = spans[1] / (spans[0] or 1.0)
    figure.set_size_inches(2 + 6 * len(views), 1.6 + 6 * float(np.clip(shape, 0.4, 1.1)))
    layouts = list(views.values())
    moved = layouts[0] != layouts[-1]
    panels = figure.subplots(1, len(views), squeeze=False)[0]
    for axes, (title, sites) in zip(panels, views.items(), strict=True):
        _draw_flows(axes, plant.flows.matrix, places[sites])
        if plant.sites.kind == HOPS:
            links = list(places[np.argwhere(np.triu(plant.sites.matrix == 1))])
            axes.add_collection(LineCollection(links, colors=INK, lw=0.7, linestyles="dotted"))
        size = min(110, 8 + 4000 / len(places))
        empty = np.delete(places, sites, axis=0)
        axes.scatter(*empty.T, s=size, marker="s", color="white", edgecolor=GREY, zorder=2)
        axes.scatter(
            *places[sites].T, s=size, marker="s", color=np.where(moved, ORANGE, INK), zorder=3
        )
        axes.set(**dict(zip(("xlabel", "ylabel"), map(short, plant.sites.axes), strict=False)))
        axes.set_title(title, fontsize=13, pad=10)
        axes.margins(0.14)
        if given is None:
            axes.set(xticks=[], yticks=[], xlabel="a sketch: the sites have no coordinates")
        elif plant.sites.axes == GRID_AXES:
            axes.locator_params(integer=True)
            axes.invert_yaxis()
        if 0.1 < shape < 10:
            axes.set_aspect("equal", adjustable="datalim")
    _add_legend(figure, moved.any(), len(places) > len(moved), plant.sites.kind == HOPS)
    for axes, sites in zip(panels, layouts, strict=True) if len(moved) <= MOST_LABELS else ():
        names = [
            f"{short(item)} ({short(plant.site_names[site])})"
            for item, site in zip(plant.items, sites, strict=True)
        ]
        label_points(axes, places[sites], names)


def _sketch(distances: Floats) -> Floats:
    """Places that keep the distances roughly, by scaling from pivots; or else a circle."""
    squares = distances[:, :: 1 + len(distances) // MOST_PIVOTS] ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    vectors, sizes, _ = np.linalg.svd(centred, full_matrices=False)
    places = np.pad(vectors * np.sqrt(sizes), ((0, 0), (0, 1)))[:, :2]
    if 1 < len(places) <= MOST_LABELS and pdist(places).min() <= CROWDED * np.ptp(places):
        angles = np.linspace(0, 2 * np.pi, len(places), endpoint=False)
        return np.column_stack([np.sin(angles), np.cos(angles)])
    return places


def _draw_flows(axes: Any, flow: Any, places: Floats) -> None:
    both_ways = sparse.triu(abs(flow) + abs(flow.T), 1, format="coo")
    pairs, sizes = np.column_stack([both_ways.row, both_ways.col]), both_ways.data
    largest = np.argsort(sizes)[-MOST_LINES:]
    widths = 0.3 + min(7.0, 60 / len(places) + 1) * sizes[largest] / sizes.max(initial=1e-300)
    lines = LineCollection(list(places[pairs[largest]]), linewidths=widths, color=BLUE, alpha=0.35)
    axes.add_collection(lines).set_zorder(1)


def _add_legend(figure: Figure, moves: bool, spare_sites: bool, links: bool) -> None:
    def square(label: str, face: str, edge: str) -> Line2D:
        return Line2D([], [], marker="s", ms=9, lw=0, mfc=face, mec=edge, label=label)

    keys = [
        Line2D([], [], color=BLUE, alpha=0.35, lw=4, label="flow, by width"),
        square("item (site)", INK, INK),
    ]
    keys += [square("item that moves", ORANGE, ORANGE)] * bool(moves)
    keys += [square("empty site", "white", GREY)] * spare_sites
    keys += [Line2D([], [], color=INK, lw=0.7, ls="dotted", label="link")] * links
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
