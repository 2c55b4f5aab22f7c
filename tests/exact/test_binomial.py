import itertools
import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from replicert.exact import binomial
from replicert.exact.enclosure import enclose, precision

chances = st.fractions(0, 1, max_denominator=1000)


def test_the_plain_law_equals_a_sum_over_sequences():
    p, law = Fraction(2, 7), [0] * 7
    for flips in itertools.product((0, 1), repeat=6):
        law[sum(flips)] += math.prod(p if flip else 1 - p for flip in flips)
    assert binomial.probabilities(6, p) == law


@given(st.integers(0, 120), chances, st.integers(-1, 122))
def test_tails_enclose_the_plain_law_tightly(trials, p, count):
    law = binomial.probabilities(trials, p)
    with precision(64):
        found = [enclose(f(trials, p, count)) for f in (binomial.at_least, binomial.at_most)]
    for ends, truth in zip(found, (sum(law[max(count, 0) :]), sum(law[: count + 1])), strict=True):
        assert truth in ends
        assert ends.width <= truth * Fraction(1, 10**12)


@given(st.integers(0, 300), chances, st.integers(2, 30))
def test_floors_lie_below_the_plain_law_and_miss_little(trials, p, digits):
    law, tolerance = binomial.probabilities(trials, p), Fraction(1, 10**digits)
    found = binomial.mass_floors(trials, p, tolerance)
    for count, floor in enumerate(found.floors, found.first):
        assert Fraction(floor, found.unit) <= law[count]
    assert 1 - Fraction(found.sums[-1], found.unit) <= 4 * tolerance


def test_a_tail_near_1e_minus_300_keeps_its_digits():
    with precision(64):
        ends = enclose(binomial.at_least(1000, Fraction(1, 2), 999))
        rare = enclose(binomial.at_least(10**9, Fraction(1, 10**309), 1))
    assert Fraction(1001, 2**1000) in ends
    assert ends.width < ends.lower / 10**12
    assert abs(rare.upper * 10**300 - 1) < 1e-12
    assert abs(rare.lower * 10**300 - 1) < 1e-12


def test_a_billion_trials_agree_with_scipy():
    count = 10**9 // 2 + 30_000
    with precision(64):
        ends = enclose(binomial.at_least(10**9, Fraction(1, 2), count))
    assert ends.width < 1e-15
    assert float(ends.lower) == pytest.approx(stats.binom.sf(count - 1, 10**9, 0.5), rel=1e-7)


@given(st.integers(1, 60), st.data(), st.sampled_from([1, 3, 9, 40]))
def test_a_confidence_bound_is_safe_and_sharp(trials, data, digits):
    count, alpha = data.draw(st.integers(1, trials)), Fraction(1, 10**digits)
    bound = binomial.clopper_pearson_lower(count, trials, alpha)
    assert sum(binomial.probabilities(trials, bound)[count:]) <= alpha
    beyond = min(1, bound * (1 + Fraction(1, 10**6)))
    assert sum(binomial.probabilities(trials, beyond)[count:]) > alpha


@pytest.mark.parametrize("trials", [1, 50, 10**9])
@pytest.mark.parametrize("digits", [2, 300, 400])
def test_confidence_bounds_at_a_count_of_none_or_all(trials, digits):
    alpha = Fraction(1, 10**digits)
    assert binomial.clopper_pearson_lower(0, trials, alpha) == 0
    assert binomial.clopper_pearson_upper(trials, trials, alpha) == 1
    # With every trial a success, the bound solves p^trials = alpha.
    bound = binomial.clopper_pearson_lower(trials, trials, alpha)
    log = math.log1p(bound - 1) if bound > 0.5 else _log(bound)
    assert trials * log == pytest.approx(-digits * math.log(10), rel=1e-6)
    assert binomial.clopper_pearson_upper(0, trials, alpha) == 1 - bound


def _log(number):
    return math.log(number.numerator) - math.log(number.denominator)


@pytest.mark.slow
def test_a_confidence_bound_in_the_middle_of_a_billion_trials():
    bound = binomial.clopper_pearson_lower(5 * 10**8, 10**9, Fraction(1, 1000))
    deviations = (0.5 - float(bound)) / math.sqrt(0.25e-9)
    assert deviations == pytest.approx(stats.norm.isf(0.001), abs=1e-3)
