"""Looks for false proofs among seeded models. Exits with 1 if it finds one.

    python -m benchmarks.campaign --count 100000
    python -m benchmarks.campaign --first 4711 --count 1

A seed always gives the same model and the same trials. See docs/development.md.
"""

import argparse
import logging
import sys
import time
from collections import Counter
from collections.abc import Sequence

from . import lifted
from .examination import Report, examine

SEEDS_PER_PROGRESS_LINE = 5000


class Tally:
    def __init__(self) -> None:
        self.faults = 0
        self.families: Counter[str] = Counter()
        self.kinds: Counter[str] = Counter()
        self.outcomes: dict[str, Counter[str]] = {}
        self.at_the_limit: Counter[str] = Counter()

    def add(self, report: Report) -> None:
        self.faults += len(report.faults)
        self.families[report.family] += 1
        self.kinds[report.kind] += 1
        self.at_the_limit[report.kind] += any(
            end == "precision_limit" for _, end in report.outcomes
        )
        for trial, end in report.outcomes:
            self.outcomes.setdefault(trial, Counter())[end] += 1

    def print(self) -> None:
        print(f"models: {_listed(self.families)}")
        for trial, ends in sorted(self.outcomes.items()):
            print(f"{trial}: {_listed(ends)}")
        for kind, count in (+self.at_the_limit).most_common():
            print(f"precision_limit: {count} of {self.kinds[kind]} ({kind})")


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=10_000, help="how many seeds")
    parser.add_argument("--max-faults", type=int, default=20, help="stop after this many")
    parser.add_argument("--lifted", action="store_true", help="always force the bound on binaries")
    args = parser.parse_args(argv)
    if args.lifted:
        lifted.SHARE_OF_TRIALS = 1.0
    if args.first < 0 or min(args.count, args.max_faults) < 1:
        parser.error("--count and --max-faults must be positive, and --first not negative")
    tally, seed, end = Tally(), args.first, args.first + args.count
    started = time.perf_counter()
    try:
        while seed < end and tally.faults < args.max_faults:
            report = examine(seed)
            for fault in report.faults:
                print(f"FAULT at seed {seed} ({report.family}; {report.kind}). {fault}", flush=True)
            tally.add(report)
            seed += 1
            if seed % SEEDS_PER_PROGRESS_LINE == 0:
                print(f"before seed {seed}: {tally.faults} faults", file=sys.stderr)
    except KeyboardInterrupt:
        pass
    tally.print()
    seconds = f"{time.perf_counter() - started:.0f} s ({time.process_time():.0f} s of CPU)"
    print(f"{tally.faults} faults in {seed - args.first} models from seed {args.first}, {seconds}")
    if seed < end:
        print(f"To go on: --first {seed} --count {end - seed}")
    return 1 if tally.faults else 0 if seed == end else 130


def _listed(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {name}" for name, count in counts.most_common())


if __name__ == "__main__":
    logging.getLogger("permopt").setLevel(logging.ERROR)
    sys.exit(main())
