"""The options of every command that reads a table."""

import argparse
from collections.abc import Callable

HEADER_CHOICES = {None: None, "yes": True, "no": False}


def add_table_options(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    """Returns their group, for a command's own options."""
    group = parser.add_argument_group("reading the table")
    add = group.add_argument
    add("--sheet", metavar="NAME", help="the sheet to read, if a workbook has several")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, if the file leaves doubt")
    add("--header", choices=("yes", "no"), help="whether the table has one, if that is unclear")
    add("--ignore", action="append", default=[], metavar="COLUMNS", help="leave these columns out")
    add(
        "--rows", metavar="A-B,C", help="the lines that hold the items, if not all below the header"
    )
    return group


def add_explain_option(add: Callable[..., object], explain: Callable[..., int]) -> None:
    add("--explain", dest="run", action="store_const", const=explain,
        help="only show how the table is read, and the command that says so")  # fmt: skip


def add_metric_option(add: Callable[..., object]) -> None:
    add("--metric", choices=("euclidean", "rectilinear", "manhattan", "chebyshev", "great-circle"),
        help="how distances follow from coordinates (default: euclidean)")  # fmt: skip
