"""Screens a file in CPLEX's LP format."""

import math
import re
from itertools import takewhile

from ...algebraic.program import OBJECTIVE
from ...errors import InputError
from ...models.row_tolerance import written_sum
from .lp_sections import Section, sections
from .screened import NUMBER, SMALLEST_COEFFICIENT, Screened, at_line, shown, unsupported

# Gurobi and others write x[1,2]. A slash may be part of a name, but not its start.
NAME = r"[^\s0-9.+\-*^<>=:\[\]/](?:[^\s+\-*^<>=:\[\]]++|\[[^\s\[\]*^]*+\])*+"
SIGN, COMPARISON = r"(?:[-+]\s*+)*+", r"<=|=<|>=|=>|==|[<>=]"
LIMIT = rf"{SIGN}(?:{NUMBER}|(?i:infinity|inf)(?![^\s<>=]))"
LABEL = re.compile(r"\s*+([^\s:<>=]++)[ \t]*+:")
TERM = re.compile(
    rf"\s*+(?P<sign>{SIGN})(?:(?P<open>\[)|(?P<number>{NUMBER})?+\s*+"
    rf"(?:(?P<name>{NAME})(?:\s*+(?:\*\s*+(?P<other>{NAME})|(?P<square>\^\s*+2(?![0-9.]))))?+)?+)"
)
CLOSE = re.compile(r"\s*+\](?:\s*+/\s*+(2)(?:\.0*)?(?![0-9.]))?")
LEFT_SIDE = re.compile(rf"\s*+({LIMIT})\s*+({COMPARISON})(?!\s*+{LIMIT}[ \t]*+(?:\n|\Z))")
# What follows the limit on its line must be the label of the next row.
RIGHT_SIDE = re.compile(rf"\s*+({COMPARISON})\s*+({LIMIT})(?=[ \t]*+(?:\n|\Z|[^\s:]++[ \t]*+:))")
BOUND = re.compile(
    rf"\s*+(?:({LIMIT})\s*+({COMPARISON})\s*+)?({NAME})"
    rf"(?:[ \t]*+({COMPARISON})\s*+({LIMIT})|[ \t]++((?i:free)))?(?!\S)"
)
NOTHING = re.compile(r"\s*+\Z")
TURNED = {"<=": ">=", ">=": "<=", "=": "="}


def screened_lp(text: str) -> Screened:
    screened = Screened()
    parts: dict[str, list[str]] = {"min": [], "st": [], "bounds": [], "general": []}
    for section in sections(text, screened.columns):
        reader = _Reader(section, screened)
        if section.kind in ("min", "max"):
            screened.sense = section.kind
            parts["min"] += reader.objective()
        elif section.kind in ("rows", "lazy"):
            parts["st"] += reader.rows()
        elif section.kind == "bounds":
            parts["bounds"] += reader.bounds()
        else:
            parts["general"] += reader.integers()
    screened.text = [line for heading, lines in parts.items() for line in (heading, *lines)]
    screened.text.append("end")
    return screened


