"""The rotor before and after: the blades against their mean, what moves, and the residual."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...models.arrays import Ints
from ...text.escaping import for_terminal
from ..common.canvas import BLUE, GREY, INK, ORANGE, RED, short
from .model import Unbalance
from .rotor import Rotor

MOST_LABELS = 72
MOST_SLOT_NUMBERS = 40
RING, REACH, NUMBERS, RIM, ARROW = 1.0, 0.25, 1.37, 1.49, 0.45  # radii in the picture
FAINT, MOVING = "#7d8794", "#ffe58a"


class Arrangement(NamedTuple):
    title: str
    blades: Ints  # the one at each place
    residual: Unbalance


def draw_rotors(figure: Figure, rotor: Rotor, before: Arrangement, after: Arrangement) -> None:
    figure.set_size_inches(12, 7)
    longest = max(before.residual.size, after.residual.size) or 1.0
    changed = {slot for slot in rotor.moving(after.blades).tolist() if slot < rotor.n}
    named = range(rotor.n) if rotor.n <= MOST_LABELS else _apart(rotor, sorted(changed))
    names = [
        {slot: _name(rotor, slot, each.blades[slot]) for slot in named} for each in (before, after)
    ]
    widest = max((len(name) for each in names for name in each.values()), default=0)
    for number, (arrangement, labels) in enumerate(zip((before, after), names, strict=True), 1):
        axes: Any = figure.add_subplot(1, 2, number, projection="polar")
        axes.set_axis_off()
        axes.set_title(for_terminal(arrangement.title), fontsize=13, pad=10)
        _draw_blades(axes, rotor, arrangement.blades[: rotor.n], changed)
        _draw_compass(axes)
        _draw_residual(axes, arrangement.residual, longest)
        _number_slots(axes, rotor, changed)
        for slot, name in labels.items():
            _spoke(axes, rotor.angles[slot], name, slot in changed)
        axes.set_ylim(0, RIM + 0.05 + 0.052 * widest)
    _add_legend(figure, rotor, bool(changed))


def _draw_blades(axes: Any, rotor: Rotor, blades: Ints, changed: set[int]) -> None:
    turns = np.radians(rotor.angles)
    excess = rotor.masses - rotor.masses.mean()
    heights = REACH * excess[blades] / (np.abs(excess).max() or 1.0)
    gaps = np.diff(np.sort(turns % (2 * np.pi)), append=2 * np.pi + (turns % (2 * np.pi)).min())
    width = float(np.clip(0.66 * gaps.min(), 0.5 * np.pi / len(turns), 0.2))
    circle, inner = np.linspace(0, 2 * np.pi, 361), RING - REACH - 0.02
    axes.fill_between(circle, inner, 2 * RING - inner, color="#f1f3f6", lw=0)
    axes.bar(turns[sorted(changed)], 2 * (RING - inner), 1.4 * width, bottom=inner, color=MOVING)
    axes.bar(turns, heights, width, bottom=RING, color=np.where(heights > 0, ORANGE, BLUE))
    axes.plot(circle, np.full_like(circle, RING), color=GREY, linewidth=1)
    held = [slot for slot, blade in enumerate(blades.tolist()) if rotor.locked.get(blade) == slot]
    axes.plot(turns[held], np.full(len(held), RING), "s", color=INK, markersize=5)


def _draw_compass(axes: Any) -> None:
    radius = RING - REACH - 0.15
    for degrees in (0, 90, 180, 270):
        axes.text(
            np.radians(degrees),
            radius,
            f"{degrees}°",
            ha="center",
            va="center",
            color=FAINT,
            fontsize=8,
        )
    style = {"arrowstyle": "->", "color": FAINT, "connectionstyle": "arc3,rad=0.2"}
    axes.annotate("", (np.radians(66), radius), (np.radians(16), radius), arrowprops=style)


def _draw_residual(axes: Any, residual: Unbalance, longest: float) -> None:
    axes.plot(0, 0, "o", color=RED, markersize=5)
    length = ARROW * residual.size / longest
    if length > 0.04:
        style = {"arrowstyle": "-|>", "color": RED, "lw": 2.2, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", (np.radians(residual.angle), length), (0, 0), arrowprops=style)


def _number_slots(axes: Any, rotor: Rotor, changed: set[int]) -> None:
    """On a crowded rotor, every fifth or tenth; the names there give the slots that change."""
    step = next(
        step for step in (1, 2, 5, 10, 20, 50, 100, 200) if rotor.n <= MOST_SLOT_NUMBERS * step
    )
    for slot in range(step - 1, rotor.n, step):
        weight = "bold" if slot in changed else "normal"
        place = np.radians(rotor.angles[slot]), NUMBERS
        axes.text(
            *place, str(rotor.slots[slot]), ha="center", va="center", fontsize=7.5, weight=weight
        )


def _name(rotor: Rotor, slot: int, blade: int) -> str:
    name = short(rotor.blades[blade])
    if rotor.n > MOST_LABELS:
        return f"slot {rotor.slots[slot]}: {name}"
    if blade != slot:
        name += f" from {rotor.slots[blade]}" if blade < rotor.n else ", a spare"
    return name


def _apart(rotor: Rotor, slots: list[int]) -> list[int]:
    """The slots if there is room to name them all, and else none."""
    angles = np.sort(rotor.angles[slots] % 360)
    return slots if len(slots) <= MOST_LABELS / 2 and np.all(np.diff(angles) > 2.5) else []


def _spoke(axes: Any, angle: float, name: str, moves: bool) -> None:
    flipped = 90 < angle % 360 < 270
    axes.text(
        np.radians(angle), RIM, name, rotation=angle + 180 * flipped, rotation_mode="anchor",
        ha="right" if flipped else "left", va="center", fontsize=8,
        weight="bold" if moves else "normal", color=INK if moves else FAINT,
    )  # fmt: skip


def _add_legend(figure: Figure, rotor: Rotor, moves: bool) -> None:
    excess = rotor.masses - rotor.masses.mean()
    unit = f" {short(rotor.unit)}".rstrip()
    keys = [
        Patch(color=ORANGE, label=f"above the mean, by up to {excess.max():.3g}{unit}"),
        Patch(color=BLUE, label=f"below it, by up to {abs(excess.min()):.3g}{unit}"),
        Line2D([], [], color=RED, lw=2.2, label="residual, to one scale"),
    ]
    if moves:
        keys.append(Patch(color=MOVING, label="slot that gets another blade"))
    if rotor.locked:
        keys.append(Line2D([], [], color=INK, marker="s", ms=5, lw=0, label="locked"))
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys))
