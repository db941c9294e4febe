"""python -m benchmarks.table_campaign --count 10000: so many tables, in words and in nonsense."""

import argparse
import sys
import tempfile
from collections import Counter
from pathlib import Path

from .outcome import ASKED, RIGHT, outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--explain", action="store_true", help="try the commands of --explain too")
    parser.add_argument("--stops", action="store_true", help="list the stops at natural headings")
    parser.add_argument("--keep", type=Path, help="a folder for the tables that are listed")
    args = parser.parse_args()
    tallies = {"natural": Counter[str](), "nonsense": Counter[str]()}
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(args.first, args.first + args.count):
            for words, tally in tallies.items():
                ended = outcome(seed, words == "nonsense", Path(folder), args.explain)
                tally[ended.verdict] += 1
                accepted = (RIGHT,) if args.stops and words == "natural" else (RIGHT, ASKED)
                if ended.verdict not in accepted:
                    detail = ended.detail.replace(f"{folder}/", "")
                    print(f"{ended.verdict}: {seed} {words} {ended.kind} {ended.argv[0]}: {detail}")
                    if args.keep:
                        file = Path(ended.argv[1])
                        (args.keep / f"{seed}-{words}{file.suffix}").write_bytes(file.read_bytes())
    for words, tally in tallies.items():
        print(f"{words}: {dict(tally.most_common())}")
    return int(any(tally.keys() - {RIGHT, ASKED} for tally in tallies.values()))


sys.exit(main())
