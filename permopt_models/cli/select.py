"""`permopt select`: chooses K items that are diverse, evenly spread, or dense."""

import argparse

from .common import Subparsers
from .job_command import add_job_options, run_job
from .table_options import add_metric_option, add_table_options

EXAMPLES = """\
examples:
  permopt select sites.csv --k 6 --plot sites.png
  permopt select sites.csv --k 6 --cost price --budget 250 --out chosen.csv
  permopt select sites.csv --k 6 --goal spread --include Ash --exclude Elm,Oak
  permopt select sites.csv --k 6 --quota region --quota kind=rare:1-2
  permopt select correlations.csv --k 5 --goal diverse --absolute
  permopt select distances.xlsx --k 4 --goal densest
  permopt select links.csv --k 10 --costs fees.csv --budget 80
"""


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "select",
        help="choose K items that are diverse, evenly spread, or dense",
        description="Chooses K items that are farthest apart, evenly spread or closely linked.",
        epilog=EXAMPLES,
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="points, a square table, an edge list, or a .mtx")
    add("--k", type=int, required=True, help="how many items to choose")
    add("--goal", choices=("diverse", "densest", "spread"),
        help="spread keeps the nearest pair farthest apart; "
        "default: diverse for points and distances, densest for a graph")  # fmt: skip
    for flag, where in (("--include", "in"), ("--exclude", "out")):
        add(flag, action="append", default=[], metavar="A,B,...",
            help=f"items that must be {where}, or a column that marks them")  # fmt: skip
    add("--absolute", action="store_true", help="drop the values' signs, as for correlations")
    add = parser.add_argument_group("quotas").add_argument
    add("--quota", action="append", metavar="COLUMN[=CLASS:N]",
        help="take each class in proportion; or N, or MIN-MAX, of one. Repeatable")  # fmt: skip
    add(
        "--classes", metavar="FILE", help="a table of names and classes, if FILE has no such column"
    )
    add = parser.add_argument_group("a budget").add_argument
    add("--budget", type=float, help="the most that the chosen items may cost together")
    add("--cost", metavar="COLUMN", help="the column of costs (default: one headed cost or price)")
    add("--costs", metavar="FILE", help="a table of names and costs, if FILE has no such column")
    add = add_table_options(parser).add_argument
    add("--layout", choices=("points", "matrix", "edges"), help="what the table is, if unclear")
    add("--values", choices=("distances", "similarities"), help="what the pairs' numbers are")
    add("--column", help="an edge list's column of weights, by heading or by number from 1")
    add("--columns", metavar="A,B,...", help="the points' coordinates (default: every measure)")
    add("--label", metavar="COLUMN", help="the column of the points' names")
    add("--standardize", action="store_true", help="give each coordinate the same spread")
    add_metric_option(add)
    add_job_options(parser, "the chosen items", "the chosen items among the others", reader)
    parser.set_defaults(run=run)


def reader() -> type:
    from ..applications.selection.reading import SelectionFile

    return SelectionFile


def run(args: argparse.Namespace) -> int:
    from ..applications.selection.call import select

    return run_job(args, select, args.costs, args.classes)
