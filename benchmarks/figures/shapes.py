"""The tables on generated models."""

import math
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from permopt_models import solve
from permopt_validators import check_certificate

from ..ablation.instances import load
from ..certificates import timed
from ..duel_models import make
from ..duels import ENTRANTS, USUAL
from .runs import THREADS, Row, median_of_three, seconds_to_prove, shown

# Sizes at which the best MIP solver needs about a second.
SMALL = "dense:10 constrained:10 tight:10 multiset:14 seriation:9 balancing:8 selection:25"
LARGE = (
    "dense:80 seriation:48 selection:180 constrained:72 tight:38 multiset:120 correlation:70 "
    "regression:60"
)
UNTUNED_SEEDS = (100, 101, 102)
CERTIFIED = "dense:48 multiset:72 qaplib/nug14.dat precedence:25"
SMALL_SECONDS, DUEL_SECONDS, LARGE_SECONDS = 3.0, 10.0, 30.0


def against_mip_solvers() -> Iterator[Row]:
    methods = "transposition", "highs", "cpsat", "scip"
    yield "Model", "permopt", "HiGHS", "CP-SAT", "SCIP"
    for name in SMALL.split():
        proofs = [partial(seconds_to_prove, name, SMALL_SECONDS, method=m) for m in methods]
        yield f"`{name}`", *(shown(median_of_three(proof)) for proof in proofs)


def at_the_edge() -> Iterator[Row]:
    yield "Model", "Proof"
    for name in LARGE.split():
        proof = partial(seconds_to_prove, name, LARGE_SECONDS)
        yield f"`{name}`", shown(median_of_three(proof, UNTUNED_SEEDS))


def duels() -> Iterator[Row]:
    entrants = "transposition", "auto", "hand-highs", "hand-cpsat"
    yield "Model", "`transposition`", "`auto`", "HiGHS", "CP-SAT"
    for name in USUAL.split():
        solve(_duel(name, 0)[0], time_limit=0)  # loads the kernels
        proofs = [partial(_seconds_in_a_duel, name, entrant) for entrant in entrants]
        yield f"`{name}`", *(shown(median_of_three(proof)) for proof in proofs)


def certificates() -> Iterator[Row]:
    yield "Model", "Solve", "With a certificate", "Check", "File, MB"
    for name in CERTIFIED.split():
        model = load(name, 0)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "proof.cert")
            seconds = [solve(model, threads=1, certificate=to).seconds for to in (None, path)]
            found, checking = timed(partial(check_certificate, model, path))
            if found.proven != "optimal":
                raise SystemExit(f"{name}: {found}")
            size = f"{path.stat().st_size / 1e6:.2g}"
        yield f"`{Path(name).stem}`", *map(shown, [*seconds, checking]), size


def _duel(name: str, seed: int) -> tuple:
    shape, n = name.split(":")
    return make(shape, int(n), seed)


def _seconds_in_a_duel(name: str, entrant: str, seed: int) -> float:
    # CP-SAT keeps the eight workers of its whole portfolio.
    threads = None if entrant == "hand-cpsat" else THREADS
    outcome = ENTRANTS[entrant](_duel(name, seed), DUEL_SECONDS, threads)
    return outcome.seconds if outcome.proven else math.inf
