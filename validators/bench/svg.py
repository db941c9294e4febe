"""Line and point charts as inline SVG, so that a report needs no library to draw or to open."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

from permopt_models.text.escaping import for_terminal

WIDTH, HEIGHT = 480, 300
LEFT, RIGHT, TOP, BOTTOM = 76, WIDTH - 20, 12, HEIGHT - 46
MARGIN = 8  # between the frame and the ends of a scale
MOST_TICKS = 6
LONGEST_LABEL = 6  # characters; with a unit, that is what fits beside the title of the axis
# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#888888")


class Mark(NamedTuple):
    x: float
    y: float
    filled: bool
    label: str


class Series(NamedTuple):
    colour: str
    line: Sequence[tuple[float, float]]
    marks: Sequence[Mark] = ()


@dataclass(frozen=True)
class Axis:
    title: str
    ticks: Sequence[float]  # the first and the last are the ends
    logarithmic: bool
    show: Callable[[float], str]

    def share(self, value: float) -> float:
        scale = math.log if self.logarithmic else float
        low, high = scale(self.ticks[0]), scale(self.ticks[-1])
        return (scale(value) - low) / (high - low)


def log_axis(title: str, values: Sequence[float]) -> Axis:
    low = math.floor(math.log10(min(values)))
    high = max(math.ceil(math.log10(max(values))), low + 1)
    step = math.ceil((high - low) / MOST_TICKS)
    return Axis(title, [10.0**power for power in range(low, high + step, step)], True, _plain)


def linear_axis(title: str, values: Sequence[float], least_step: float, unit: str = "") -> Axis:
    wanted = max((max(values) - min(values)) / MOST_TICKS, least_step)
    decade = 10.0 ** math.floor(math.log10(wanted))
    step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= wanted)
    first = math.floor(min(values) / step)
    last = max(math.ceil(max(values) / step), first + 1)
    ticks = [index * step for index in range(first, last + 1)]
    return Axis(title, ticks, False, lambda value: _plain(value) + unit)


def chart(title: str, x: Axis, y: Axis, series: Sequence[Series]) -> str:
    # The first series is drawn last, so that it lies on top.
    shapes = [*_frame(x, y), *(shape for one in series[::-1] for shape in _shapes(one, x, y))]
    return (
        f"<figure><figcaption>{as_text(title)}</figcaption>"
        f'<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{as_text(title)}">'
        f"{''.join(shapes)}</svg></figure>"
    )


def as_text(text: str) -> str:
    """Users' text, safe inside an element or an attribute."""
    return escape(for_terminal(text))


def _frame(x: Axis, y: Axis) -> Iterator[str]:
    for tick in x.ticks:
        at = _across(x, tick)
        yield f'<path class="grid" d="M{at} {TOP}V{BOTTOM}"/>'
        yield f'<text x="{at}" y="{BOTTOM + 16}" text-anchor="middle">{x.show(tick)}</text>'
    for tick in y.ticks:
        at = _down(y, tick)
        yield f'<path class="grid" d="M{LEFT} {at}H{RIGHT}"/>'
        yield f'<text x="{LEFT - 6}" y="{at}" dy="4" text-anchor="end">{y.show(tick)}</text>'
    yield f'<text x="{(LEFT + RIGHT) / 2}" y="{HEIGHT - 8}" text-anchor="middle">{x.title}</text>'
    turned = f"translate(11 {(TOP + BOTTOM) / 2}) rotate(-90)"
    yield f'<text transform="{turned}" text-anchor="middle">{y.title}</text>'


def _shapes(series: Series, x: Axis, y: Axis) -> Iterator[str]:
    points = " ".join(f"{_across(x, a)},{_down(y, b)}" for a, b in series.line)
    yield f'<polyline points="{points}" fill="none" stroke="{series.colour}" stroke-width="2"/>'
    for mark in series.marks:
        fill = series.colour if mark.filled else "transparent"
        yield (
            f'<circle cx="{_across(x, mark.x)}" cy="{_down(y, mark.y)}" r="3.5" fill="{fill}" '
            f'stroke="{series.colour}"><title>{as_text(mark.label)}</title></circle>'
        )


def _across(axis: Axis, value: float) -> float:
    return round(LEFT + MARGIN + axis.share(value) * (RIGHT - LEFT - 2 * MARGIN), 1)


def _down(axis: Axis, value: float) -> float:
    return round(BOTTOM - MARGIN - axis.share(value) * (BOTTOM - TOP - 2 * MARGIN), 1)


def _plain(value: float) -> str:
    text = f"{value:,g}"
    return (
        text
        if len(text) <= LONGEST_LABEL
        else f"{value:.3g}".replace("e+0", "e").replace("e-0", "e-")
    )
