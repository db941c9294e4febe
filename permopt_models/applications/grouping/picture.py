"""The groups as rows: their members, and a panel for each column. Likings are a sorted matrix."""

import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ...models.arrays import Ints, dense, nonzeros_of
from ..common.canvas import BLUE, GREY, INK, ORANGE, short
from ..common.matrix_picture import MOST_LABELS, colors_for, label_axes
from ..common.wording import figure as number
from ..rules.classes import Category
from .likings import Likings
from .listings import Grouped
from .traits import Measure

MOST_PANELS, MOST_NAMED_GROUPS, MOST_KEYED_CLASSES = 8, 24, 10
NAMES_WIDTH, NAMES_LINES = 44, 3  # characters and lines for one group


def draw_groups(figure: Figure, grouped: Grouped) -> None:
    roster, groups = grouped.roster, grouped.groups
    goal, few = roster.traits, len(groups) <= MOST_NAMED_GROUPS
    if grouped.likings is not None and not goal.goals:
        _draw_likings(figure, grouped, grouped.likings)
        return
    traits: list[Measure | Category] = [*goal.measures, *goal.categories]
    widths = [3.4] * (few or not traits) + [2.9] * min(len(traits), MOST_PANELS)
    figure.set_size_inches(
        max(6, sum(widths) + 0.6), min(12, 1.7 + 0.55 * len(groups)) if few else 8
    )
    panels = list(
        figure.subplots(1, len(widths), sharey=True, squeeze=False, width_ratios=widths)[0]
    )
    first = panels[0]
    first.set(ylim=(len(groups) + 0.5, 0.5), ylabel="group")
    first.yaxis.set_major_locator(MaxNLocator(MOST_NAMED_GROUPS + 1 if few else 12, integer=True))
    for axes in panels:
        axes.spines[["top", "right", "left"]].set_visible(False)
        axes.tick_params(axis="y", length=0)
        for row in range(1, len(groups) + 1, 2) if few else ():
            axes.axhspan(row - 0.5, row + 0.5, color=GREY, alpha=0.15, lw=0, zorder=0)
    if few or not traits:
        _draw_names(panels.pop(0), roster.labels, groups)
    for axes, trait in zip(panels, traits, strict=False):
        if isinstance(trait, Measure):
            _draw_measure(axes, trait, groups, few)
        else:
            _draw_category(axes, trait, groups)
    if len(traits) > MOST_PANELS:
        figure.suptitle(f"The first {MOST_PANELS} of {len(traits)} columns")


def _draw_names(axes: Any, labels: list[str], groups: list[Ints]) -> None:
    axes.set(title="members", xticks=[])
    axes.spines["bottom"].set_visible(False)
    for row, group in enumerate(groups, 1):
        names = ", ".join(short(labels[item]).replace(" ", "\xa0") for item in group)
        lines = textwrap.wrap(names, NAMES_WIDTH, max_lines=NAMES_LINES, placeholder=" …")
        axes.text(0.02, row, "\n".join(lines), va="center", fontsize=9, clip_on=True)


def _draw_measure(axes: Any, measure: Measure, groups: list[Ints], few: bool) -> None:
    """A dot for each member, and a mark for their average."""
    values, rows = measure.values, np.arange(1, len(groups) + 1)
    sizes, totals = [len(group) for group in groups], measure.totals(groups)
    axes.axvline(values.mean(), color=GREY, lw=1)
    dots = {"s": 28 if few else 5, "color": BLUE, "alpha": 0.55, "lw": 0}
    axes.scatter(values[np.concatenate(groups)], np.repeat(rows, sizes), **dots)
    averages = np.array(totals) / sizes
    axes.scatter(averages, rows, marker="|", s=320 if few else 25, color=ORANGE, lw=2.2, zorder=3)
    axes.set(title=short(measure.name), xlabel="members, and their average")
    axes.locator_params(axis="x", nbins=4)
    for row, total in zip(rows, totals, strict=True) if few else ():
        place = {"transform": axes.get_yaxis_transform(), "ha": "right", "va": "top"}
        axes.text(0.99, row - 0.45, f"total {number(total)}", fontsize=8, **place)


def _draw_category(axes: Any, category: Category, groups: list[Ints]) -> None:
    counts, rows = category.counts(groups), np.arange(1, len(groups) + 1)
    keyed = len(counts) <= MOST_KEYED_CLASSES
    palette = colormaps["tab10" if keyed else "tab20"]
    bars = []
    for index, (count, before) in enumerate(
        zip(counts, counts.cumsum(axis=0) - counts, strict=True)
    ):
        has = count > 0
        color = palette(index % palette.N)
        bars.append(axes.barh(rows[has], count[has], 0.7, before[has], color=color, lw=0))
    axes.set(title=short(category.name), xlabel=None if keyed else f"{len(counts)} classes")
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    if keyed:
        names = [short(name) for name in category.classes]
        axes.legend(
            bars, names, loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=2.2,
            ncols=4 if max(map(len, names)) < 4 else 2, fontsize=9, handlelength=1, columnspacing=1,
        )  # fmt: skip


def _draw_likings(figure: Figure, grouped: Grouped, goal: Likings) -> None:
    figure.set_size_inches(8.5, 7.2)
    labels, groups = grouped.roster.labels, grouped.groups
    axes, order = figure.subplots(), np.concatenate([*groups, grouped.left_out])
    image, n = goal.only(order).weights, len(order)
    rows, columns, values = nonzeros_of(image)
    colors, scale = colors_for([np.append(values, 0)])
    if n <= MOST_LABELS:
        for axis in (axes.xaxis, axes.yaxis):
            label_axes(axis, [short(labels[item]) for item in order])
    else:
        axes.set(xticks=[], yticks=[])
    box: dict[str, Any] = {"cmap": colors, "norm": scale}
    shown: Any
    if n > 300 and len(values) < 20 * n:  # single cells would be too small to see
        shown = axes.scatter(columns + 1, rows + 1, 3, values, lw=0, **box)
    else:
        extent = (0.5, n + 0.5, n + 0.5, 0.5)
        shown = axes.imshow(np.ma.masked_equal(dense(image), 0), extent=extent, **box)
    axes.set(xlim=(0.5, n + 0.5), ylim=(n + 0.5, 0.5), aspect=1)
    corner, totals = 0.5, grouped.totals[grouped.liking_heading]
    for count, (group, total) in enumerate(zip(groups, totals, strict=True), 1):
        size, few = len(group), len(groups) <= MOST_NAMED_GROUPS
        frame = Rectangle(
            (corner, corner), size, size, fill=False, color=ORANGE, lw=2 if few else 0.5
        )
        axes.add_patch(frame).set(clip_on=False, zorder=5)
        if few and size:
            caption = f"  group {count}: {number(total)}"
            axes.text(n + 0.5, corner + size / 2, caption, va="center", fontsize=9, color=INK)
        corner += size
    axes.set_title(f"{goal.word.capitalize()} within the groups: {number(sum(totals))}")
    if len(np.unique(values)) > 1:
        figure.colorbar(shown, ax=axes, shrink=0.6, label=goal.word)
