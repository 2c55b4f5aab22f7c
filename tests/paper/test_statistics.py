"""Each statistic's τ0, τ1 and σ against its exact law."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from replicert import Closeness, Coin
from replicert.paper.closeness import closeness_gap
from replicert.paper.coin import heads_gap
from replicert.paper.identity import Reduction
from replicert.paper.kernels import closeness_numerator
from replicert.paper.uniformity import collision_gap, collision_rate
from replicert.problems.base import l1_distance


def normalised(weights):
    return [Fraction(weight, sum(weights)) for weight in weights]


def distributions(labels):
    return st.lists(st.integers(0, 9), min_size=labels, max_size=labels).filter(any).map(normalised)


def moments(statistic, masses, size):
    mean = square = 0
    for counts in product(range(size + 1), repeat=len(masses)):
        if sum(counts) == size:
            terms = (p**c / math.factorial(c) for p, c in zip(masses, counts, strict=True))
            chance, value = math.factorial(size) * math.prod(terms), statistic(np.array(counts))
            mean, square = mean + chance * value, square + chance * value**2
    return mean, square - mean**2


def allowed_variance(gap, size, mean):
    null, alternative = gap.ends(size)
    outside = max(0, mean - alternative, null - mean) / (alternative - null)
    return gap.variance(size) * (1 + outside) ** 2


@given(distributions(2), st.integers(1, 6))
def test_the_coin(masses, size):
    gap = heads_gap(Coin("1/20", "1/10"))
    mean, variance = moments(gap.statistic, masses, size)
    assert mean == masses[1]
    assert variance <= allowed_variance(gap, size, mean)


@given(distributions(3), st.integers(2, 6), st.sampled_from(["1/10", "1/2", "4/3"]).map(Fraction))
def test_collisions(masses, size, eps):
    gap = collision_gap("collisions", collision_rate, 3, eps)
    mean, variance = moments(collision_rate, masses, size)
    assert mean >= (1 + l1_distance(masses, normalised([1, 1, 1])) ** 2) / 3
    assert variance <= allowed_variance(gap, size, mean)


def channel(reduction):
    """For each label, the law of the cell that it moves to."""
    owners = [label for label, cells in enumerate(reduction.cells_of) for _ in range(cells)]

    def chance(label, owner):
        moved = reduction.kept * ((label == owner) - reduction.masses[owner])
        return Fraction(1, reduction.cells) + moved / reduction.cells_of[owner]

    return [[chance(label, owner) for owner in owners] for label in range(len(reduction.masses))]


@given(distributions(3), distributions(4))
def test_the_reduction_is_a_channel_that_scales_distance(reference, masses):
    reduction = Reduction(reference)
    rows = channel(reduction)
    assert all(min(row) >= 0 and sum(row) == 1 for row in rows)
    output = np.array(masses) @ np.array(rows)
    distance = l1_distance(output, normalised([1] * reduction.cells))
    assert distance == reduction.kept * l1_distance(masses, reduction.masses)
    assert reduction.kept >= Fraction(1, 2)


@given(distributions(2), st.lists(st.integers(0, 2), min_size=2, max_size=3))
def test_the_reduced_statistic_is_the_mean_over_every_move(reference, sample):
    reduction = Reduction(reference)
    rows = channel(reduction)
    mean = sum(
        math.prod(rows[label][cell] for label, cell in zip(sample, cells, strict=True))
        * collision_rate(np.bincount(cells))
        for cells in product(range(reduction.cells), repeat=len(sample))
    )
    assert reduction.collision_rate(np.bincount(sample, minlength=3)) == mean


@pytest.mark.parametrize("n", [2, 40])
@pytest.mark.parametrize("size", [1, 10, 39, 40, 80])
@pytest.mark.parametrize("tilt", [0, 0.25, 0.7, 1])
def test_closeness_under_poisson_counts(n, size, tilt):
    """Half the labels have masses ((1 + tilt)/n, (1 − tilt)/n), and half the reverse."""
    x, y = np.ogrid[:200, :200]
    rates = size * (1 + tilt) / n, size * (1 - tilt) / n
    chances = stats.poisson.pmf(x, rates[0]) * stats.poisson.pmf(y, rates[1])
    values = closeness_numerator(x, y) / np.maximum(x + y, 1)
    mean = n * (chances * values).sum()
    variance = n * (chances * (values - mean / n) ** 2).sum()
    gap = closeness_gap(Closeness(n, 2 * tilt or "0.01"), 1)
    assert mean >= gap.ends(size)[1] if tilt else abs(mean) < 1e-9
    assert variance <= 2 * min(n, size) + 4 * mean + 1e-9
    assert variance <= allowed_variance(gap, size, mean)
