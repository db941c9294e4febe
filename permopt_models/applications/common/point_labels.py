"""Names beside points, placed so that none covers another."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.transforms import Bbox

from ...models.arrays import Floats
from .canvas import GREY

NEAREST, STEP, RINGS = 7, 9, 14  # in points: from a marker to its name, and on to the next try
TURNS = (90, 270, 0, 180, 45, 135, 315, 225, 68, 112, 292, 248, 22, 158, 338, 202)


def label_points(axes: Any, points: Floats, names: Sequence[str], size: float = 9) -> None:
    """Call this last: it settles the figure's layout, on which the places depend."""
    figure = axes.figure
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    pixels = figure.dpi / 72
    spots = axes.transData.transform(points)
    taken = [Bbox([spot, spot]).padded((NEAREST - 2) * pixels) for spot in spots]
    frame = axes.get_window_extent()
    for point, spot, name in zip(points, spots, names, strict=True):
        style = {"textcoords": "offset points", "ha": "center", "va": "center", "size": size}
        label = axes.annotate(name, point, (0, 0), **style)
        box = label.get_window_extent()
        half = box.size / 2 + pixels
        tries = [
            (ring, shift, Bbox([spot + shift - half, spot + shift + half]))
            for ring, shift in _shifts(half, pixels)
        ]
        ring, shift, box = next(
            (each for each in tries if _is_free(each[2], taken, frame)), tries[0]
        )
        taken.append(box)
        label.set_position((shift[0] / pixels, shift[1] / pixels))
        if ring:
            label.remove()
            line = {"arrowstyle": "-", "color": GREY, "lw": 0.8, "shrinkA": 0, "shrinkB": 4}
            axes.annotate(name, point, label.get_position(), arrowprops=line, **style)


def _shifts(half: Floats, pixels: float) -> Iterator[tuple[int, tuple[float, float]]]:
    """From a point to the middle of its name, the nearest first."""
    for ring in range(RINGS):
        reach = (NEAREST + ring * STEP) * pixels
        for turn in map(math.radians, TURNS):
            yield ring, ((reach + half[0]) * math.cos(turn), (reach + half[1]) * math.sin(turn))


def _is_free(box: Bbox, taken: list[Bbox], frame: Bbox) -> bool:
    inside = frame.contains(box.x0, box.y0) and frame.contains(box.x1, box.y1)
    return inside and not box.count_overlaps(taken)
