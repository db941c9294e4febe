"""What each blade weighs on the rotor: a mass, a mass times a radius, or one or two moments."""

import re
from typing import NamedTuple

import numpy as np

from ...models.arrays import Floats
from ...tables.columns import Columns, is_identifier
from ...tables.contents import has_digits, value_of
from ...tables.headings import all_words
from ...tables.numerals import is_number, reading
from ...tables.table import Table

MASS = re.compile(
    r"\b(mass|masses|weights?|moments?|masse|gewicht|poids|peso|masa|massa|radial|m ?r)\b"
)
_MOMENT = re.compile(r"\b(moments?|radial|m ?r)\b|(?<![a-z])(m?g|kg|oz|lbs?)[ ·*.-]?(mm|cm|m|in)\b")
_TANGENTIAL = re.compile(r".*\b(tangential\w*|tangent|tang|tan|circumferential)\b.*|m ?t")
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


def take_masses(
    columns: Columns, mass: int | None, radius: int | None, tangential: int | None
) -> MassColumns:
    """Finds those of the three that no option named."""
    table = columns.table
    if tangential is None:
        found = [c for c in columns.headed(_TANGENTIAL) if has_digits(table.text(c))]
        tangential = columns.choose(found, "tangential moments", "--tangential")
    radii = [
        c
        for c in columns.headed(_RADIUS)
        if has_digits(table.text(c)) and not re.search(r"\bmoment(?! arm)", table.key(c))
    ]
    if mass is None:
        mass = _mass_column(columns, radii, bool(radii) or tangential is not None)
    # A radius that all blades share changes no plan.
    radii = [c for c in radii if c != mass and len({value_of(x) or x for x in table.text(c)}) > 1]
    if radius is None and not _is_moment(table, mass):
        radius = columns.choose(radii, "radii", "--radius")
    for column in columns.free if tangential is None else ():
        signs = {cell.startswith("-") for cell in table.text(column) if is_number(cell)}
        if len(signs) == 2 and _is_moment(table, column) and not _OTHER.search(table.key(column)):
            remedy = f"pass --tangential {columns.option_value(column)}"
            raise columns.doubt(column, "could be the tangential moments", remedy)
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
    free = [
        c
        for c in range(len(table.headings))
        if c not in columns.roles and not _AXIAL.search(table.key(c))
    ]
    named = [c for c in free if MASS.search(table.key(c)) and c not in radii]
    measures = [c for c in free if c in table.columns and _is_measure(table, c)]
    measures = [c for c in measures if c not in radii] or measures
    telling = [c for c in measures if not _is_bookkeeping(table.text(c))]
    in_mass_units = [c for c in telling if re.fullmatch(r"m?g|kg|oz|lbs?|grams?", _unit(table, c))]
    lone = table.columns if len(table.columns) == 1 else []
    candidates = (
        [c for c in named if c in measures] or named or in_mass_units or telling or measures or lone
    )
    moments = [c for c in candidates if _is_moment(table, c)]
    mass = columns.choose(
        moments if moments_first and moments else candidates, "masses", "--column"
    )
    if mass is None:
        raise table.error(
            f"found no column of masses among {table.titles(table.columns)}; name one with --column"
        )
    return mass


def _is_moment(table: Table, column: int) -> bool:
    return bool(_MOMENT.search(f"{table.headings[column]} {_unit(table, column)}".casefold()))


def _is_measure(table: Table, column: int) -> bool:
    """Masses in an unknown unit must get an error, and not be passed over for another column."""
    odd_units = all(re.match(r"\d+[.,]\d+ ?[^\W\d]", cell) for cell in table.text(column))
    naming = table.identifies(column) or is_identifier(table, column)
    return (column in table.numeric or odd_units) and not naming


def _is_bookkeeping(cells: list[str]) -> bool:
    """A constant, a flag of 0 or 1, or a run of serial numbers in any order."""
    values = {max(reading(cell).values.values(), default=np.nan) for cell in cells}
    whole = len(values) == len(cells) > 3 and all(value.is_integer() for value in values)
    run = whole and max(values) - min(values) == len(cells) - 1
    return len(set(cells)) == 1 or values <= {0, 1} or run


def _unit(table: Table, column: int) -> str:
    pattern = r"[\[(](.{1,12}?)[\])]|[ _/](m?g|kg|oz|lbs?|mm|cm|m|in)$"
    if in_heading := re.search(pattern, table.headings[column]):
        return in_heading[1] or in_heading[2]
    return reading(table.rows[0].cell(column)).unit
