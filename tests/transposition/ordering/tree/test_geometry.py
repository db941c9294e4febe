"""The numerical pieces under the bound, each against NumPy or SciPy."""

import numba
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import null_space
from scipy.optimize import isotonic_regression

from permopt_models.transposition.numerics.eigenvalues import SpectrumLimits
from permopt_models.transposition.ordering.tree import polytope, spectrum, state
from support.models import random_matrix, seeds


def callable_from_python(function):
    """Subroutines have no Python wrapper."""
    return numba.njit(lambda *arguments: function(*arguments))


project = callable_from_python(polytope.project)
sort_descending = callable_from_python(polytope.sort_descending)
cached_spectrum = numba.njit(lambda slots, spectra, m: spectrum.cached_spectrum(slots, spectra, m))


@settings(max_examples=150)
@given(seeds, st.integers(2, 70), st.sampled_from([1, 1e-30, 1e12]))
def test_eigenvalue_limits_are_valid_and_tight(seed, n, scale):
    Q = random_matrix(np.random.default_rng(seed), n) * float(scale)
    Q = Q + Q.T
    basis = null_space(np.ones((1, n)))
    least, most = np.linalg.eigvalsh(basis.T @ Q @ basis)[[0, -1]]
    slots, spectra = state.new_slots(Q, np.zeros((0, n)), np.ones(n, int)), state.new_spectra(n)
    computed, cached = cached_spectrum(slots, spectra, n), cached_spectrum(slots, spectra, n)
    assert cached == (*computed[:2], False)
    near = 1e-6 * np.linalg.norm(Q) + 1e-50
    for lower, upper in (computed[:2], SpectrumLimits(Q).within(1.0)):
        assert least - near <= lower <= least
        assert most <= upper <= most + near
    lower, upper = SpectrumLimits(Q).within(0.0)
    assert lower <= least <= most <= upper


@settings(max_examples=100)
@given(seeds, st.integers(1, 60), st.sampled_from([0, 1e-14, 1, 1e9]))
def test_sorting_is_exact_among_near_ties(seed, n, noise):
    rng = np.random.default_rng(seed)
    entries = rng.integers(3, size=n) + noise * rng.normal(size=n)
    scratch = state.new_scratch(n)
    sort_descending(entries, scratch.order, scratch.keys, n)
    assert sorted(scratch.order) == list(range(n))
    assert np.all(np.diff(entries[scratch.order]) <= 0)


@settings(max_examples=50)
@given(seeds, st.integers(1, 30))
def test_projection_onto_the_hull(seed, n):
    rng, scratch = np.random.default_rng(seed), state.new_scratch(n)
    scratch.values[:] = np.sort(rng.integers(10, size=n))
    target = rng.normal(scale=5, size=n)
    order, expected = np.argsort(target), target.copy()
    expected[order] -= isotonic_regression(target[order] - scratch.values).x
    project(target, scratch.values, scratch, n)
    np.testing.assert_allclose(target, expected, atol=1e-9)
