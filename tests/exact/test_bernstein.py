"""The floats of the certifying path, against the same polynomials in fractions."""

import random
from fractions import Fraction
from itertools import permutations, product
from math import comb, factorial, prod

import numpy as np
import pytest

from replicert.exact.bernstein import MOST_ROUNDINGS, ROUNDING_UNIT, Bernstein
from replicert.exact.enclosure import UndecidedError
from replicert.exact.expectations import Expectation, pooled
from replicert.exact.histograms import Outcomes, histograms, positions
from replicert.exact.polytopes import Cell, Polytopes


def value(coefficients, degree, point):
    rows = histograms(degree, len(point)).tolist()
    terms = (prod(p**k / factorial(k) for p, k in zip(point, row, strict=True)) for row in rows)
    return factorial(degree) * sum(
        Fraction(c) * t for c, t in zip(coefficients, terms, strict=True)
    )


def inside(rng, corners):
    weights = [rng.randint(1, 9) for _ in range(corners)]
    return [Fraction(weight, sum(weights)) for weight in weights]


def within_roundings(computed, true, roundings):
    return abs(Fraction(computed) - true) <= true * roundings * ROUNDING_UNIT


def random_polynomial(rng, degree, corners):
    coefficients = [rng.random() ** 20 for _ in histograms(degree, corners)]
    return Bernstein(np.array(coefficients), degree, corners, 0)


@pytest.mark.parametrize(("samples", "labels"), [(0, 3), (5, 1), (6, 2), (4, 5)])
def test_histograms_are_listed_once_each_and_found_again(samples, labels):
    rows = histograms(samples, labels)
    every = [row for row in product(range(samples + 1), repeat=labels) if sum(row) == samples]
    assert list(map(tuple, rows.tolist())) == every[::-1]
    assert positions(rows, samples).tolist() == list(range(len(rows)))


@pytest.mark.parametrize(("degree", "corners"), [(40, 2), (7, 3), (4, 4)])
def test_both_halves_are_the_same_polynomial(degree, corners):
    rng = random.Random(corners)
    whole, share = random_polynomial(rng, degree, corners), Fraction(2, 7)
    for i, j in permutations(range(corners), 2):
        for half, lost in zip(whole.split(i, j, share), (j, i), strict=True):
            local = inside(rng, corners)
            point = [0 * mass if k == lost else mass for k, mass in enumerate(local)]
            point[i] += local[lost] * (1 - share)
            point[j] += local[lost] * share
            true = value(whole.coefficients, degree, point)
            assert within_roundings(value(half.coefficients, degree, local), true, half.roundings)
            assert half.ceiling() >= true


def test_a_merged_polynomial_bounds_the_original():
    rng = random.Random(0)
    whole = random_polynomial(rng, 5, 4)
    for dropped, kept in permutations(range(4), 2):
        point = inside(rng, 4)
        moved = [m + point[dropped] * (k == kept) for k, m in enumerate(point) if k != dropped]
        bound = value(whole.merged(dropped, kept).coefficients, 5, moved)
        assert bound >= value(whole.coefficients, 5, point)


def test_a_ceiling_covers_rounding_and_underflow():
    assert Bernstein(np.full(2, 1 / 3), 1, 2, 1).ceiling() > Fraction(1, 3)
    _, far = Bernstein(np.eye(2001)[0], 2000, 2, 0).split(0, 1, Fraction(1, 2))
    assert far.coefficients.max() == 0 and far.ceiling() > Fraction(1, 2**2000)
    with pytest.raises(UndecidedError):
        Bernstein(np.ones(2), 1, 2, MOST_ROUNDINGS + 1).ceiling()


def test_pooling_is_accurate_where_binomial_coefficients_overflow():
    size = 700
    kernel = np.random.default_rng(0).random((size + 1, size + 1))
    found = pooled(kernel, 0, Outcomes(size, 2))
    for total in (0, 3, size, 2 * size - 1):
        firsts = range(max(0, total - size), min(size, total) + 1)
        true = sum(
            comb(size, x) * comb(size, total - x) * Fraction(kernel[x, total - x]) for x in firsts
        )
        assert within_roundings(found.values[total], true / comb(2 * size, total), found.roundings)


@pytest.mark.parametrize("diagonal", [False, True])
def test_a_two_sided_expectation_keeps_its_values_on_every_staircase(diagonal):
    rng, outcomes = random.Random(1), Outcomes(2, 3, sides=2)
    function = Expectation(np.array([rng.random() for _ in range(36)]), outcomes, 0)
    for simplex in Polytopes(diagonal=diagonal).simplices(3, 2):
        cell, local = (
            Cell.whole(function.on_simplex(simplex), simplex, 3),
            inside(rng, len(simplex)),
        )
        p, q = sum(m * np.array(cell.point(k, 3)) for k, m in enumerate(local))
        true = value([value(row, 2, q) for row in function.values.reshape(6, 6)], 2, p)
        found = value(cell.polynomial.coefficients, 4, local)
        assert within_roundings(found, true, cell.polynomial.roundings)
