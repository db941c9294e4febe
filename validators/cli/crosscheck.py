"""`permopt crosscheck`: several methods on the same models, and a verdict for each model."""

import argparse
from pathlib import Path

from permopt_models.cli.common import ExitCode, Subparsers, check_output, dask_client, print_json

from . import arguments

EXAMPLES = """\
examples:
  permopt crosscheck model.json
  permopt crosscheck model.lp         (a linear file also goes to HiGHS as it is written)
  permopt crosscheck instances/ --methods transposition cpsat --csv checked.csv
  permopt crosscheck --family tight multiset --sizes 5-7 --seeds 0-9
  permopt crosscheck --family dense:48 --methods transposition --certify

verdicts:
  agree       two or more methods prove the same
  consistent  nothing contradicts, but there is no second proof
  disagree    an answer is wrong: the model is saved for replay, and the exit code is 1
"""


def register(subparsers: Subparsers) -> None:
    summary = "solve with several methods, and compare their answers"
    parser = subparsers.add_parser("crosscheck", help=summary, description=summary, epilog=EXAMPLES)
    arguments.add_instances(parser)
    arguments.add_running(parser, "transposition, highs, cpsat, and enumerate if small", 60)
    add = parser.add_argument
    add("--certify", action="store_true",
        help="also write a certificate and check it, which counts as a proof")  # fmt: skip
    add("--csv", type=Path, metavar="FILE", help="also write the results as CSV")
    add("--save", type=Path, default=Path("permopt-disagreements"), metavar="FOLDER",
        help="for models that show a disagreement (default: %(default)s)")  # fmt: skip
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> ExitCode:
    from permopt_models.text.files import write_atomically

    from ..crosscheck import compare, methods_for
    from ..progress import Progress
    from ..run_table import run_csv, run_table
    from . import outcome

    chosen, sources = arguments.methods_of(args), arguments.sources_of(args)
    if args.csv is not None:
        check_output("--csv", args.csv, *(path for source in sources for path in source.files))
    methods = {each.instance.name: methods_for(each, chosen, args.certify) for each in sources}
    total = sum(len(source.keys(methods[source.instance.name])) for source in sources)
    with dask_client(args.scheduler) as client:
        settings = arguments.settings_of(args, client)
        comparisons = compare(sources, methods, settings, client, Progress(total))
    records = [record for comparison in comparisons for record in comparison.records()]
    outcome.save_disagreements(sources, comparisons, settings, args.save)
    if args.json:
        instances = [comparison.to_dict() for comparison in comparisons]
        print_json({"verdicts": outcome.verdict_counts(comparisons), "instances": instances})
    else:
        print(run_table(records, skip=("best at s", "MB")), end="\n\n")
        outcome.print_verdicts(comparisons)
    if args.csv is not None:
        write_atomically(args.csv, run_csv(records))
    return outcome.exit_code(comparisons)
