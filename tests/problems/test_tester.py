from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import replicert as rc
from replicert.errors import LimitError
from replicert.exact.randomness import threshold
from replicert.problems.catalogue import from_json
from replicert.problems.tester import Rule


@cache
def closeness():
    return rc.plan(rc.Closeness(3, 1), "0.2", "0.1")


@cache
def uniformity():
    return rc.plan(rc.Uniformity(3, "2/3"), "0.2", "0.1")


def test_a_decision_is_the_shared_number_against_h():
    tester = uniformity()
    sample = np.random.default_rng(0).choice(3, tester.samples, p=[0.5, 0.25, 0.25])
    h = tester.acceptance(sample)
    assert isinstance(h, Fraction)
    assert 0.1 < h < 0.9
    for seed in range(40):
        assert tester(sample, seed) is (float(threshold(seed)) <= h)


def test_with_more_data_the_order_does_not_matter():
    tester, random = uniformity(), np.random.default_rng(1)
    sample = random.choice(3, 5 * tester.samples, p=[0.5, 0.25, 0.25])
    decisions = [tester(sample, seed) for seed in range(40)]
    assert len(set(decisions)) == 2
    assert [tester(np.sort(sample), seed) for seed in range(40)] == decisions
    assert [tester.from_counts(np.bincount(sample), seed) for seed in range(40)] == decisions


@pytest.mark.slow
def test_runs_of_different_sizes_keep_rho():
    tester, random = uniformity(), np.random.default_rng(2)
    p = [0.5, 0.25, 0.25]
    apart = [
        tester.from_counts(random.multinomial(2 * tester.samples, p), seed)
        != tester.from_counts(random.multinomial(10**9, p), seed)
        for seed in range(2000)
    ]
    assert 0.5 * tester.rho < np.mean(apart) < tester.rho + 0.02


def test_unequal_sizes_are_no_difference():
    tester = closeness()
    small, large = {0: 500, 1: 500}, {1: 4 * 10**9, 0: 4 * 10**9}
    assert sum(tester(small, large, seed) for seed in range(40)) >= 34


def test_too_little_data_is_refused_with_the_number_needed():
    tester = closeness()
    with pytest.raises(rc.InputError, match=f"second sample has 2 .* needs {tester.samples}"):
        tester([0] * 1000, [0, 1], 1)


def test_a_missing_seed_or_sample_is_explained():
    with pytest.raises(rc.InputError, match="A seed is needed"):
        uniformity()([0] * 1000)
    with pytest.raises(rc.InputError, match="takes two samples"):
        closeness()([0] * 1000, seed=1)


def test_acceptance_takes_exactly_the_planned_size():
    with pytest.raises(rc.InputError, match="exactly"):
        uniformity().acceptance([0] * 1000)


def test_the_digest_follows_the_rule_and_not_the_order_of_labels():
    def digest(reference, rho="0.2"):
        return rc.plan(rc.Identity(reference, 1), rho, "0.1").plan["digest"]

    assert digest({"a": 1, "b": 3}) == digest({"b": 75, "a": 25})
    assert digest({"a": 1, "b": 3}) != digest({"a": 3, "b": 1})
    assert digest({"a": 1, "b": 3}) != digest({"a": 1, "b": 3}, "0.21")


@pytest.mark.parametrize(
    "problem",
    [
        rc.Coin("1/3", 1),
        rc.Uniformity("1e6", 0.07),
        rc.Identity({"a": 1, "b": 0}, 2),
        rc.Closeness(2, 2),
        rc.Gaussian(3, "1/2", weak=True),
        rc.Selection({"x": {"a": 1}, "y": {"b": 1}}, "0.1"),
    ],
    ids=lambda problem: problem.name,
)
def test_a_problem_reads_back_from_its_json(problem):
    assert from_json(problem.to_json()) == problem


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (lambda: rc.Coin("0.6", "0.5"), "0 <= p0 < q0 <= 1"),
        (lambda: rc.Coin("nan", 1), "finite number"),
        (lambda: rc.Uniformity(1, "1/2"), "2 or more"),
        (lambda: rc.Uniformity("2.5", "1/2"), "whole number"),
        (lambda: rc.Uniformity(2, "1.5"), "at most 1"),
        (lambda: rc.Gaussian(2, 0), "above 0"),
        (lambda: rc.plan(rc.Coin(0, 1), 0, "0.1"), "above 0 and below 1"),
        (lambda: rc.plan(rc.Coin(0, 1), "0.1", 1), "above 0 and below 1"),
        (lambda: rc.plan(rc.Coin(0, 1), delta="0.1"), "either rho, or samples"),
        (lambda: rc.plan(rc.Coin(0, 1), "0.1", "0.1", "best"), "'calibrated' or 'paper'"),
        (lambda: rc.audit(min, rc.Coin(0, 1), "0.1", "0.1", 9, timeout=10**7), "at most 1000000"),
        (lambda: rc.plan("coin", "0.1", "0.1"), "such as Coin"),
    ],
)
def test_an_impossible_request_says_what_is_allowed(request_, message):
    with pytest.raises(rc.InputError, match=message):
        request_()


@pytest.mark.parametrize(
    "request_",
    [
        lambda: rc.Uniformity(10**13, 1),
        lambda: rc.Closeness(10**13, 1),
        lambda: rc.Gaussian(10**7, 1),
        lambda: rc.plan(rc.Coin(0, 1), samples=10**31, delta="0.1"),
    ],
)
def test_a_request_past_a_limit_is_refused(request_):
    with pytest.raises(LimitError, match="the limit is"):
        request_()


def test_runs_that_share_one_side_do_not_share_its_subsample():
    class FirstDraw(Rule):
        statistic = "first_draw"

        def to_json(self):
            return {}

        def decide(self, sources, seed, trace):
            return str(sources[0].take(10**5))

    tester = replace(closeness(), rule=FirstDraw())
    first = [10**6, 2 * 10**6, 3 * 10**6]
    seconds = [10**6] * 3, [10**6] * 3, [10**6, 10**6, 10**6 + 1]
    one, same, other = (tester.from_counts(first, second, 1) for second in seconds)
    assert one == same != other
