from fractions import Fraction
from itertools import combinations

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from replicert.paper.closeness import closeness_statistic
from replicert.paper.kernels import clear_verdict, lower_median, pair_count, threshold_verdict
from replicert.paper.uniformity import collision_rate


@given(st.lists(st.integers(0, 4), max_size=12))
def test_pair_count_is_the_number_of_equal_pairs(sample):
    counts = [sample.count(label) for label in range(5)]
    assert pair_count(counts) == sum(a == b for a, b in combinations(sample, 2))


@given(st.lists(st.integers(), min_size=1, max_size=9))
def test_half_the_values_lie_on_each_side_of_the_median(values):
    median = lower_median(values)
    assert 2 * sum(value <= median for value in values) >= len(values)
    assert 2 * sum(value >= median for value in values) > len(values)


def test_verdicts_at_their_boundaries():
    assert [clear_verdict(x, 16, 32) for x in (17, 18, 30, 31)] == [True, None, None, False]
    assert [threshold_verdict(x, 5, 0) for x in (5, 6)] == [True, False]


def test_counts_of_four_billion_do_not_overflow():
    big = 4 * 10**9
    table = np.array([big, big])
    assert collision_rate(table) == Fraction(big - 1, 2 * big - 1)
    assert closeness_statistic(np.array([big, 0]), np.array([0, big])) == 2 * (big - 1)


def test_a_label_that_neither_sample_saw_adds_nothing():
    assert closeness_statistic(np.array([3, 0, 1]), np.array([0, 0, 1])) == 2 - 1
    assert closeness_statistic(np.array([0, 0]), np.array([0, 0])) == 0
