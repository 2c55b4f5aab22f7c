"""The fast statistics of the Gaussian testers, against their definitions in plain fractions."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from replicert.calibrated.gaussian_directions import DirectionPairs, directions, pair_mean
from replicert.calibrated.gaussian_means import MeanThresholds, MeanWindow, squared_norm
from replicert.verifier.testers.direction_pairs import ROUNDING

numbers = st.floats(-4, 4) | st.floats(allow_nan=False, allow_infinity=False)
tables = arrays(np.float64, st.tuples(st.integers(2, 4), st.integers(1, 5)), elements=numbers)
few = settings(max_examples=40)


def dot(first, second):
    return sum(a * b for a, b in zip(first, second, strict=True))


def plain_direction(row, bits):
    row = [Fraction(x) for x in row]
    scale = Fraction(2) ** (bits - math.frexp(max(map(abs, row)))[1])
    whole = [int(x * scale) for x in row]
    root = math.isqrt(dot(whole, whole)) + 1
    return [Fraction(int(Fraction(z * 2**bits, root)), 2**bits) for z in whole]


def feature(y):
    places = itertools.product(range(len(y)), repeat=2)
    return [*y, *((y[i] * y[j] - Fraction(i == j, len(y))) * Fraction(2, 5) for i, j in places)]


@few
@given(tables)
def test_the_squared_norm_is_exact(points):
    sums = [sum(map(Fraction, column)) for column in points.T.tolist()]
    assert squared_norm(points) == dot(sums, sums) / len(points)


@few
@given(tables, st.sampled_from([3, 20, 21, 70]))
def test_the_pair_mean_is_exact(points, bits):
    features = [feature(plain_direction(row, bits)) for row in points.tolist()]
    pairs = [dot(*pair) for pair in itertools.combinations(features, 2)]
    assert pair_mean(points, Fraction(2, 5), bits) == sum(pairs) / len(pairs)


@few
@given(tables, st.sampled_from([1, 5, 20]))
def test_a_rounded_direction_is_in_the_ball_and_near_the_true_one(points, bits):
    for row, rounded in zip(points, directions(points, bits) / 2**bits, strict=True):
        assert rounded @ rounded <= 1
        if row.any():
            with np.errstate(under="ignore"):
                tame = row / np.abs(row).max()
                moved = np.linalg.norm(rounded - tame / np.linalg.norm(tame))
            assert moved <= ROUNDING * math.sqrt(len(row)) / 2**bits


def test_sums_of_many_full_length_directions_are_not_rounded():
    y = feature(plain_direction([-1.7e308, 1e-320], 20))
    assert pair_mean(np.tile([-1.7e308, 1e-320], (30_001, 1)), Fraction(2, 5), 20) == dot(y, y)


@pytest.mark.parametrize("statistic", [squared_norm, lambda x: pair_mean(x, Fraction(1), 20)])
def test_the_order_of_the_rows_is_no_matter(statistic):
    random = np.random.default_rng(1)
    points = random.normal(size=(500, 3)) * 10.0 ** random.integers(-300, 300, size=(500, 1))
    assert statistic(points) == statistic(random.permutation(points))


@pytest.mark.parametrize(("value", "h"), [(0, "9/10"), (1, "9/10"), (2, "7/10"), (3, "2/5")])
def test_a_cut_rejects_from_its_own_value_on(value, h):
    cuts = (Fraction(0), Fraction(4), Fraction(5))
    rule = MeanThresholds(1, cuts, (1, 2, 3, 4), Fraction(1), 1)
    assert rule.acceptance([np.array([[float(value)]])]) == Fraction(h)


@pytest.mark.parametrize(("value", "h"), [(0, 1), (-2, "3/4"), (1e308, 0)])
def test_the_window_on_the_norm(value, h):
    rule = MeanWindow(1, Fraction(1), Fraction(5))
    assert rule.acceptance([np.array([[float(value)]])]) == Fraction(h)


@pytest.mark.parametrize(
    ("knots", "h"), [("1 2 3", 1), ("0 1/2 1", "3/4"), ("0 1/8 5/8", "3/8"), ("0 1/8 1/4", 0)]
)
def test_the_shaped_window(knots, h):
    rule = DirectionPairs(2, Fraction(1), 20, tuple(map(Fraction, knots.split())))
    assert rule.acceptance([np.zeros((2, 4))]) == Fraction(h)  # the pair mean is 1/4
