"""`quadratic_assignment`, called as SciPy's is."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import OptimizeResult, OptimizeWarning

from ..errors import InputError
from ..models import arrays
from ..models.arrays import Ints
from ..models.assignment_model import AssignmentModel
from ..solve import solve
from .common.assignment_recount import recount_assignment
from .common.last_check import checked
from .common.pair_digits import with_rounding_of_products

METHODS = ("transposition", "faq", "2opt")
OPTIONS = ("maximize", "partial_match", "partial_guess", "rng", "time_limit", "threads", "prove")
# They steer SciPy's FAQ method and do not change the problem, so they are taken and not used.
FAQ_TUNING = ("P0", "shuffle_input", "maxiter", "tol")
MOST_POINTS_PROVEN_UNASKED = math.factorial(10)


def quadratic_assignment(
    A: Any,
    B: Any,
    method: str = "transposition",
    options: Mapping[str, Any] | None = None,
) -> Any:
    """Minimize the sum of `A[i, j] * B[p[i], p[j]]` over permutations p.

    Parameters
    ----------
    A, B
        Square matrices, dense or sparse. If their sizes differ, each index of the smaller is
        matched with one of the larger, and the others count for nothing.
    method
        SciPy's "faq" and "2opt" are accepted, and run the transposition method too.
    options
        `maximize`, `partial_match`, `partial_guess` and `rng` as in SciPy; `time_limit`, `prove`
        and `threads` as in `solve`. By default one thread searches until it has long stopped
        improving, so a call repeats for the same `rng`. Unknown options get a warning.

    Returns
    -------
    OptimizeResult
        `col_ind` is p and `fun` its objective. `status` and `bound` are as in a `Result`, and
        `nit` is its `nodes`. `row_ind` lists the indices of A that `col_ind` matches: all of them,
        unless B is the smaller.
    """
    if not isinstance(method, str) or method.lower() not in METHODS:
        raise InputError(f"method: expected one of {', '.join(METHODS)}; got {method!r}")
    options = _checked_options(options)
    flow, distance = _square("A", A), _square("B", B)
    shape = items, targets = flow.shape[0], distance.shape[0]
    fixed, guess = (_pairs(name, options, shape) for name in ("partial_match", "partial_guess"))
    if not items or not targets:
        return _answer(np.arange(0), 0, fun=0, nit=0, status="optimal", bound=0)
    sites = max(shape)
    start = _completed(fixed, guess, items, sites)
    sense = "max" if options.get("maximize") else "min"
    model = AssignmentModel(flow, _padded(distance, sites), fixed=fixed, sense=sense)
    model = with_rounding_of_products(model, arrays.entries_of(flow))
    is_small = math.perm(sites - len(fixed), min(shape) - len(fixed)) <= MOST_POINTS_PROVEN_UNASKED
    result = solve(
        model,
        time_limit=options.get("time_limit"),
        threads=options.get("threads", 1),
        seed=_seed(options.get("rng")),
        prove=options.get("prove", is_small),
        start=start,
    )
    found = result.permutation
    assert found is not None  # the start is a solution
    rules = {"partial_match is kept": all(found[item] == site for item, site in fixed.items())}
    recount = recount_assignment(flow, distance, found, rules)
    result = checked(result, recount, model.sign, model.tolerance)
    return _answer(
        found,
        targets,
        fun=result.objective,
        nit=result.nodes,
        status=result.status,
        bound=result.bound,
    )


def _answer(sites: Ints, targets: int, **fields: Any) -> Any:
    matched = np.flatnonzero(sites < targets)
    answer: Any = OptimizeResult()
    answer.update(fields, row_ind=matched, col_ind=sites[matched])
    return answer


def _checked_options(options: Any) -> Mapping[str, Any]:
    if not isinstance(options, Mapping | None):
        raise InputError(f"options: expected a dict, got {options!r}")
    if unknown := [str(name) for name in options or {} if name not in OPTIONS + FAQ_TUNING]:
        message = f"Unknown solver options: {', '.join(unknown)}. Known are {', '.join(OPTIONS)}"
        warnings.warn(message, OptimizeWarning, stacklevel=3)
    return options or {}


def _square(name: str, data: Any) -> Any:
    """A sparse matrix stays sparse."""
    matrix: Any = data if sparse.issparse(data) else np.atleast_2d(arrays.real_array(name, data))
    if matrix.shape != (matrix.shape[0],) * 2:
        raise InputError(f"{name}: expected a square matrix, got shape {matrix.shape}")
    return arrays.square_matrix(name, matrix, matrix.shape[0])


def _padded(matrix: Any, size: int) -> Any:
    """With nodes added that have no edges."""
    if isinstance(matrix, np.ndarray):
        return np.pad(matrix, (0, size - len(matrix)))
    entries = matrix.tocoo()
    return sparse.csr_array((entries.data, entries.coords), shape=(size, size))


def _pairs(name: str, options: Mapping[str, Any], shape: tuple[int, int]) -> dict[int, int]:
    given = options.get(name)
    pairs = np.atleast_2d(arrays.real_array(name, [] if given is None else given))
    if not pairs.size:
        return {}
    are_pairs = arrays.is_integral(pairs) and pairs.shape == (len(pairs), 2)
    if not are_pairs or pairs.min() < 0 or np.any(pairs >= shape):
        raise InputError(
            f"{name}: expected rows of two indices from 0, below {shape[0]} and {shape[1]}"
        )
    if any(len(np.unique(column)) < len(pairs) for column in pairs.T):
        raise InputError(f"{name}: an index is matched twice")
    return dict(pairs.tolist())


def _completed(fixed: dict[int, int], guess: dict[int, int], n: int, sites: int) -> Ints:
    """A permutation with the fixed pairs, and those guessed that do not clash with them."""
    taken = set(fixed.values())
    pairs = {item: site for item, site in guess.items() if site not in taken} | fixed
    spare = iter(sorted(set(range(sites)) - set(pairs.values())))
    return np.array([pairs[item] if item in pairs else next(spare) for item in range(n)])


def _seed(rng: Any) -> int:
    if isinstance(rng, np.random.RandomState):  # NumPy 2.0 makes no generator of one
        return int(rng.randint(2**63 - 1, dtype=np.int64))
    try:
        return int(np.random.default_rng(rng).integers(2**63))
    except (TypeError, ValueError):
        raise InputError(f"rng: expected a seed or a NumPy generator, got {rng!r}") from None
