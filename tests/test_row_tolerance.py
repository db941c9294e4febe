"""The one judge of rows, against exact decimal arithmetic."""

import math
import random
from decimal import Decimal

import numpy as np
import pytest

from permopt_models import Model
from permopt_models.models import row_tolerance as judge
from permopt_models.models.rows import Constraint


def decimal(rng, digits):
    return Decimal(rng.randrange(1, 10**digits)).scaleb(-2)


def fees_and_prices(count=400):
    rng = random.Random(0)
    for _ in range(count):
        price = rng.choice([1, -1]) * rng.choice([decimal(rng, 3), Decimal(rng.randrange(1, 9))])
        yield decimal(rng, rng.randrange(1, 12)), price, rng.randrange(-50, 50)


def test_a_limit_that_decimals_meet_is_met_and_one_cent_less_is_not():
    for fee, price, count in fees_and_prices():
        limit = fee + price * count
        row = [float(price)], [count]
        assert judge.row_holds(*row, float(limit), float(limit), float(fee))
        assert not judge.row_holds(*row, -math.inf, float(limit - Decimal("0.01")), float(fee))


def test_the_whole_range_is_that_of_the_decimals():
    for fee, price, count in fees_and_prices():
        for short in (0, Decimal("0.01")):
            low, high = fee + price * count - 7 + short, fee + price * count - short
            least, most = sorted([(low - fee) / price, (high - fee) / price])
            found = judge.whole_range(float(price), float(low), float(high), float(fee))
            assert found == (math.ceil(least), math.floor(most))


def test_whole_numbers_are_exact_however_large():
    assert judge.whole_range(10**10, -math.inf, 3 * 10**10 - 1) == (-math.inf, 2)
    assert not judge.row_holds([10**15, 1], [1, 1], 0, 10**15)
    assert judge.whole_range(0.5, 0, 1e12)[1] == 2 * 10**12
    assert judge.whole_limits(0.1 * 3 * 10, 0.3 / 0.1) == (3, 3)


def test_a_model_and_a_row_outside_it_agree():
    rng = np.random.default_rng(0)
    for _ in range(100):
        costs, x = rng.integers(1, 999, 6) / 100, rng.permutation([0, 0, 0, 1, 1, 1])
        limit = round(costs @ x, 2) - rng.choice([0, 1e-13, 1e-7])
        model = Model(x, constraints=Constraint(costs, ub=limit))
        assert model.is_feasible(x) == judge.row_holds(costs, x, -math.inf, limit)


def test_terms_that_cancel_leave_the_decimal_that_was_written():
    for fee, price, _ in fees_and_prices():
        if fee > 5 * abs(price):
            assert judge.written_sum(float(fee + price), -float(fee)) == float(price)
    assert judge.written_sum(0.1 + 0.2, -0.3) == 0
    assert judge.written_sum(3e-30, -2.9e-30) == 1e-31
    assert judge.written_sum(0.1, 0.2) == 0.1 + 0.2  # nothing cancels, so nothing is changed


def test_one_huge_outcome_excuses_no_other():
    assert judge.outcomes_holding([0.1 + 0.2, 0.3001, 1e12], 0, 0.3) == [True, False, False]
    assert judge.outcomes_holding([1e9 + 0.5, 1e9 + 1], 0, 1e9 + 0.5) == [True, False]
    assert judge.outcomes_holding([9, 10, 11], 0, sum([0.1] * 100)) == [True, True, False]


@pytest.mark.parametrize(
    ("constants", "is_lost"),
    [([1e12, 0.001], True), ([1e9, 1e-6], True), ([999999999.999999], True), ([1e9, 0.01], False),
     ([1e15, 3], False), ([1e9 * 1.1, 0.5], False), ([10, 1e-15], False)],
)  # fmt: skip
def test_a_margin_beside_a_big_m(constants, is_lost):
    assert judge.loses_a_margin(constants, finest=1) == is_lost
