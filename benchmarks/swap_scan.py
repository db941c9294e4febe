"""Measures how many swaps a second the tabu search scores on one core.

    python benchmarks/swap_scan.py [--n 256] [--family dense]

The time is that of whole tabu steps, so it includes choosing and applying each move. Only pairs of
unequal values are counted, each once a step; padding lanes are not.
"""

import argparse
import math
import re
import statistics
import time
from collections import Counter

import numba
import numpy as np

from permopt_models.formats.families import generate
from permopt_models.transposition.ordering.problem import ordering_problem
from permopt_models.transposition.ordering.search.scan import best_swap, empty_copies, pair_count
from permopt_models.transposition.ordering.search.strategies import search_plan, warm_up
from permopt_models.transposition.ordering.search.tabu import TabuSearch

# With two values the scan skips pairs by a bound, so counting them would flatter it.
FAMILIES = ("dense", "constrained", "tight", "multiset")
SWAPS_PER_REPEAT, REPEATS = 5e8, 5
# Packed single-precision arithmetic on x86, and on ARM.
VECTOR_INSTRUCTION = re.compile(
    r"^\s+(v?(?:add|sub|mul|max|cmp\w*|fn?m\w+)ps)\s.*%([xyz]mm)|^\s+(f\w+)\s.*\.(4s)", re.MULTILINE
)


def swaps_per_second(tabu: TabuSearch) -> float:
    pairs = pair_count(tabu.context.data.slots)
    steps = min(math.ceil(SWAPS_PER_REPEAT / pairs), 200_000)
    run = tabu.run(tabu.context.random_vector(), steps, tenure=10)
    began = time.process_time()
    list(run)
    return steps * pairs / (time.process_time() - began)


def vector_instructions(tabu: TabuSearch) -> Counter[str]:
    """Compiles the scan anew, as code loaded from the cache cannot be inspected."""
    data = tabu.context.data
    copies = empty_copies(data.slots, len(tabu.walk.rows.lower))
    arguments = data, tabu.walk, copies, np.zeros((1, 1), np.int64), 0
    signature = tuple(map(numba.typeof, arguments))
    best_swap.compile(signature)
    found = VECTOR_INSTRUCTION.findall(best_swap.inspect_asm(signature))
    return Counter(" ".join(filter(None, groups)) for groups in found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--n", type=int, default=256)
    parser.add_argument("--family", choices=FAMILIES, default="dense")
    args = parser.parse_args()
    if args.n < 3:
        parser.error("--n: expected at least 3")

    warm_up()
    problem = ordering_problem(generate(args.family, args.n))
    context = search_plan(problem).new_context(np.random.default_rng(0))
    context.allowance = math.inf
    tabu = TabuSearch(context)
    rates = [swaps_per_second(tabu) for _ in range(REPEATS)]
    print(f"{args.family}, n = {args.n}, {len(problem.rows.G)} rows")
    print(
        f"swaps scored per CPU second: {statistics.median(rates):.3g} "
        f"(median of {REPEATS}, from {min(rates):.3g} to {max(rates):.3g})"
    )
    print("vector instructions in the scan:")
    for instruction, count in vector_instructions(tabu).most_common() or [("none", 0)]:
        print(f"  {count:3} {instruction}")


if __name__ == "__main__":
    main()
