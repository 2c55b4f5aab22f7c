from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from replicert.errors import InputError
from replicert.exact.enclosure import ball
from replicert.exact.randomness import Stream, threshold

# These pin a frozen map. If one fails, the code is wrong, never the vector.
VECTORS = [
    (0, "threshold", 0, "4b5e2b79d649b6930562429873d34191", "67058747eec3f7d9"),
    (1, "threshold", 0, "78b0671544ce2e5597ceae9c8762a288", "b040d7432aa66aa7"),
    (-7, "threshold", 3, "00b52b9712f63aa64ade8683289f748e", "69d31939d8905250"),
    (2**70, "größe", 1, "c826a489c42fd37b4df5401bb01e1d02", "1da539137a233dba"),
]


@pytest.mark.parametrize(("seed", "name", "index", "first", "second"), VECTORS)
def test_vectors(seed, name, index, first, second):
    number = Stream(seed, name).number(index)
    assert number.digit(0).hex().startswith(first)
    assert number.digit(1).hex().startswith(second)


def test_the_threshold_is_number_0_of_its_stream_for_any_kind_of_integer():
    assert float(threshold(0)) == float(threshold(np.uint32(0))) == 0.2944056675390019


def test_a_missing_seed_is_explained():
    with pytest.raises(InputError, match="share their random numbers"):
        threshold(None)


@pytest.mark.parametrize("seed", [1.0, "1", True])
def test_a_seed_is_an_integer(seed):
    with pytest.raises(InputError, match="must be an integer"):
        threshold(seed)


def test_seed_and_name_cannot_run_together():
    assert Stream(1, "2x").number().digit(0) != Stream(12, "x").number().digit(0)


@given(st.integers())
def test_comparisons_read_as_many_digits_as_they_need(seed):
    number = threshold(seed)
    low, high = number.ends(700)
    assert number.at_most(high)
    assert not number.at_most(low)
    assert number.at_most(Fraction(1))
    assert not number.at_most(Fraction(0))
    assert number.below(10**100) == int(low * 10**100)
    assert number.at_most_real(lambda: ball(Fraction(1, 2)).sqrt()) == (low * low < Fraction(1, 2))


def test_thresholds_of_successive_seeds_look_uniform():
    assert stats.kstest([float(threshold(seed)) for seed in range(4000)], "uniform").pvalue > 1e-3
