"""A matrix in two orders, side by side."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from scipy import sparse

from ...models.arrays import Floats, Ints
from .canvas import ORANGE, short
from .pair_file import Pairs

MOST_LABELS = 50
MOST_CELLS = 250  # along a side; more would be too small to see


def draw_matrices(figure: Figure, pairs: Pairs, views: dict[str, Ints], outlined: int = 0) -> None:
    """`views` maps titles to orders of the items. The last has its first `outlined` marked."""
    figure.set_size_inches(11, 5.6)
    links = sparse.coo_array(pairs.weights)
    n = len(pairs.labels)
    images = [binned(links, order) for order in views.values()]
    colors, scale = colors_for(images)
    panels = figure.subplots(1, len(views))
    for axes, title, order, image in zip(panels, views, views.values(), images, strict=True):
        shown = axes.imshow(
            np.ma.masked_equal(image, 0), cmap=colors, norm=scale,
            extent=(0.5, n + 0.5, n + 0.5, 0.5), interpolation="nearest",
        )  # fmt: skip
        axes.set_title(title, fontsize=13, pad=10)
        if n <= MOST_LABELS:
            for axis in (axes.xaxis, axes.yaxis):
                label_axes(axis, [short(pairs.labels[item]) for item in order])
    if outlined:
        frame = Rectangle((0.5, 0.5), outlined, outlined, fill=False, color=ORANGE, lw=2.5)
        panels[-1].add_patch(frame).set(clip_on=False, zorder=5)
    if n > MOST_CELLS or len(np.unique(links.data[:100_000])) > 1:
        caption = "closeness" if pairs.meaning == "distances" and not outlined else "weight"
        caption = f"total {caption} in a cell" if n > MOST_CELLS else caption
        figure.colorbar(shown, ax=panels, shrink=0.7, label=caption)


def binned(links: Any, order: Ints) -> Floats:
    """The reordered matrix; a large one is summed over blocks, and is never made dense."""
    size = min(len(order), MOST_CELLS)
    cell = np.argsort(order) * size // len(order)
    totals = np.bincount(cell[links.row] * size + cell[links.col], links.data, size * size)
    return totals.reshape(size, size).astype(np.float64)


def colors_for(images: list[Floats]) -> tuple[Any, Normalize]:
    """Empty cells are white, so even the weakest link gets a tint that shows."""
    values = np.concatenate([image[image != 0] for image in images])
    top = float(np.abs(values).max(initial=0)) or 1.0
    if values.min(initial=0) < 0:
        tints = np.concatenate([np.linspace(0, 0.44, 128), np.linspace(0.56, 1, 128)])
        return ListedColormap(colormaps["RdBu"](tints)), Normalize(-top, top)
    faintest = 0.45 if len(images[0]) == MOST_CELLS else 0.12
    return ListedColormap(colormaps["Blues"](np.linspace(faintest, 1, 256))), Normalize(0, top)


def label_axes(axis: Any, names: list[str]) -> None:
    places, size = np.arange(1, len(names) + 1), min(9.0, 250 / len(names))
    axis.set_ticks(places, names, rotation=90 * (axis.axis_name == "x"), fontsize=size)
    axis.set_tick_params(length=0)
