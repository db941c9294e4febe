"""`permopt rank`: the order with the fewest upsets."""

import argparse

from .common import Subparsers
from .job_command import add_job_options, run_job
from .table_options import add_table_options

EXAMPLES = """\
examples:
  permopt rank league.csv --out ranking.xlsx --plot ranking.png
  permopt rank games.csv --winner home --loser away --scores home_goals,away_goals
  permopt rank ballots.csv --unlisted last
"""


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "rank",
        help="rank items for the fewest upsets, from results or ballots",
        description="Ranks items so that the wins of lower over higher ones total least.\n"
        "For ballots, this is the Kemeny ranking.",
        epilog=EXAMPLES,
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="results, a square table of wins, or ballots")
    add("--unweighted", action="store_true", help="count each result once, whatever its margin")
    add("--unlisted", choices=("last", "unknown"), help="what a ballot says of items it leaves out")
    add = add_table_options(parser).add_argument
    add("--layout", choices=("results", "matrix", "ballots", "ranks", "judges"),
        help="what the file is; ranks has a voter a row, judges one a column")  # fmt: skip
    add("--winner", metavar="COLUMN", help="the winners, or with --scores the first side")
    add("--loser", metavar="COLUMN", help="the losers, or with --scores the second side")
    add("--margin", metavar="COLUMN", help="by how much each result was won")
    add("--scores", metavar="A,B", help="the columns of the two sides' scores")
    add("--count", metavar="COLUMN", help="how many voters cast each ballot")
    add_job_options(parser, "the ranking", "who beat whom, before and after", reader)
    parser.set_defaults(run=run)


def reader() -> type:
    from ..applications.ranking.reading import RankingFile

    return RankingFile


def run(args: argparse.Namespace) -> int:
    from ..applications.ranking.call import rank

    return run_job(args, rank)