class _Reader:
    """Each method checks a section to its end, and gives it in the plainest spelling."""

    def __init__(self, section: Section, screened: Screened) -> None:
        self._kind, self._text, self._line = section
        self._screened, self._at, self._counted = screened, 0, 0

    def objective(self) -> list[str]:
        label = self._take(LABEL)
        self._screened.row_names.append(label[1] if label else "the objective")
        terms = self._terms(OBJECTIVE)
        if not self._take(NOTHING):
            raise self._error("a term of the objective, with its sign, or Subject To")
        return terms

    def rows(self) -> list[str]:
        lines, screened = [], self._screened
        while not self._take(NOTHING):
            row, label = len(screened.row_names), self._take(LABEL)
            screened.row_names.append(label[1] if label else f"the row on line {self._line_here()}")
            left, terms = self._take(LEFT_SIDE), self._terms(row)
            sides = [(TURNED[_comparison(left[2])], _limit(left[1]))] if left else []
            if right := self._take(RIGHT_SIDE):
                sides.append((_comparison(right[1]), _limit(right[2])))
            elif not left or not terms:
                raise self._error("a term with its sign, or a comparison with one number")
            if sides[1:]:  # HiGHS takes one side, so the second gets a row of its own
                self._repeat(row)
            for index, (comparison, limit) in enumerate(sides, row):
                lines += [f"r{index}:", *terms, f"{comparison} {limit}"]
        return lines

    def bounds(self) -> list[str]:
        lines = []
        while not self._take(NOTHING):
            if not (bound := BOUND.match(self._text, self._at)) or not any(bound.group(1, 4, 6)):
                raise self._error("a bound such as 0 <= x <= 1, or x free")
            self._at, name = bound.end(), f"v{self._screened.column(bound[3])}"
            lines += (
                [f"{name} {TURNED[_comparison(bound[2])]} {_limit(bound[1])}"] if bound[1] else []
            )
            lines += [f"{name} {_comparison(bound[4])} {_limit(bound[5])}"] if bound[4] else []
            lines += [f"{name} free"] if bound[6] else []
        return lines

    def integers(self) -> list[str]:
        columns = []
        for word in re.finditer(r"\S+", self._text):
            if not re.fullmatch(NAME, word[0]):
                self._at = word.start()
                raise self._error("the name of a variable")
            columns.append(self._screened.column(word[0]))
        self._screened.binaries.update(columns if self._kind == "binary" else ())
        return [f"v{column}" for column in columns]

    def _terms(self, row: int, scale: float | None = None) -> list[str]:
        """Up to what is no term. With a `scale`, those inside square brackets."""
        screened, lines, is_first = self._screened, [], True
        while (term := TERM.match(self._text, self._at)) and (is_first or term["sign"]):
            sign, opens, number, name, other, square = term.groups()
            factor = (-1 if sign.count("-") % 2 else 1) * float(number or 1)
            if not (opens or number or name):
                break
            if bool(other or square) != (scale is not None):
                raise self._error("products inside square brackets, and other terms outside")
            if not SMALLEST_COEFFICIENT < abs(factor) < math.inf and (name or math.isinf(factor)):
                screened.note_coefficient(self._line_here(), row, factor)
            self._at, is_first = term.end(), False
            if opens:
                lines += self._bracket(row, factor)
            elif not name:
                screened.constants[row] = written_sum(screened.constants.get(row, 0), factor)
            elif scale is None:
                lines.append(f"{factor:+} v{screened.column(name)}")
            elif row == OBJECTIVE:
                pair = f"v{screened.column(name)} * v{screened.column(other or name)}"
                lines.append(f"{scale * factor:+} {pair}")
            else:
                columns = screened.column(name), screened.column(other or name)
                screened.products.append((row, *columns, scale * factor))
        return lines

    def _bracket(self, row: int, sign: float) -> list[str]:
        lines, close = self._terms(row, sign), CLOSE.match(self._text, self._at)
        if not close or bool(close[1]) != (row == OBJECTIVE):
            raise self._error("a product with its sign, or " + ("] alone" if row else "] / 2"))
        self._at = close.end()
        return ["+ [", *lines, "] / 2"] if lines else []

    def _repeat(self, row: int) -> None:
        screened = self._screened
        screened.row_names.append(screened.row_names[row])
        screened.constants[row + 1] = screened.constants.get(row, 0)
        own = takewhile(lambda product: product[0] == row, reversed(screened.products))
        screened.products += [(row + 1, *product[1:]) for product in own]

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self._text, self._at):
            self._at = match.end()
        return match

    def _line_here(self) -> int:
        self._take(re.compile(r"\s*+(?=\S)"))
        self._line += self._text.count("\n", self._counted, self._at)
        self._counted = self._at
        return self._line

    def _error(self, expected: str) -> InputError:
        line = self._line_here()
        rest = self._text[self._at : self._at + 200].partition("\n")[0]
        if "->" in rest:
            return unsupported(line, "indicator constraints")
        return at_line(line, f"expected {expected}, got {shown(rest) if rest else 'nothing'}")


def _comparison(symbol: str) -> str:
    return "<=" if "<" in symbol else ">=" if ">" in symbol else "="


def _limit(text: str) -> str:
    bare = re.sub(SIGN, "", text, count=1)
    return f"{(-1) ** text.removesuffix(bare).count('-') * float(bare):+}"
