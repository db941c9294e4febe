"""Reads LP, MPS or QPLIB files with their variables and rows renamed and shuffled.

    python -m benchmarks.shuffled_files ../shared/data/qplib/QPLIB_* --time-limit 2

Each file must give the same reading every time, and the same optimum where that is proven in time.
"""

import argparse
import logging
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from permopt_models import solve
from permopt_models.algebraic.file_models import model_of
from permopt_models.algebraic.program import Products
from permopt_models.formats.files import program_format
from permopt_models.formats.programs.files import read_program
from permopt_validators.instance import describe


def shuffled(program, seed):
    rng = np.random.default_rng(seed)
    columns = rng.permutation(len(program.columns))
    rows = np.append(0, 1 + rng.permutation(len(program.lb) - 1))
    order = rng.permutation(len(program.products.row))
    row, first, second, factor = (part[order] for part in program.products)
    new_column, new_row = np.argsort(columns), np.argsort(rows)
    return replace(
        program,
        columns=[replace(program.columns[j], name=f"z{k}") for k, j in enumerate(columns)],
        row_names=[f"r{k}" for k in range(len(rows))],
        A=program.A[rows][:, columns],
        products=Products(new_row[row], new_column[second], new_column[first], factor),
        **{name: getattr(program, name)[rows] for name in ("constants", "lb", "ub")},
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--shufflings", type=int, default=5)
    parser.add_argument("--time-limit", type=float, default=2)
    args, differing = parser.parse_args(), 0
    logging.getLogger("permopt").setLevel(logging.ERROR)
    for path in args.files:
        program = read_program(path, program_format(path))
        programs = [program, *(shuffled(program, seed) for seed in range(args.shufflings))]
        models, optima = list(map(model_of, programs)), []
        for model in models if args.time_limit else ():
            result = solve(model, threads=1, time_limit=args.time_limit * (10 if optima else 1))
            if result.status != "optimal":
                break
            optima.append(f"{result.objective:.10g}")
        readings, data = set(map(repr, models)), {describe(each, "").digest for each in models}
        differing += len(readings) > 1 or len(set(optima)) > 1
        same = "the very same data" if len(data) == 1 else f"{len(data)} orders of the data"
        print(
            path.name, *readings, same, f"{len(optima)} proofs", *set(optima), sep="; ", flush=True
        )
    return bool(differing)


if __name__ == "__main__":
    sys.exit(main())
