"""Looks for false statuses, bounds and objectives in what the Pyomo plugin reports.

python -m benchmarks.pyomo_campaign --count 30000
python -m benchmarks.pyomo_campaign --put-back decimal     (stops at the first fault)
python -m benchmarks.pyomo_campaign --show 17              (prints that seed's model)
"""

import argparse
import gc
import logging
import re
import sys
import time
from collections import Counter
from contextlib import nullcontext

from .old_faults import OLD_FAULTS
from .trial import run_trial, written

REPORT_EVERY = 500


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--first", type=int, default=0, metavar="SEED")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--method", help="of solve (default: enumerate or transposition)")
    parser.add_argument("--put-back", choices=OLD_FAULTS)
    parser.add_argument("--show", type=int, metavar="SEED")
    args = parser.parse_args()
    if args.show is not None:
        written(args.show)[0].model.pprint()
        print(outcome := run_trial(args.show, args.method))
        return bool(outcome.fault)
    logging.getLogger("permopt").setLevel(logging.ERROR)
    gc.freeze()  # or each collection would visit all that Pyomo and SciPy have imported
    statuses, refusals, faults = Counter(), Counter(), 0
    with OLD_FAULTS[args.put_back]() if args.put_back else nullcontext():
        for done, seed in enumerate(range(args.first, args.first + args.count), 1):
            outcome = run_trial(seed, args.method)
            statuses[outcome.status] += 1
            refusals.update(re.findall(r"^(?:.*lp: )?[^:]+: (.{,70})", outcome.message))
            if outcome.fault:
                faults += 1
                print(f"seed {seed} ({', '.join(outcome.styles)}): {outcome.fault}", flush=True)
            is_last = done == args.count or (faults and args.put_back)
            if is_last or done % REPORT_EVERY == 0:
                tally = ", ".join(f"{count} {status}" for status, count in statuses.most_common())
                print(
                    f"{done} models, {faults} faults, {time.process_time():.0f} s: {tally}",
                    flush=True,
                )
            if is_last:
                break
    for reason, count in refusals.most_common(5):
        print(f"refused {count}: {reason}")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
