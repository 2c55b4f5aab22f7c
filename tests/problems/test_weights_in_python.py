"""Known distributions in Python."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from replicert.errors import InputError, ReplicertWarning
from replicert.problems.weights import masses_by_label

THIRDS = dict.fromkeys(range(3), Fraction(1, 3))


@pytest.mark.parametrize(
    "weights", [[1 / 3] * 3, np.full(3, 7), pd.Series([2.5] * 3), dict.fromkeys(range(3), "1/3")]
)
def test_weights_are_divided_by_their_sum(weights):
    assert masses_by_label(weights, "it") == THIRDS


def test_probabilities_that_miss_one_are_pointed_out():
    with pytest.warns(ReplicertWarning, match=r"sum to 0\.99"):
        assert masses_by_label([0.33] * 3, "it") == THIRDS


@pytest.mark.parametrize(
    "weights", ["abc", 3, [], [0, 0], [1, -1], [np.nan], {1: 1, "1": 1}, {1, 2}]
)
def test_bad_weights(weights):
    with pytest.raises(InputError):
        masses_by_label(weights, "it")
