"""Stored data is drawn uniformly, without replacement, and whatever its order."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

from replicert import limits
from replicert.errors import InputError, LimitError
from replicert.problems import points
from replicert.problems.domains import AnyLabels, NamedLabels
from replicert.problems.points import RankedRows
from replicert.problems.sources import CountsSource, PointsSource


def drawn(domain, sample, size, seed):
    (table,) = domain.tabulate([sample])
    return domain.source(table, seed, 0).take(size).tolist()


@pytest.mark.parametrize("size", [10, 10_000])
def test_the_order_in_which_labels_are_listed_changes_no_draw(size):
    sample = {"b": 30_000, "a": 10_000, 10: 20_000}
    orders = [("a", "b", 10), (10, "b", "a"), ("b", "10", "a")]
    for seed in range(5):
        draws = [
            zip(map(str, o), drawn(NamedLabels(o), sample, size, seed), strict=False)
            for o in orders
        ]
        first, *others = map(dict, draws)
        assert others == [first, first]


def test_renaming_labels_changes_no_draw():
    one, other = {"a": 500, "b": 700, "c": 100}, {3: 700, 2: 100, 1: 500, 0: 0}
    assert drawn(AnyLabels(4), one, 99, 1) == drawn(AnyLabels(4), other, 99, 1)


def test_a_sides_stream_depends_on_every_side():
    def number(other):
        tables = [np.array([5, 5]), np.array(other)]
        return float(AnyLabels(2, 2).source(tables[0], 1, 0, tables).private_stream("x").number())

    assert number([8, 2]) == number([8, 2]) != number([2, 8])


def test_batches_use_up_the_counts_and_no_more():
    source = CountsSource(np.array([7, 0, 5]), 1, 0, order=np.array([2, 0, 1]))
    assert sum(source.take(size) for size in (4, 3, 5)).tolist() == [7, 0, 5]
    with pytest.raises(InputError, match="13 are needed"):
        source.take(1)


def test_batches_of_points_are_uniform_and_disjoint():
    rows = np.arange(5.0).reshape(5, 1)
    seen = Counter()
    for seed in range(600):
        source = PointsSource(rows, seed, 0)
        first, second, rest = (frozenset(source.take(k).ravel()) for k in (2, 1, 2))
        assert first | second | rest == set(range(5))
        seen[first, second] += 1
    assert len(seen) == 3 * len(list(combinations(range(5), 2)))
    assert chisquare(list(seen.values())).pvalue > 1e-3


def test_points_are_drawn_whatever_their_order_layout_or_sign_of_zero():
    rows = np.random.default_rng(0).integers(-2, 3, size=(300, 3)).astype(float)
    other = np.asfortranarray(np.where(rows == 0, -0.0, rows)[::-1])
    first, second = (PointsSource(matrix, 5, 0).take(40) for matrix in (rows, other))
    assert first.tobytes() == second.tobytes()


@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 2)), min_size=1, max_size=60),
    st.randoms(use_true_random=True),
    st.booleans(),
)
def test_ranks_found_in_passes_are_those_of_a_plain_sort(values, chance, hashes_collide):
    rows = np.array(values, dtype=float)
    ranks = np.array(sorted(chance.sample(range(len(rows)), chance.randint(1, len(rows)))))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(points, "_BUCKET_BITS", 3)
        patch.setattr(points, "_BLOCK_VALUES", 14)
        if hashes_collide:
            true = points._hashes
            patch.setattr(points, "_hashes", lambda part: true(part) & np.uint64(15 << 60))
        plain = sorted(zip(points._hashes(rows).tolist(), rows.tolist(), strict=True))
        held, in_passes = RankedRows(rows), RankedRows(rows[::-1], held_values=20)
        assert held.at(ranks).tolist() == [plain[rank][1] for rank in ranks]
        assert in_passes.at(ranks).tolist() == held.at(ranks).tolist()
        assert in_passes.fingerprint == held.fingerprint


def test_a_batch_too_large_to_hold_is_refused():
    rows = np.broadcast_to(0.0, (limits.SAMPLES_IN_MEMORY.most + 1, 1))
    with pytest.raises(LimitError, match="One batch"):
        PointsSource(rows, 1, 0).take(len(rows))
