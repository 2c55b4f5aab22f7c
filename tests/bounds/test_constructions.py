"""The paper's four constructions are what it describes, and their samples follow them."""

from fractions import Fraction

import numpy as np
import pytest

import replicert as rc
from replicert.bounds.constructions import hard_chain
from replicert.errors import InputError
from replicert.problems.base import l1_distance

RHO, HALF = "1/1000", Fraction(1, 2)


def test_coins_are_evenly_spaced():
    chain = hard_chain(rc.Coin("1/2", "0.8"), RHO)
    assert [chain.distributions(i)[0][1] * 10 for i in range(chain.links + 1)] == [5, 6, 7, 8]
    assert chain.sample(1, 40_000, seed=-1).mean() == pytest.approx(0.6, abs=0.01)


@pytest.mark.parametrize("n", [2, 7, 10])
def test_uniformity_moves_away_in_equal_steps(n):
    chain = hard_chain(rc.Uniformity(n, HALF), RHO)
    for step in range(4):
        (masses,) = chain.distributions(step)
        assert l1_distance(masses, [Fraction(1, n)] * n) == HALF * step / 3


def test_a_sample_has_one_relabelling_which_the_seed_picks():
    chain = hard_chain(rc.Uniformity(6, HALF), RHO)
    shares = [np.bincount(chain.sample(3, 20_000, seed)) / 20_000 for seed in range(8)]
    assert np.allclose(np.sort(shares), [1 / 12] * 3 + [1 / 4] * 3, atol=0.012)
    assert len({tuple(share > 1 / 6) for share in shares}) > 3
    assert (chain.sample(2, 9, 1) == chain.sample(2, 9, 1)).all()


def test_a_vast_domain_is_sampled_without_being_listed():
    sample = hard_chain(rc.Uniformity(10**12, HALF), RHO).sample(3, 1000, 1)
    assert sample.min() >= 0
    assert 9 * 10**11 < sample.max() < 10**12


def test_closeness_keeps_p_and_moves_the_light_labels_of_q():
    chain = hard_chain(rc.Closeness(24, HALF), RHO)
    for step in range(4):
        p, q = chain.distributions(step)
        assert p == chain.distributions(0)[0]
        assert l1_distance(p, q) == HALF * step / 3
    first, second = (set(side) for side in chain.sample(3, 5000, 1))
    assert (len(first & second), len(first - second), len(second - first)) == (12, 6, 6)


def test_the_heavy_labels_have_the_paper_s_mass():
    (labels, (mass, _)), *_ = hard_chain(rc.Closeness(12 * 10**10, HALF), RHO).steps[1].runs
    assert float(mass) == pytest.approx(0.25 ** (4 / 3) * 0.01 / 12e10 ** (2 / 3))
    assert labels * mass == Fraction(3, 4)


@pytest.mark.parametrize(("even_squares", "squared"), [(False, 1), (True, 3)])
def test_gaussian_means_have_the_right_norm_and_any_direction(even_squares, squared):
    chain = hard_chain(rc.Gaussian(4, 3), RHO, even_squares=even_squares)
    assert [chain.squared_norm(step) for step in (0, 1, 3)] == [0, squared, 9]
    means = [chain.sample(1, 20_000, seed).mean(axis=0) for seed in (1, 2)]
    assert [mean @ mean for mean in means] == pytest.approx([squared] * 2, abs=0.1)
    assert np.linalg.norm(means[0] - means[1]) > 0.2


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (rc.Uniformity(3, 1), {}),
        (rc.Closeness(11, 1), {}),
        (rc.Identity([1, 2], "0.1"), {}),
        (rc.Coin(0, 1), {"links": 0}),
        (rc.Coin(0, 1), {"links": 10**9}),
        (rc.Coin(0, 1), {"even_squares": True}),
    ],
)
def test_a_construction_that_does_not_exist_is_refused(problem, options):
    with pytest.raises(InputError):
        hard_chain(problem, RHO, **options)


def test_a_mean_too_long_for_floats_is_refused():
    with pytest.raises(InputError, match="at most 1e150"):
        hard_chain(rc.Gaussian(2, "1e300"), "0.001").sample(1, 2, 1)
