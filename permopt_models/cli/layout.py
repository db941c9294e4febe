"""`permopt layout`: places items on sites."""

import argparse
import inspect

from .common import Subparsers, solve_options
from .flow_tables import add_table_flags, explain, table_options
from .job_command import add_answer_options, check_outputs, deliver
from .table_options import add_explain_option

EXAMPLES = """\
examples:
  permopt layout --flow trips.csv --distance bays.csv --plot plan.png --out plan.xlsx
  permopt layout --flow trips.csv --grid 3x4
  permopt layout --flow gates.csv --distance couplings.csv --hops
  permopt layout --flow bigrams.csv --distance comfort.csv --maximize
  permopt layout --flow trips.csv --distance bays.csv --current now.csv --max-moves 4
"""


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "layout",
        help="place items on sites, so that large flows have short ways",
        description="Gives each item a site, for the least sum of flow times distance.",
        epilog=EXAMPLES,
    )
    add = add_table_flags(parser, "the tables (CSV, TSV or xlsx)", needs_flow=True).add_argument
    add("--grid", metavar="RxC", help="in place of --distance, the cells of a grid, such as 3x4")
    add("--hops", action=argparse.BooleanOptionalAction,
        help="--distance links neighbours, and each link is one step")  # fmt: skip
    add("--maximize", action="store_true", help="find the largest sum")
    add_explain_option(parser.add_argument, explain)
    add_answer_options(parser, "the site of each item", "the items on their sites")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from ..applications.placing.call import layout

    check_outputs(args, args.flow, args.distance, args.current, args.checkpoint)
    options = table_options(args) | {"current": args.current, "max_moves": args.max_moves}
    call = inspect.unwrap(layout)  # so that messages name flags
    with solve_options(args) as solving:
        answer = call(args.flow, args.distance, **options | solving)
    return deliver(args, answer)
