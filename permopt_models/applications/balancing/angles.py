"""At which angle each slot is."""

import re
from typing import Any

import numpy as np

from ...errors import InputError
from ...models.arrays import Floats
from ...tables.columns import Columns
from ...tables.contents import (
    has_digits,
    value_of,
)
from ...tables.doubts import Choice, Doubt
from ...tables.headings import all_words
from ...tables.numerals import is_number, numeral
from ...tables.table import Table
from .model import slot_angles

SLOT = re.compile(
    r".*\b(slots?|position|pos|posn|location|loc|station|pocket|groove|place|seat|socket|hole"
    r"|(steck|einbau)?platz|nut|emplacement|posici[oó]n|posizione|ranura)\b.*"
)
_PLAIN_ANGLE = re.compile(r"(slot )?angles?( deg| degrees| rad| radians)?")
_ANGLE = re.compile(
    r"\b(angles?|angular|azimuth|theta|phi|deg|degrees|rad|radians|\w*winkel|[aá]ngulo)\b|[θφ]"
)
_OF_THE_BLADE = re.compile(
    r"\b(pitch|twist|stagger|lean|sweep|tip|root|inlet|outlet|temp\w*|c|f)\b"
)


def take_angles(columns: Columns, rows: list[int]) -> int | None:
    table = columns.table
    plain = columns.headed(_PLAIN_ANGLE)
    own = [c for c in columns.free if _OF_THE_BLADE.search(all_words(table.headings[c]))]
    round_ones = [c for c in columns.free if c not in own and holds_degrees(table, c, rows)]
    candidates = [c for c in plain if c in round_ones] or round_ones or plain
    return columns.choose(candidates, "angles", "angles")


def angles_listed(option: Any) -> Any:
    """The degrees of --angles, unless it names a column or says "even"."""
    if not isinstance(option, str):
        return option if np.ndim(option) else None
    words = re.split(r"[,\s]+", option.strip())
    numbers = len(words) > 1 and all(map(is_number, words))
    return [numeral(word).values["."] for word in words] if numbers else None


def angles_of(columns: Columns, column: int | None, option: Any, rows: list[int]) -> Floats:
    table, n = columns.table.only(rows), len(rows)
    if column is None:
        listed = angles_listed(option)
        if listed is not None and len(listed) != n:
            raise InputError(f"--angles: expected {n} angles, one a slot; got {len(listed)}")
        return slot_angles(n, listed)
    angles = table.numbers(column)
    if _in_radians(table, column):
        return np.degrees(angles)
    # Blades have angles of their own, such as pitch, which do not go around the disk.
    if option is None and n > 2 and (np.ptp(angles) < 90 or len(set(angles)) < n):
        raise Doubt(
            f"{table.grid.path}: column {table.title(column)} does not look like slot angles in "
            f"degrees; pass --angles {column + 1} to use it, or --angles even to ignore it",
            [
                columns.choice([column], "angles", "angles"),
                Choice("even slots", {"angles": "even"}),
            ],
        )
    return angles


def go_round(degrees: Floats | None) -> bool:
    """Whether these could be different places all around a circle."""
    if degrees is None or len(degrees) < 3 or np.abs(degrees).max() > 360:
        return False
    places = np.sort(degrees % 360)
    gaps = np.diff(places, append=places[0] + 360)
    return bool(gaps.min() > 0 and gaps.max() <= min(200, 3 * 360 / len(places)))


def could_be_angles(degrees: Floats | None) -> bool:
    """Whether they go round in order, or are even ones shuffled. Even ones in order say nothing."""
    if degrees is None or not go_round(degrees):
        return False
    even = slot_angles(len(degrees), None)
    orderly = np.all(np.diff(degrees) > 0) or np.allclose(np.sort(degrees), even, atol=0.06)
    return bool(orderly) and not np.allclose(degrees, even, atol=0.06)


def holds_degrees(table: Table, column: int, rows: list[int]) -> bool:
    heading, cells = table.headings[column], table.only(rows).text(column)
    marked = _ANGLE.search(all_words(heading)) or "°" in heading or cells[0].endswith("°")
    if not (marked or SLOT.fullmatch(table.key(column))):
        return False
    # A faulty cell must get an error, and not make the column pass for something else.
    values = np.array([value for cell in cells if (value := value_of(cell)) is not None])
    if 2 * len(values) < len(cells):
        return bool(marked) and has_digits(cells)
    if _in_radians(table, column):
        values = np.degrees(values)
    spans = 2 * len(set(values)) > len(values) and np.ptp(values) >= 90
    return bool(spans if marked else go_round(values) and np.ptp(values) > 2 * len(values))


def _in_radians(table: Table, column: int) -> bool:
    return bool(re.search(r"(?<![a-z])rad(ians)?\b", table.headings[column].lower()))
