from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import replicert as rc
from replicert.errors import LimitError
from replicert.paper.minimum_distance import MinimumDistance
from replicert.paper.plans import plan
from tests.paper.simulation import assert_guarantee, run

RHO, DELTA = Fraction(9, 10), Fraction(1, 20)
HYPOTHESES = {"flat": [1, 1, 1], "rising": [1, 3, 6], "falling": [6, 3, 1]}


@pytest.mark.parametrize("scale", [1, 10**30])
@given(
    st.lists(st.lists(st.integers(0, 5), min_size=3, max_size=3), min_size=2, max_size=4),
    st.lists(st.integers(0, 9), min_size=4, max_size=4).filter(any),
)
def test_scores_are_the_printed_ones(scale, weights, counts):
    weights = [[w * scale + (x == 0) for x, w in enumerate(row)] for row in weights]
    masses = [[Fraction(w, sum(row)) for w in row] + [0] for row in weights]
    size = sum(counts)

    def semi_distance(h, other):
        return abs(sum(h[x] - Fraction(counts[x], size) for x in range(4) if h[x] <= other[x]))

    estimates = MinimumDistance([row[:3] for row in masses], size)
    (scores,) = estimates.scores(np.array([counts]), range(len(masses))).tolist()
    printed = [max(semi_distance(h, other) for other in masses) for h in masses]
    assert [Fraction(score, estimates.denominator) for score in scores] == printed


def test_one_hypothesis_needs_no_data():
    done = run(plan(rc.Selection({"only": [1, 2]}, "0.1"), RHO, DELTA), [[1, 1, 0]], 0)
    assert (done.decision, done.samples_used) == ("only", 0)


def test_the_order_of_names_and_labels_changes_nothing():
    backwards = {name: dict(reversed(list(enumerate(w)))) for name, w in HYPOTHESES.items()}
    problems = rc.Selection(HYPOTHESES, "0.1"), rc.Selection(dict(reversed(backwards.items())), 0.1)
    testers = [plan(problem, RHO, DELTA) for problem in problems]
    assert run(testers[0], [[1, 3, 6, 0]], 0).decision == "rising"
    assert run(testers[1], [[6, 3, 1, 0]], 0).decision == "rising"


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 5])
def test_every_hypothesis_can_be_chosen(count):
    weights = np.eye(count, dtype=int) * 8 + 1
    tester = plan(rc.Selection(weights.tolist(), "0.01"), RHO, DELTA)
    for index, truth in enumerate(weights):
        done = run(tester, [[*truth, 0.1]], index)
        assert done.decision == str(index)
    assert done.samples_used > 10**9


@pytest.mark.slow
def test_an_exact_tie_is_broken_alike_in_both_runs():
    tester = plan(rc.Selection({"a": [1, 3], "b": [3, 1]}, "0.1"), RHO, DELTA)
    runs = assert_guarantee(tester, [[1, 1, 0]], 6)
    assert {one.decision for one in runs} == {"a", "b"}
    assert sum(a.decision != b.decision for a, b in zip(runs[::2], runs[1::2], strict=True)) <= 1


def test_too_many_pairs_of_hypotheses_are_refused():
    with pytest.raises(LimitError, match="pairs of hypotheses"):
        MinimumDistance([[Fraction(1)]] * 5000, 10)
