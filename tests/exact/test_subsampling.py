from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from replicert.exact.randomness import Stream
from replicert.exact.subsampling import hypergeometric, positions, subsample


def numbers(seed):
    return iter(Stream(seed, "test"))


@pytest.mark.parametrize("size", [2, 3])
def test_every_subset_is_as_likely(size):
    drawn = Counter(tuple(positions(5, size, Stream(0, "test").number(i))) for i in range(1500))
    assert len(drawn) == 10
    assert stats.chisquare(list(drawn.values())).pvalue > 1e-3


@pytest.mark.slow
@pytest.mark.parametrize(("marked", "others", "size"), [(3, 4, 5), (30, 12, 20), (2, 10**6, 10**5)])
def test_hypergeometric_draws_follow_their_law(marked, others, size):
    stream = numbers(1)
    drawn = Counter(hypergeometric(marked, others, size, stream) for _ in range(3000))
    law = stats.hypergeom(marked + others, marked, size)
    running = np.cumsum([drawn[k] for k in range(marked + 1)]) / 3000
    assert all(law.pmf(k) > 0 for k in drawn)
    assert np.abs(running - law.cdf(range(marked + 1))).max() < 1.95 / 3000**0.5


@pytest.mark.slow
def test_draws_from_billions_have_the_right_mean_and_spread():
    stream, total, size = numbers(2), 12 * 10**9, 10**9
    drawn = [hypergeometric(total // 3, 2 * total // 3, size, stream) for _ in range(500)]
    deviation = (size * 2 / 9 * 11 / 12) ** 0.5
    assert stats.kstest((np.array(drawn) - size / 3) / deviation, "norm").pvalue > 1e-3


@given(st.lists(st.integers(0, 4) | st.integers(0, 4 * 10**9), min_size=1, max_size=4), st.data())
def test_a_subsample_has_its_size_and_lies_within_the_data(counts, data):
    counts = np.array(counts)
    size = data.draw(st.integers(0, int(counts.sum())))
    drawn = subsample(counts, size, numbers(3))
    assert drawn.sum() == size
    assert (drawn >= 0).all()
    assert (drawn <= counts).all()
