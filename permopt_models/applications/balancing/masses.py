"""What each blade weighs on the rotor: a mass, a mass times a radius, or one or two moments."""

import re
import shlex
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...models.arrays import Floats
from ...tables.columns import Columns
from ...tables.contents import has_digits, value_of
from ...tables.doubts import narrowed
from ...tables.headings import all_words
from ...tables.identifiers import Nature, nature_of
from ...tables.numerals import counts_up, is_number, numeral
from ...tables.table import Table

DISK_HEADINGS = ("disk unbalance", "disk angle")  # in a written plan
MASS = re.compile(
    r"\b(mass|masses|weights?|moments?|masse|gewicht|poids|peso|masa|massa|radial|m ?r)\b"
)
_MOMENT = re.compile(
    r"\b(moments?|radial|m ?r)\b|(?<![a-z])(m?g|kg|oz|lbs?)[ ·*.-]?(mm|cm|m|in)\b"
    r"|\bin[ ·*.-]?(oz|lbs?|g)\b"
)
_TANGENTIAL = re.compile(r".*\b(tangential\w*|tangent|tang|tan|circumferential)\b.*|m ?t")
_MASS_UNIT = re.compile(r"m?g|kg|oz|lbs?|grams?")
_AXIAL = re.compile(r"\baxial\b")
_OTHER = re.compile(r"\b(axial|dev|deviation|diff|difference|delta|excess|offset|error|change)\b")
_RADIUS = re.compile(
    r".*\b(radius|radii|arm|lever|cg|cog|c g|centroid|cent(er|re) of (gravity|mass)|rayon|radio"
    r"|radial (distance|position)|distance (from|to) (the )?(axis|cent(er|re)|hub)"
    r"|schwerpunkt\w*)\b.*|r( k?m| mm| cm| in)?"
)
# If the cells of such a column differ, they change the job in a way that is not read.
_UNREADABLE = {
    re.compile(r"(rotor|stage|dis[ck]|wheel|engine|fan|turbine|stufe)( (id|no|nr|number))?"): (
        "names several rotors", "keep one rotor in a file",
    ),
    re.compile(r"(mass |weight )?units?|uom|einheit"): ("gives several units", "convert them"),
    re.compile(r"(o )?clock( position)?"): ("gives places on a clock", "give them in degrees"),
    re.compile(r"qty|quantity|pcs|pieces|anzahl"): ("gives quantities", "give each blade a row"),
}  # fmt: skip


class Moments(NamedTuple):
    radial: Floats
    tangential: Floats | None
    heading: str
    unit: str


class MassColumns(NamedTuple):
    mass: int
    radius: int | None
    tangential: int | None

    def read(self, table: Table) -> Moments:
        masses, unit = table.numbers(self.mass), _unit(table, self.mass)
        heading = table.headings[self.mass] if MASS.search(table.key(self.mass)) else "mass"
        if self.radius is not None:
            # Twelve digits hold the product of two measurements, without the noise of binary.
            masses = np.array([float(f"{m:.12g}") for m in masses * table.numbers(self.radius)])
            units = unit, _unit(table, self.radius)
            unit = " ".join(units) if all(units) else ""
            heading = f"moment ({unit})" if unit else "moment"
        if self.tangential is None:
            return Moments(masses, None, heading, unit)
        other = _unit(table, self.tangential)
        if unit and other and all_words(unit).replace(" ", "") != all_words(other).replace(" ", ""):
            raise table.error(
                f"column {table.title(self.tangential)} is in {other}, and the radial moments in "
                f"{unit}; convert them to one unit"
            )
        return Moments(masses, table.numbers(self.tangential), heading, unit)


def is_understood(table: Table) -> bool:
    """Whether the headings are in words that are known here, as that of the masses shows."""
    keys = map(table.key, table.columns)
    return any(MASS.search(key) or key in ("m", "w", "wt", "g", "grams") for key in keys)


def speaks_of_mass(key: str) -> bool:
    return bool(MASS.search(key) or _TANGENTIAL.fullmatch(key) or _RADIUS.fullmatch(key))


def take_disk(columns: Columns, stated: Any) -> tuple[float, float]:
    """The disk's unbalance: as stated, or else as a written plan records it."""
    table = columns.table
    found = [c for heading in DISK_HEADINGS for c in columns.free if table.key(c) == heading]
    if len(found) == 2:
        given = table.only([i for i, row in enumerate(table.rows) if row.cell(found[0])])
        recorded = [set(given.numbers(columns.take(column, "disk")).tolist()) for column in found]
        if stated is not None:
            table.grid.note("the disk is that of --disk, and not the one in the table")
        elif max(map(len, recorded)) > 1:
            raise table.error(f"columns {table.titles(found)} give several disks; pass --disk")
        else:
            stated = [values.pop() for values in recorded]
    try:
        size, angle = map(float, (0, 0) if stated is None else stated)
    except (TypeError, ValueError):
        size = angle = np.nan
    if not (np.isfinite([size, angle]).all() and size >= 0):
        raise InputError("--disk: expected a size of at least 0, and then an angle")
    return size, angle


