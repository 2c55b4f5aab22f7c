import math
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from replicert import InputError
from replicert.errors import LimitError
from replicert.exact.randomness import threshold
from replicert.paper.canonical import (
    from_acceptance,
    label_invariant,
    order_invariant,
    random_threshold,
)
from replicert.paper.gaussian.canonical import given_mean, given_norm
from replicert.paper.permutation_robust import permutation_robust_disagreement

SEEDS = 2
SAMPLES = list(product(range(3), repeat=2))
# Any tester on two samples of three labels is a table of verdicts, one for each seed.
TESTERS = st.lists(st.booleans(), min_size=18, max_size=18).map(
    lambda bits: lambda sample, seed: bits[9 * seed + 3 * sample[0] + sample[1]]
)
MASSES = st.lists(st.integers(0, 4), min_size=3, max_size=3).filter(any)


def chance(weights, sample):
    return math.prod(Fraction(weights[label], sum(weights)) for label in sample)


def accepting(tester, weights):
    return sum(chance(weights, x) * tester.acceptance(x) for x in SAMPLES)


def disagreement(differ, first, second):
    return sum(
        chance(first, x) * chance(second, y) * differ(x, y) for x in SAMPLES for y in SAMPLES
    )


def gap_in_h(tester):
    heights = {x: tester.acceptance(x) for x in SAMPLES}
    return lambda x, y: abs(heights[x] - heights[y])


@pytest.mark.slow
@given(TESTERS, MASSES)
def test_each_transform_keeps_accuracy_and_lowers_disagreement(tester, weights):
    def differ(x, y):
        return Fraction(sum(tester(x, seed) != tester(y, seed) for seed in range(SEEDS)), SEEDS)

    plain = random_threshold(tester, SEEDS)
    unordered, unlabelled = order_invariant(plain), label_invariant(plain, 3)
    relabelled = list(permutations(weights))
    assert accepting(unordered, weights) == accepting(plain, weights)
    assert 6 * accepting(unlabelled, weights) == sum(accepting(plain, w) for w in relabelled)
    chain = [
        disagreement(d, weights, weights) for d in (gap_in_h(unordered), gap_in_h(plain), differ)
    ]
    assert chain == sorted(chain)
    robust = permutation_robust_disagreement(unlabelled, weights, samples=2)
    assert robust == disagreement(gap_in_h(unlabelled), weights, weights)
    assert 6 * robust <= sum(disagreement(differ, w, w) for w in relabelled)


def test_robust_disagreement_is_the_worst_pair_of_relabellings():
    tester = from_acceptance(lambda x: Fraction(int(3 * x[0] + x[1]), 8))
    versions = list(permutations([1, 2, 5]))
    worst = max(disagreement(gap_in_h(tester), a, b) for a in versions for b in versions)
    assert permutation_robust_disagreement(tester, [1, 2, 5], samples=2) == worst


def test_averages_are_over_all_permutations_with_both_sides_relabelled_together():
    def h(x, y):
        return Fraction(int(x[0] + 2 * x[2] + 4 * (y[0] == x[1])), 10)

    x, y = (0, 0, 2), (2, 1)
    values = [
        h([image[a] for a in first], [image[b] for b in second])
        for image in permutations(range(3))
        for first in permutations(x)
        for second in permutations(y)
    ]
    assert label_invariant(from_acceptance(h), 3).acceptance(x, y) == sum(values) / len(values)


def test_a_canonical_tester_thresholds_the_shared_number():
    tester = from_acceptance(lambda sample: 0.5)
    verdicts = [float(threshold(seed)) <= 0.5 for seed in range(8)]
    assert [tester([0], seed) for seed in range(8)] == verdicts
    assert [tester([0], seed=seed) for seed in range(8)] == verdicts


@pytest.mark.parametrize(
    ("attempt", "error"),
    [
        (lambda t: order_invariant(t).acceptance(range(12)), LimitError),
        (lambda t: label_invariant(t, 10**6).acceptance([0, 1]), LimitError),
        (lambda t: permutation_robust_disagreement(t, [1] * 8, samples=2), LimitError),
        (lambda t: permutation_robust_disagreement(t, [1], [1, 1], samples=2), InputError),
        (lambda t: label_invariant(t, 2).acceptance([2]), InputError),
        (lambda t: t.acceptance(["a"]), InputError),
        (lambda t: t([0]), InputError),
        (lambda t: from_acceptance(lambda x: 2).acceptance([0]), InputError),
        (lambda t: given_mean(bool, [[np.nan]], 5, np.random.default_rng(0)), InputError),
    ],
)
def test_bad_input(attempt, error):
    with pytest.raises(error):
        attempt(from_acceptance(lambda sample: 1))


def test_the_sufficient_statistic_of_a_tester_that_reads_one_point():
    """Given a mean of 1 over four points, the first is N(1, 3/4)."""
    estimate = given_mean(
        lambda x: x[0, 0] < 0, [[4], [0], [0], [0]], 2000, np.random.default_rng(0)
    )
    assert abs(estimate.value - stats.norm.cdf(0, 1, math.sqrt(0.75))) <= estimate.margin()
    assert "estimated" in str(estimate)


def test_rotating_a_tester_that_reads_one_coordinate():
    """On a sphere of radius 2 in three dimensions, a coordinate is uniform on [−2, 2]."""
    estimate = given_norm(
        lambda x: x[:, 0].mean() < 1, [[0, 2, 0]] * 2, 2000, np.random.default_rng(0)
    )
    assert abs(estimate.value - Fraction(3, 4)) <= estimate.margin() < 0.05
