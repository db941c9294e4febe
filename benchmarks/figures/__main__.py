"""Measures the figures of docs/benchmarks.md, and writes its tables and its picture.

    python -m benchmarks.figures [qplib qaplib ...]

Run nothing beside it. Each table is written as soon as it is measured, between the page's lines
`<!-- NAME -->` and `<!-- /NAME -->`.
"""

import argparse
import logging
import re
from collections.abc import Iterator
from pathlib import Path

from . import first_answer, libraries, shapes
from .runs import Row

PAGE = Path(__file__).parents[2] / "docs" / "benchmarks.md"
TABLES = {
    "qplib": libraries.qplib,
    "qaplib": libraries.qaplib,
    "families": shapes.against_mip_solvers,
    "reach": shapes.at_the_edge,
    "duels": shapes.duels,
    "search": libraries.search_alone,
    "certificates": shapes.certificates,
    "first-answer": first_answer.table,
}


def markdown(rows: Iterator[Row]) -> Iterator[str]:
    for number, row in enumerate(rows):
        yield f"| {' | '.join(map(str, row))} |"
        if number == 0:
            yield "|---" * len(row) + "|"


def write_table(page: Path, name: str, lines: list[str]) -> None:
    place = re.compile(rf"(?<=<!-- {name} -->\n).*?(?=<!-- /{name} -->)", re.DOTALL)
    text, count = place.subn(lambda _: "\n" + "\n".join(lines) + "\n\n", page.read_text("utf-8"))
    if count != 1:
        raise SystemExit(f"{page} has no place for the table {name}")
    page.write_text(text, "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"of {', '.join(TABLES)}")
    names = parser.parse_args().tables or list(TABLES)
    for name in sorted(set(names) - set(TABLES)):
        parser.error(f"no such table: {name}")
    logging.getLogger("permopt").setLevel(logging.ERROR)
    for name in names:
        lines = []
        for line in markdown(TABLES[name]()):
            print(line, flush=True)
            lines.append(line)
        write_table(PAGE, name, lines)


if __name__ == "__main__":
    main()
