"""Shortfalls of products, against exact sums."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from replicert.verifier.chaining.overlap import ONE, Resolution, shortfalls
from tests.bounds.brute import assert_bounds, normalised, sample_law

weights = st.lists(st.sampled_from([0, 1, 2, 3, 50, 10**9]), min_size=3, max_size=3).filter(any)


def table(pairs, copies, tolerance=Fraction(1, 10**9)):
    resolution = Resolution.for_copies(copies, tolerance)
    laws = [[dict(enumerate(map(resolution.floor, law))) for law in pair] for pair in pairs]
    return shortfalls([(p, q, copies) for p, q in laws], resolution)


@settings(max_examples=25)
@given(weights, weights, st.integers(0, 7))
def test_a_power(first, second, copies):
    p, q = normalised(first), normalised(second)
    bounds = table([(p, q)], copies)
    assert_bounds(bounds, sample_law([p], copies), sample_law([q], copies), Fraction(1, 12))


@settings(max_examples=15)
@given(weights, weights, weights, weights, st.sampled_from([Fraction(1, 3), Fraction(1, 10**9)]))
def test_two_parts_are_sound_at_any_tolerance(a, b, c, d, tolerance):
    a, b, c, d = map(normalised, (a, b, c, d))
    bounds = table([(a, b), (c, d)], 2, tolerance)
    assert_bounds(bounds, sample_law([a, c], 2), sample_law([b, d], 2), 1)


def test_many_flips_are_bounded_closely():
    p, q = normalised([10, 11]), normalised([11, 10])
    exact = sample_law([p], 201), sample_law([q], 201)
    assert_bounds(table([(p, q)], 201), *exact, Fraction(1, 300))


@pytest.mark.parametrize("root", [10**3, 10**9])
def test_a_vast_power_approaches_two_normals(root):
    p, q = normalised([1, 1]), normalised([root - 1, root + 1])
    normal = 2 * ndtr(0.5) - 1
    assert normal - 1e-3 < table([(p, q)], root**2)[0] / ONE < normal * 1.03
