"""A rectangular table before and after its rows and columns are ordered."""

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from ...models.arrays import Ints
from ..common.canvas import short
from ..common.matrix_picture import MOST_LABELS, colors_for, label_axes
from .rectangle import Rectangle


def draw_tables(
    figure: Figure, table: Rectangle, titles: tuple[str, str], rows: Ints, columns: Ints
) -> None:
    figure.set_size_inches(11, 6.4)
    values = table.compared
    colors, scale = colors_for([values])
    if not table.holds_finds and values.min() > 0:
        scale = Normalize(values.min(), values.max())
    views = (np.arange(len(rows)), np.arange(len(columns))), (rows, columns)
    panels = figure.subplots(1, 2)
    for axes, title, (down, across) in zip(panels, titles, views, strict=True):
        image = values[np.ix_(down, across)]
        shown = axes.imshow(
            np.ma.masked_equal(image, 0) if table.holds_finds else image, cmap=colors, norm=scale,
            extent=(0.5, len(across) + 0.5, len(down) + 0.5, 0.5), aspect="auto",
        )  # fmt: skip
        axes.set_title(title, fontsize=13, pad=10)
        for axis, names, order in (
            (axes.xaxis, table.columns, across),
            (axes.yaxis, table.rows, down),
        ):
            if len(order) <= MOST_LABELS:
                label_axes(axis, [short(names[item]) for item in order])
    if not np.isin(values, (0, 1)).all():
        figure.colorbar(shown, ax=panels, shrink=0.7)
