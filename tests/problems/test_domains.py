"""Data in Python: every container gives the same table, and bad data gives one sentence."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replicert.errors import InputError, LimitError, ReplicertWarning
from replicert.problems.domains import AnyLabels, CoinSides, NamedLabels, RealVectors

CONTAINERS = {
    "list": list,
    "generator": iter,
    "array": np.array,
    "small array": lambda values: np.array(values, dtype=np.uint8),
    "swapped array": lambda values: np.array(values, dtype=">i8"),
    "strided array": lambda values: np.repeat(values, 2)[::2],
    "floats": lambda values: np.array(values, dtype=float),
    "column": lambda values: np.array(values).reshape(-1, 1),
    "text": lambda values: list(map(str, values)),
    "series": lambda values: pd.Series(values, index=range(9, 9 + len(values))),
    "nullable series": lambda values: pd.Series(values, dtype="Int64"),
    "categories": lambda values: pd.Series(values, dtype="category"),
    "frame": lambda values: pd.DataFrame({"x": values}),
    "counter": Counter,
    "value counts": lambda values: pd.Series(values).value_counts().to_dict(),
}


def tables(domain, *samples):
    return [table.tolist() for table in domain.tabulate(samples)]


@pytest.mark.parametrize("hold", CONTAINERS.values(), ids=CONTAINERS)
def test_every_container_gives_the_same_table(hold):
    assert tables(CoinSides(), hold([1, 0, 1])) == [[1, 2]]
    assert tables(AnyLabels(4), hold([3, 0, 3, 3])) == [[1, 3]]
    assert tables(AnyLabels(3, 2), hold([200, 5, 5]), hold([7, 5])) == [[0, 1, 2], [1, 0, 1]]
    assert tables(NamedLabels((0, 1, 2)), hold([2, 0, 2])) == [[1, 0, 2, 0]]
    assert tables(NamedLabels(("2", "1", "3")), hold([1, 3, 1])) == [[0, 2, 1, 0]]


integers = st.lists(st.sampled_from([-1, 0, 1, 2, 3, 9, 2**40, 2**62, 2**62 + 1]), max_size=12)


@given(integers, integers)
def test_integer_arrays_are_counted_as_lists_are(first, second):
    arrays = [np.array(values, dtype=np.int64) for values in (first, second)]
    assert tables(AnyLabels(9), arrays[0]) == tables(AnyLabels(9), first)
    assert tables(AnyLabels(9, 2), *arrays) == tables(AnyLabels(9, 2), first, second)


def test_signed_and_unsigned_labels_are_not_rounded_together():
    sides = np.array([2**62]), np.array([2**62 + 1], dtype=np.uint64)
    assert tables(AnyLabels(2, 2), *sides) == [[0, 1], [1, 0]]


def test_the_sides_are_aligned_by_label_whatever_their_order():
    first, second = {"a": 5, "b": 1, "unseen": 0}, {"c": 2, "b": 7, "a": 3}
    assert tables(AnyLabels(4, 2), first, second) == [[0, 1, 5], [2, 7, 3]]


def test_a_huge_domain_costs_nothing():
    assert tables(AnyLabels(10**12), np.array([10**12 - 1, 0, 0])) == [[1, 2]]


def test_coins_understand_words_and_bools():
    assert tables(CoinSides(), ["Heads", "TAILS", "yes", True, 0.0]) == [[2, 3]]
    assert tables(CoinSides(), np.array([True, False, False])) == [[2, 1]]


def test_integers_are_positions_only_among_labels_that_are_not_numbers():
    assert tables(NamedLabels(("b", "a")), np.array([0, 1, 1])) == [[1, 2, 0]]
    with pytest.warns(ReplicertWarning, match="weight 0: 0"):
        assert tables(NamedLabels(("1", "2")), np.array([0, 1, 1])) == [[2, 0, 1]]
    with pytest.warns(ReplicertWarning, match="weight 0: '0'"):
        assert tables(NamedLabels(("b", "a")), ["0"]) == [[0, 0, 1]]


def test_the_closest_spelling_wins():
    assert tables(NamedLabels(("1.0", "1", "2.0")), ["1", "1.0", "1", "2"]) == [[1, 2, 1, 0]]


def test_unknown_labels_are_pooled_and_named():
    with pytest.warns(ReplicertWarning, match=r"'mon' \(not the same as 'Mon'\), '01' \(not"):
        assert tables(NamedLabels(("Mon", "1")), ["mon", "01", "Mon"]) == [[1, 0, 2]]


def test_one_label_spelt_two_ways_across_the_sides_is_pointed_out():
    with pytest.warns(ReplicertWarning, match="'1' and 1"):
        assert tables(AnyLabels(5, 2), [1], ["1"]) == [[0, 1], [1, 0]]


def test_histograms_go_by_position():
    def of(domain, *counts):
        return [table.tolist() for table in domain.histograms(counts)]

    assert of(CoinSides(), [4 * 10**9, 2.0]) == [[4 * 10**9, 2]]
    assert of(NamedLabels(("2", "1")), np.array([5, 7])) == [[5, 7, 0]]
    assert of(NamedLabels(("2", "1")), {"1": 7}) == [[0, 7, 0]]
    assert of(AnyLabels(3, 2), [5, 0, 1], np.array([2])) == [[1, 5], [0, 2]]


@pytest.mark.parametrize(
    ("domain", "sample", "message"),
    [
        (CoinSides(), np.array([0, 1, 2]), "holds 2"),
        (CoinSides(), np.array([0, -1]), "holds -1"),
        (CoinSides(), [0.5], "holds 0.5"),
        (CoinSides(), "0101", "list or an array"),
        (CoinSides(), {0, 1}, "list or an array"),
        (CoinSides(), 7, "list or an array"),
        (AnyLabels(2), np.array([0, 1, 2]), "3 labels, but n is 2.*0, 1, 2"),
        (AnyLabels(2), np.array([0.0, np.nan]), "Observation 1 .*missing"),
        (AnyLabels(2), ["a", "a", None], "Observation 2 .*missing"),
        (AnyLabels(2), pd.Series(["a", pd.NA], dtype="string"), "Observation 1 .*missing"),
        (AnyLabels(2), np.ma.array([0, 1], mask=[0, 1]), "masked"),
        (AnyLabels(2), pd.Series(list("aab")).value_counts(), "to_dict"),
        (AnyLabels(2), np.zeros((2, 2), dtype=int), r"shape \(2, 2\)"),
        (AnyLabels(2), [[0], [1]], "flat"),
        (AnyLabels(2), {"a": -1}, "count of 'a' is -1"),
        (AnyLabels(2), {"a": Fraction(1, 2)}, "whole number"),
        (AnyLabels(2), {"a": float("inf")}, "whole number"),
        (AnyLabels(2), {"a": "3"}, "whole number"),
        (RealVectors(2), np.zeros((2, 3)), r"shape \(2, 3\)"),
        (RealVectors(2), np.zeros(4), r"shape \(4,\)"),
        (RealVectors(2), [[1, 2], [3]], "ragged"),
        (RealVectors(2), [[1, 2], [3, np.inf]], "Row 1 .*inf"),
        (RealVectors(1), pd.Series([1.5, None]), "Row 1 .*nan"),
        (RealVectors(2), pd.DataFrame([[1.5, 2], [None, 3]]).convert_dtypes(), "Row 1 .*nan"),
        (RealVectors(1), [1j], "complex"),
        (RealVectors(1), ["1"], "real numbers"),
        (RealVectors(1), {1.5: 2}, "list or an array"),
    ],
)
def test_bad_data(domain, sample, message):
    with pytest.raises(InputError, match=message):
        domain.tabulate([sample])


@pytest.mark.parametrize("counts", [[1, 2, 3], np.array([1, -1]), [0.5, 1], 5])
def test_bad_histograms(counts):
    with pytest.raises(InputError):
        CoinSides().histograms([counts])


def test_counts_whose_sum_would_overflow_are_refused():
    with pytest.raises(LimitError, match="observations"):
        AnyLabels(4).histograms([np.full(4, 2**62)])


def test_points_come_from_lists_frames_and_vectors():
    assert tables(RealVectors(2), pd.DataFrame({"x": [1, 3], "y": [2.5, 4]})) == [
        [[1, 2.5], [3, 4]]
    ]
    assert tables(RealVectors(1), [0.5, Fraction(1, 4)]) == [[[0.5], [0.25]]]
