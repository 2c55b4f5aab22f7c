import math
from fractions import Fraction

import numpy as np
import pytest

from replicert import Coin, InputError
from replicert.errors import LimitError
from replicert.exact.randomness import threshold
from replicert.paper.coin import heads_gap
from replicert.paper.expectation_gap import ExpectationGap
from replicert.paper.general_estimator import general_tester
from replicert.paper.size_invariant_estimator import (
    estimator,
    simple_tester,
    size_invariant_tester,
    steady,
)
from replicert.problems.sources import DrawnSource
from tests.paper.simulation import assert_guarantee

COIN = Coin("1/2", "3/4")


def value_gap(**changes):
    """A statistic that is the table's one entry, with the gap [0, 1] and σ² = 1/s."""
    fields = {"null": 0, "alternative": 1, "variance": lambda size: Fraction(1, size)}
    return ExpectationGap("value", lambda table: table[0], **(fields | changes))


def run_on_values(tester, value, seed):
    return tester.run_on_sources([DrawnSource(lambda size: np.array([value(size)]), 0)], seed)


def r_of(seed):
    return 0.25 + float(threshold(seed)) / 2


@pytest.mark.parametrize("t", [Fraction(1), Fraction(1, 3), Fraction(1, 8), Fraction(3, 10**7)])
def test_breakpoints_of_the_papers_example(t):
    eps = Fraction(1, 10)
    heads = ExpectationGap(
        "heads",
        sum,
        lambda s: Fraction(s, 2),
        lambda s: s * (eps + Fraction(1, 2)),
        lambda s: s / 4,
    )
    assert heads.breakpoint(t) == math.ceil(1 / (t * eps) ** 2)


def test_a_breakpoint_respects_the_least_size_and_is_nearly_least_when_huge():
    assert value_gap(least_size=1000).breakpoint(Fraction(1)) == 1000
    assert 4 * 10**60 <= value_gap().breakpoint(Fraction(1, 10**30)) <= 4 * 10**60 + 10**42


def test_the_unscaled_coin_algorithm_has_the_printed_sizes():
    rule = estimator(heads_gap(COIN), first_repeats=24, depth=4, schedule=steady)
    assert rule.first.repeats * rule.first.size == 24 * 3072
    assert rule.samples == 24 * 3072 + 64 * 192 + 48 * 768 + 32 * 3072 + 16 * 4 * 3072


@pytest.mark.parametrize("make", [general_tester, size_invariant_tester, simple_tester])
@pytest.mark.parametrize("seed", range(3))
def test_without_noise_the_decision_is_the_side_of_the_threshold(make, seed):
    tester = make(COIN, value_gap(), "0.2", "0.1")
    for offset in (-3, -0.02, 0.02, 3):
        value = r_of(seed) + offset
        assert run_on_values(tester, lambda _, x=value: x, seed).decision is (offset < 0)


def test_levels_stop_once_the_margin_is_met_and_otherwise_accept():
    tester = size_invariant_tester(COIN, value_gap(), "0.2", "0.1")
    stopped = run_on_values(tester, lambda _: r_of(0) + 0.07, 0)
    assert [step["step"] for step in stopped.trace][-2:] == ["level 3", "level 4"]
    undecided = run_on_values(tester, lambda _: r_of(0) + 1e-9, 0)
    assert (undecided.trace[-1]["step"], undecided.decision) == ("default", True)
    assert undecided.samples_used == tester.samples


@pytest.mark.slow
@pytest.mark.parametrize("make", [general_tester, size_invariant_tester])
@pytest.mark.parametrize("rare", [0.5, 0.02])
def test_noise_that_uses_all_its_variance(make, rare):
    """Two-point noise, symmetric or with a rare outlier, around the middle of the gap."""
    tester, generator = make(COIN, value_gap(), "0.3", "0.1"), np.random.default_rng(0)

    def value(size):
        return 0.5 + ((generator.random() < rare) - rare) / math.sqrt(rare * (1 - rare) * size)

    pairs = [[run_on_values(tester, value, seed).decision for _ in "ab"] for seed in range(100)]
    assert sum(a != b for a, b in pairs) <= 100 * tester.rho
    assert 30 < sum(a for a, _ in pairs) < 70


def test_the_general_estimator_on_a_coin():
    tester = general_tester(COIN, heads_gap(COIN), "0.2", "0.01", t="1/20")
    assert_guarantee(tester, [[1, 1]], 20, right=[True])
    assert_guarantee(tester, [[1, 3]], 20, right=[False])
    assert {run.decision for run in assert_guarantee(tester, [[3, 5]], 40)} == {True, False}


def test_the_corollary_errs_less_than_exp_of_minus_one_over_rho():
    assert simple_tester(COIN, value_gap(), "0.02", "0.5").delta <= 1.00001 * math.exp(-50)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: general_tester(COIN, value_gap(), "0.1", "0.1", t="0.1"), "t is 0.1"),
        (lambda: general_tester(COIN, value_gap(), 0, "0.1"), "rho is 0"),
        (lambda: general_tester(COIN, value_gap(variance=lambda s: -1), "0.1", "0.1"), "0 or more"),
        (lambda: value_gap(variance=1), "must be a function"),
        (lambda: simple_tester(COIN, value_gap(null=lambda s: 0), "0.1", "0.1"), "be numbers"),
        (lambda: size_invariant_tester(COIN, value_gap(), "0.1", "0.1", lambda k: "1/8"), "t_1"),
        (
            lambda: run_on_values(general_tester(COIN, value_gap(), 0.1, 0.1), lambda _: np.nan, 0),
            "finite",
        ),
    ],
)
def test_bad_input(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


@pytest.mark.parametrize("change", [{"variance": lambda size: 1}, {"alternative": 0}])
def test_a_statistic_that_never_sharpens_is_refused(change):
    with pytest.raises(LimitError, match="must shrink"):
        value_gap(**change).breakpoint(Fraction(1, 8))
