"""`permopt balance`: puts blades in the slots of a rotor."""

import argparse

from .common import Subparsers
from .job_command import add_job_options, run_job
from .table_options import add_table_options

EXAMPLES = """\
examples:
  permopt balance blades.csv
  permopt balance blades.csv --tolerance 0.1 --out plan.xlsx --plot rotor.pdf
  permopt balance blades.xlsx --disk 3.2 140 --lock B07 --max-moves 4
  permopt balance blades.csv --spare S1,S2 --remove B05
  permopt balance fan.csv --column moment --angles 0,68,145,212,291
"""


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "balance",
        help="arrange blades on a rotor for the least unbalance",
        description="Arranges blades on a rotor for the least unbalance.",
        epilog=EXAMPLES,
    )
    parser.add_argument("file", metavar="FILE", help="a table with one blade a row, in slot order")
    add = parser.add_argument_group("how much to move").add_argument
    add(
        "--tolerance", type=float, metavar="RESIDUAL", help="move the fewest blades that reach this"
    )
    add("--max-moves", type=int, metavar="M", help="move at most this many blades")
    add = parser.add_argument_group("the rotor").add_argument
    add("--disk", nargs=2, type=float, metavar=("SIZE", "ANGLE"),
        help="the disk's own unbalance, in the blades' unit and in degrees")  # fmt: skip
    add("--angles", help="slot angles in degrees: a column, a list such as 0,100,230, or 'even'")
    add("--lock", action="append", default=[], metavar="BLADE[=SLOT]",
        help="keep a blade where it is, or put it in a slot; may be repeated")  # fmt: skip
    add("--spare", action="append", default=[], metavar="BLADE",
        help="a blade of the table that is not in the rotor, and may go in")  # fmt: skip
    add("--remove", action="append", default=[], metavar="BLADE",
        help="a damaged blade that must come out, for a spare")  # fmt: skip
    add = add_table_options(parser).add_argument
    add("--column", help="the column of masses or moments, by heading or by number from 1")
    add("--label", metavar="COLUMN", help="the column of the blades' names")
    add("--tangential", metavar="COLUMN", help="the column of tangential moments")
    add("--radius", metavar="COLUMN", help="the column of radii, by which masses are multiplied")
    add("--slots", metavar="COLUMN", help="the column of each blade's present slot")
    add("--locks", metavar="COLUMN[=WORD]", help="the column that marks the blades that stay")
    add_job_options(parser, "the blade for each slot", "the rotor before and after", reader)
    parser.set_defaults(run=run)


def reader() -> type:
    from ..applications.balancing.reading import RotorFile

    return RotorFile


def run(args: argparse.Namespace) -> int:
    from ..applications.balancing.call import balance

    return run_job(args, balance)