def take_masses(
    columns: Columns, mass: int | None, radius: int | None, tangential: int | None, has_disk: bool
) -> MassColumns:
    """Finds those of the three that no option named."""
    table = columns.table
    if tangential is None:
        found = [c for c in columns.headed(_TANGENTIAL) if has_digits(table.text(c))]
        tangential = columns.choose(found, "tangential moments", "tangential")
    radii = [
        c
        for c in columns.headed(_RADIUS)
        if has_digits(table.text(c)) and not re.search(r"\bmoment(?! arm)", table.key(c))
    ]
    is_stated = mass is not None
    if mass is None:
        mass = _mass_column(columns, radii, bool(radii) or tangential is not None)
    if radius is None and not _is_moment(table, mass):
        radius = _radius_column(columns, [c for c in radii if c != mass], is_stated, has_disk)
    for column in columns.free if tangential is None else ():
        signs = {cell.startswith("-") for cell in table.text(column) if is_number(cell)}
        if len(signs) == 2 and _is_moment(table, column) and not _OTHER.search(table.key(column)):
            remedy = f"pass --tangential {shlex.quote(table.option(column))}"
            choice = columns.choice([column], "tangential moments", "tangential")
            raise columns.doubt(column, "could be the tangential moments", remedy, choice)
    return MassColumns(mass, radius, tangential)


def refuse_unreadable_columns(columns: Columns) -> None:
    headings = [columns.table.headings[column] for column in columns.table.columns]
    if len(set(headings)) > 1 and all(headings.count(heading) > 1 for heading in headings):
        raise columns.table.error("has its columns twice, side by side; put them below each other")
    for pattern, (seen, remedy) in _UNREADABLE.items():
        for column in columns.headed(pattern):
            if len({cell.casefold() for cell in columns.table.text(column)} - {""}) > 1:
                raise columns.doubt(column, seen, remedy)


def _mass_column(columns: Columns, radii: list[int], moments_first: bool) -> int:
    table = columns.table
    free = [c for c in range(len(table.headings)) if c not in columns.roles]
    free = [
        c for c in free if not _AXIAL.search(table.key(c)) and c not in table.grid.hidden_columns
    ]
    headed = [c for c in free if MASS.search(table.key(c)) and c not in radii]
    measures = [c for c in free if c in table.columns and _is_measure(table, c)]
    # A nominal weight gives way to what was measured in the same unit.
    measured = {_unit(table, c) for c in measures if _varies(table, c) and c not in radii}
    nominal = [c for c in measures if not _varies(table, c) and _unit(table, c) in measured]
    if len(nominal) == len(headed) == 1 and nominal == headed and not _unit(table, nominal[0]):
        varying = [c for c in measures if c not in radii and not _is_bookkeeping(table.text(c))]
        return columns.choose(sorted([*nominal, *varying]), "masses", "column") or 0
    candidates = narrowed(
        [c for c in free if c in measures or c in headed]
        or table.columns[: len(table.columns) == 1],
        lambda c: c not in nominal or not _unit(table, c),
        lambda c: c in headed,
        lambda c: c in measures,
        lambda c: c not in radii,
        lambda c: c in headed or not _is_bookkeeping(table.text(c)),
        lambda c: c in headed or _MASS_UNIT.fullmatch(_unit(table, c)),
        lambda c: moments_first and _is_moment(table, c),
    )
    if (mass := columns.choose(candidates, "masses", "column")) is None:
        raise table.error(
            f"found no column of masses among {table.titles(table.columns)}; name one with --column"
        )
    return mass


def _radius_column(
    columns: Columns, radii: list[int], is_stated: bool, has_disk: bool
) -> int | None:
    """Masses that the user names are taken as they are. A shared radius only sets the unit."""
    table, varying = columns.table, [c for c in radii if _varies(columns.table, c)]
    if varying and not is_stated:
        return columns.choose(varying, "radii", "radius")
    for column in (varying or radii)[:1]:
        remedy = f"pass --radius {table.option(column)}"
        if has_disk and not is_stated:
            seen = "gives radii, so the disk's unbalance may be a mass or a moment"
            raise columns.doubt(column, seen, remedy, columns.choice([column], "radii", "radius"))
        table.grid.note(
            f"the masses are not multiplied by {table.title(column)}; for that, {remedy}"
        )
    return None


def _varies(table: Table, column: int) -> bool:
    return len({value_of(cell) or cell for cell in table.text(column)}) > 1


def _is_moment(table: Table, column: int) -> bool:
    return bool(_MOMENT.search(f"{table.headings[column]} {_unit(table, column)}".casefold()))


def _is_measure(table: Table, column: int) -> bool:
    """Masses in an unknown unit must get an error, and not be passed over for another column."""
    odd_units = all(re.match(r"\d+[.,]\d+ ?[^\W\d]", cell) for cell in table.text(column))
    naming = counts_up(table.text(column)) or nature_of(table, column) is Nature.IDENTIFIER
    return (column in table.numeric or odd_units) and not naming


def _is_bookkeeping(cells: list[str]) -> bool:
    """A constant, a flag of 0 or 1, or a run of serial numbers in any order."""
    values = {max(numeral(cell).values.values(), default=np.nan) for cell in cells}
    whole = len(values) == len(cells) > 3 and all(value.is_integer() for value in values)
    run = whole and max(values) - min(values) == len(cells) - 1
    return len(set(cells)) == 1 or values <= {0, 1} or run


def _unit(table: Table, column: int) -> str:
    pattern = r"[\[(](.{1,12}?)[\])]|[ _/](m?g|kg|oz|lbs?|mm|cm|m|in)$"
    if in_heading := re.search(pattern, table.headings[column]):
        return in_heading[1] or in_heading[2]
    return numeral(table.rows[0].cell(column)).unit
