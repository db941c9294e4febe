"""`permopt group`: splits items into teams, tables or batches."""

import argparse

from .common import Subparsers
from .job_command import add_job_options, run_job
from .table_options import add_table_options

EXAMPLES = """\
examples:
  permopt group players.csv --groups 2
  permopt group class.xlsx --size 4 --balance grade --mix gender,school --apart Ann,Bo
  permopt group guests.csv --sizes 8,8,10 --mix side --together family --out tables.xlsx
  permopt group class.xlsx --size 4 --balance grade --wishes friends --priority wishes
  permopt group year.csv --size 5 --within tutorial --not-alone gender=F --earlier week1.csv
  permopt group likes.csv --size 6 --plot tables.png
"""


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "group",
        help="split items into balanced teams, mixed tables or batches",
        description="Splits items into groups. From a table with one item a row, it balances\n"
        "columns of numbers and mixes the classes of others. From a square table or an\n"
        "edge list, it puts items that like each other together.",
        epilog=EXAMPLES,
    )
    parser.add_argument("file", metavar="FILE", help="one item a row, a square table, or edges")
    add = parser.add_argument_group("the groups").add_argument
    add("--groups", type=int, metavar="G", help="so many, as equal in size as can be")
    add("--size", type=int, metavar="S", help="as few as hold at most so many each")
    add("--sizes", metavar="A,B,...", help="the size of each")
    add("--leave-out", action="store_true", help="fill the groups, and leave the other items out")
    add("--within", action="append", metavar="COLUMN", help="group each of its classes by itself")
    add = parser.add_argument_group("the goals").add_argument
    add("--balance", action="append", metavar="COLS",
        help="even out these columns' totals (default: all columns of numbers)")  # fmt: skip
    add("--equal-spread", action="append", metavar="COLS",
        help="even out these columns' deviations, as well as their averages")  # fmt: skip
    add("--mix", action="append", metavar="COLS", help="spread these columns' classes evenly")
    add("--totals", action="store_true",
        help="give groups of unequal size equal totals, and not equal averages")  # fmt: skip
    for flag, how in (("--wishes", "be with"), ("--avoids", "avoid")):
        add(flag, action="append", metavar="COLS", help=f"these name whom each would like to {how}")
    add("--priority", action="append", metavar="GOALS",
        help="rank the goals, as in wishes,balance (default: their sum)")  # fmt: skip
    add = parser.add_argument_group("the rules").add_argument
    add("--apart", action="append", metavar="A,B",
        help="these items share no group; or a column of marks or names. Repeatable")  # fmt: skip
    add("--together", action="append", metavar="A,B",
        help="these items share a group; or a column of marks or names. Repeatable")  # fmt: skip
    add("--not-alone", action="append", metavar="COLUMN[=CLASS]",
        help="no group has just one item of this class, or of any. Repeatable")  # fmt: skip
    add("--earlier", action="append", metavar="FILE",
        help="partners in this table, as of --out, do not meet again. Repeatable")  # fmt: skip
    add = add_table_options(parser).add_argument
    add("--layout", choices=("points", "matrix", "edges"),
        help="what the file is, if unclear; points has one item a row")  # fmt: skip
    add("--label", metavar="COLUMN", help="the column of the items' names")
    add("--values", choices=("distances", "similarities"), help="what the pairs' numbers are")
    add("--column", help="an edge list's column of weights, by heading or by number from 1")
    add_job_options(parser, "each item's group", "the groups", reader)
    parser.set_defaults(run=run)


def reader() -> type:
    from ..applications.grouping.reading import GroupingFile

    return GroupingFile


def run(args: argparse.Namespace) -> int:
    from ..applications.grouping.call import group

    return run_job(args, group, *args.earlier or ())
