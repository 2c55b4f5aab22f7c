from collections import Counter

import numpy as np
import pytest
from scipy import stats

from replicert.exact.randomness import Stream
from replicert.exact.samplers import poisson
from replicert.paper.sampling import CappedPoissonSampling
from replicert.problems.sources import DrawnSource


def draws(mean, count):
    numbers = iter(Stream(1, "test"))
    return [poisson(mean, numbers) for _ in range(count)]


@pytest.mark.parametrize("mean", [1, 4])
def test_small_means_follow_the_poisson_law(mean):
    top = mean + 3
    tally = Counter(min(value, top) for value in draws(mean, 1000))
    chances = [*stats.poisson.pmf(range(top), mean), stats.poisson.sf(top - 1, mean)]
    observed = [tally[value] for value in range(top + 1)]
    assert stats.chisquare(observed, np.array(chances) * 1000).pvalue > 0.001


def test_a_huge_mean_gives_normal_fluctuations():
    scores = [(value - 10**18) / 10**9 for value in draws(10**18, 200)]
    assert stats.kstest(scores, "norm").pvalue > 0.001


@pytest.mark.parametrize("size", [1, 7, 1000, 10**7])
@pytest.mark.parametrize("exponent", [1, 5, 40])
def test_the_cap_is_rarely_passed(size, exponent):
    assert stats.poisson.logsf(CappedPoissonSampling(exponent).most(size), size) <= -exponent


def test_sides_draw_their_own_counts_and_never_pass_the_cap():
    sampling, shared = CappedPoissonSampling(0), iter(Stream(0, "test"))
    sources = [DrawnSource(lambda size: np.array([size]), 0) for _ in range(2)]
    sizes = np.array([sampling.draw(sources, 50, shared) for _ in range(30)])
    assert sizes.max() == sampling.most(50)
    assert (sizes[:, 0] != sizes[:, 1]).any()
