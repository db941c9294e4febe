"""The trial that every model gets: a solve with a certificate, which the checker must accept."""

import math
import tempfile
from pathlib import Path

from numpy.random import Generator

from permopt_models import Status
from permopt_validators import check_certificate

from .chance import weighted
from .judge import Judge, require
from .trials import GAPS, SECONDS, solved

# A check takes up to a hundred times as long as its solve.
SHARES_OF_THE_TIME = {0.05: 9, 0.002: 1}


def certified(rng: Generator, judge: Judge) -> str:
    gap = weighted(rng, {0.0: 4 * len(GAPS)} | dict.fromkeys(GAPS, 1))
    options = {"gap": gap, "time_limit": SECONDS * weighted(rng, SHARES_OF_THE_TIME)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.cert")
        result = solved(
            rng, judge, certificate=path, threads=weighted(rng, {1: 3, 2: 1}), **options
        )
        ended, found = judge.result(result, gap), check_certificate(judge.shown.model, path)
    is_proof = result.status in (Status.OPTIMAL, Status.INFEASIBLE)
    if not is_proof and math.isinf(result.bound):
        require(not found, f"no bound, but {found}")
        return ended
    require(found, f"{ended}, but the certificate is {found}")
    require(found.proven == (result.status if is_proof else "bound"), f"{ended}, but {found}")
    if judge.ranks and found.bound is not None:  # the checker is on trial too, with no tolerance
        excess = judge.shown.model.sign * (found.bound - judge.optimum)
        require(excess <= 0, f"{found}, but a point is worth {judge.optimum}")
    return ended
