"""Prints a Markdown table: of what parts of the solver earn, or of this checkout against another.

    python -m benchmarks.ablation ['search/*' ...]
    python -m benchmarks.ablation --against ../old/.venv/bin/python [--quick] ['qaplib/*' ...]

Runs take one thread and are timed by the CPU. A proof shows its median time over the seeds. A
search shows its mean gap, and is timed to the best value that both sides reach.
"""

import argparse
from fnmatch import fnmatch

from .checkouts import FULL, QUICK, comparison_table
from .instances import SHARED
from .switches import ablation_table, switches_named


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", default=["*"], help="of switches, or of instances")
    parser.add_argument("--against", metavar="PYTHON", help="that of the other checkout")
    parser.add_argument("--quick", action="store_true", help="compare in about two minutes")
    parser.add_argument("--only", choices=["proofs", "searches"], help="compare only these")
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    if not SHARED.is_dir():
        parser.error(f"the instances are expected in {SHARED}")
    if args.against:
        chosen = [
            case
            for case in (QUICK if args.quick else FULL)
            if any(fnmatch(case.instance, name) for name in args.names)
            and args.only in (None, "proofs" if case.prove else "searches")
        ]
        lines = comparison_table(args.against, chosen, range(args.seeds))
    else:
        chosen = switches_named(args.names)
        lines = ablation_table(chosen, range(args.seeds))
    if not chosen:
        parser.error(f"nothing is named {' or '.join(args.names)}")
    for line in lines:
        print(line, flush=True)


main()
