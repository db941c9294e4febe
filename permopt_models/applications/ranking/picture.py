"""Who beat whom, in the file's order and as ranked. Upsets lie below the diagonal."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from scipy import sparse

from ...models.arrays import Ints
from ..common.canvas import BLUE, GREY, RED, short
from ..common.matrix_picture import MOST_LABELS, binned, colors_for, label_axes
from .wins import Wins

MOST_NUMBERED = 16  # items, for their cells to show their numbers


def draw_rankings(figure: Figure, wins: Wins, views: dict[str, Ints]) -> None:
    """`views` maps titles to orders of the items."""
    figure.set_size_inches(11, 6.2)
    n, games = len(wins.labels), sparse.coo_array(wins.matrix)
    for axes, (title, order) in zip(figure.subplots(1, 2), views.items(), strict=True):
        cells = binned(games, order)
        signed = np.triu(cells) - np.tril(cells, -1)
        colors, scale = colors_for([signed, -signed])
        axes.imshow(
            np.ma.masked_equal(signed, 0), cmap=colors, norm=scale,
            extent=(0.5, n + 0.5, n + 0.5, 0.5), interpolation="nearest",
        )  # fmt: skip
        axes.plot([0.5, n + 0.5], [0.5, n + 0.5], color=GREY, lw=1)
        axes.set_title(title, fontsize=13, pad=10)
        axes.set(xlabel="loser", ylabel="winner")
        for axis in (axes.xaxis, axes.yaxis) if n <= MOST_LABELS else ():
            label_axes(axis, [short(wins.labels[item]) for item in order])
        for row, column in np.argwhere(cells) if n <= MOST_NUMBERED else ():
            value = cells[row, column]
            ink = "white" if value > 0.55 * cells.max() else "black"
            axes.text(
                column + 1, row + 1, f"{value:.3g}", ha="center", va="center", color=ink, size=8
            )
    keys = [Patch(color=BLUE, label="win over one placed lower"), Patch(color=RED, label="upset")]
    figure.legend(handles=keys, loc="outside lower center", ncols=2)
