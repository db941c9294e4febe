"""Looks for false answers among seeded jobs. Exits with 1 if it finds one.

    python -m benchmarks.job_campaign --count 10000
    python -m benchmarks.job_campaign --first 4711 --count 1

A seed always gives the same job. With --count 1, the job's arguments are printed.
"""

import argparse
import logging
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress

from .examination import examine


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=10_000, help="how many seeds")
    parser.add_argument("--max-faults", type=int, default=20, help="stop after this many jobs")
    parser.add_argument("--only", nargs="+", default=[], help="such modules as rotors and orders")
    args = parser.parse_args(argv)
    ends: dict[str, Counter[str]] = defaultdict(Counter)
    done = faulty = 0
    with suppress(KeyboardInterrupt):
        while done < args.count and faulty < args.max_faults:
            seed = args.first + done
            job, kind, end, faults, arguments = examine(seed, args.only)
            if end == "interrupted":
                break
            if args.count == 1:
                print(arguments)
            for fault in faults:
                print(f"FAULT at seed {seed} ({job}; {kind}): {fault}", flush=True)
            ends[job][end] += 1
            ends[f"numbers: {kind}"][end] += 1
            done, faulty = done + 1, faulty + bool(faults)
    for name, counts in sorted(ends.items(), key=lambda item: (":" in item[0], item[0])):
        print(f"{name}: {', '.join(f'{count} {end}' for end, count in counts.most_common())}")
    print(f"{faulty} of {done} jobs from seed {args.first} had faults, {time.process_time():.0f} s")
    return 1 if faulty else 0 if done == args.count else 130


if __name__ == "__main__":
    logging.getLogger("permopt").setLevel(logging.ERROR)
    sys.exit(main())
