"""`permopt seriate`: orders items so that similar ones are near each other."""

import argparse

from .common import Subparsers
from .job_command import add_job_options, run_job
from .table_options import add_metric_option, add_table_options

EXAMPLES = """\
examples:
  permopt seriate similarity.csv --out order.csv --plot matrix.png
  permopt seriate links.tsv --column calls --time-limit 60
  permopt seriate graves_by_types.xlsx --out ordered.xlsx
  permopt seriate can_24.mtx --unweighted --cost linear
"""


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "seriate",
        help="order items so that similar ones are near each other",
        description="Orders items for the least 2-SUM: the sum over pairs of their similarity\n"
        "times the square of how far apart they are placed. A rectangular table has its\n"
        "rows and its columns ordered.",
        epilog=EXAMPLES,
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="a square or rectangular table, an edge list, or a .mtx")
    add("--cost", choices=("squared", "linear"), default="squared",
        help="how a pair's cost grows with how far apart it is (default: squared)")  # fmt: skip
    add("--absolute", action="store_true", help="drop the values' signs, as for correlations")
    add("--unweighted", action="store_true", help="count each link as 1, whatever its weight")
    add = add_table_options(parser).add_argument
    add(
        "--layout",
        choices=("matrix", "edges", "table", "points"),
        help="what the file is, if unclear",
    )
    add("--values", choices=("distances", "similarities"), help="what the pairs' numbers are")
    add("--column", help="an edge list's column of weights, by heading or by number from 1")
    add("--columns", metavar="A,B,...", help="a rectangular table's columns (default: all numbers)")
    add("--label", metavar="COLUMN", help="the column of its rows' names")
    add("--standardize", action="store_true", help="give each of its columns the same spread")
    add_metric_option(add)
    add_job_options(parser, "the items in their new order", "the matrix before and after", reader)
    parser.set_defaults(run=run)


def reader() -> type:
    from ..applications.seriation.reading import SeriationFile

    return SeriationFile


def run(args: argparse.Namespace) -> int:
    from ..applications.seriation.call import seriate

    return run_job(args, seriate)
