import math
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import replicert as rc
from replicert.errors import LimitError
from replicert.exact.enclosure import ball, refinements
from replicert.exact.randomness import threshold
from replicert.paper import threshold_algorithm
from replicert.paper.gaussian.inner_product import inner_product_of_means
from replicert.paper.gaussian.matching import matching_size
from replicert.paper.gaussian.operator_norm import operator_norm
from replicert.paper.gaussian.points import Points
from replicert.paper.gaussian.tester import Filters
from replicert.paper.plans import plan
from replicert.problems.sources import DrawnSource

FLOATS = st.floats(allow_nan=False, allow_infinity=False)


def tables(entries, rows):
    row = st.lists(entries, min_size=2, max_size=2)
    return st.lists(row, min_size=rows, max_size=rows).map(lambda x: np.array(x, dtype=float))


def values(points):
    return [[Fraction(entry, 2**points.shift) for entry in row] for row in points.integers]


def gaussian_source(mean, seed):
    generator = np.random.default_rng(seed)
    return DrawnSource(lambda size: generator.standard_normal((size, len(mean))) + mean, seed)


@given(tables(FLOATS, 2))
def test_projection_is_exact_inside_the_ball_and_nearly_on_its_edge_outside(table):
    exact, projected = values(Points.of(table)), values(Points.of(table).projected(50))
    assert exact == [[Fraction(entry) for entry in row] for row in table]
    for row, (x, y), (a, b) in zip(table, exact, projected, strict=True):
        assert values(Points.of(-row[None]).projected(50)) == [[-a, -b]]
        if x * x + y * y <= 50:
            assert (a, b) == (x, y)
        else:
            assert 50 * (1 - Fraction(1, 2**63)) <= a * a + b * b <= 50
            assert a * y == b * x


@given(tables(st.integers(-9, 9), 3))
def test_the_operator_norm(table):
    ends = next(refinements(operator_norm(Points.of(table))))
    assert float(ends.lower) == pytest.approx(np.linalg.eigvalsh(table.T @ table / 3)[-1], abs=1e-9)


@given(tables(st.integers(-3, 3), 4), tables(st.integers(-3, 3), 4), st.integers(1, 9))
def test_the_matching_is_the_best_of_all(first, second, edge):
    joined = np.abs(first @ second.T) >= edge
    best = max(joined[range(4), order].sum() for order in permutations(range(4)))
    assert matching_size(Points.of(first), Points.of(second), edge**2) == best


def test_the_inner_product_survives_cancellation():
    first, second = np.array([[1e300], [3], [-1e300]]), np.array([[0.5]])
    assert inner_product_of_means(Points.of(first), Points.of(second)) == Fraction(1, 2)


def test_the_threshold_algorithm_accepts_small_values():
    for seed in range(20):
        shared = threshold(seed)
        verdicts = [
            threshold_algorithm.accepts(lambda h=h: ball(h), Fraction(4), shared)
            for h in (0, 8, 9, 12)
        ]
        assert verdicts == [True, True, float(shared) <= 0.75, False]
    with pytest.raises(rc.InputError, match="level is 0"):
        threshold_algorithm.accepts(lambda: ball(0), Fraction(0), shared)
    with pytest.raises(rc.InputError, match="2/5"):
        threshold_algorithm.disagreement(Fraction(1, 2), Fraction(0))


def test_the_filters_at_a_small_uncertified_size():
    filters = Filters(200, 100, 30**2, norm_level=Fraction(2), matching_level=Fraction(2))

    def passes(mean, outliers):
        generator = np.random.default_rng(0)

        def draw(size):
            points = generator.standard_normal((size, 4)) + mean
            points[:outliers, 0] = 1e300
            return points

        source = DrawnSource(draw, 0)
        return filters.step_a(source, 0, []), filters.step_b(source, 0, [])

    assert passes(mean=0, outliers=0) == (True, True)
    assert passes(mean=0, outliers=1) == (True, True)
    assert passes(mean=0, outliers=6)[1] is False
    assert passes(mean=1.3, outliers=0)[0] is False


@pytest.mark.slow
def test_the_weak_tester():
    tester = plan(rc.Gaussian(3, 1, weak=True), Fraction(3, 10), Fraction(1, 20))

    def decisions(norm, offset):
        sources = [gaussian_source([0, norm, 0], seed + offset) for seed in range(30)]
        return [tester.run_on_sources([x], seed).decision for seed, x in enumerate(sources)]

    assert all(decisions(0, 0))
    assert not any(decisions(1, 0) + decisions(1000, 0))
    first, second = decisions(math.sqrt(0.5), 0), decisions(math.sqrt(0.5), 100)
    assert set(first) == {True, False}
    assert sum(a != b for a, b in zip(first, second, strict=True)) <= 30 * tester.rho


@pytest.mark.slow
@pytest.mark.parametrize(("mean", "right"), [(0, True), (1, False)])
def test_the_full_tester_at_its_smallest_certified_size(mean, right):
    tester = plan(rc.Gaussian(1, 1), Fraction(999, 1000), Fraction(1, 2))
    done = tester.run_on_sources([gaussian_source([mean], 0)], 0)
    assert [step["step"] for step in done.trace] == ["A", "B", "median"]
    assert (done.decision, done.samples_used) == (right, tester.samples)


def test_limits_and_bad_points():
    huge = plan(rc.Gaussian(10, "1/2"), Fraction(1, 10), Fraction(1, 20))
    with pytest.raises(LimitError, match="held in memory"):
        huge.run_on_sources([gaussian_source([0] * 10, 0)], 0)
    with pytest.raises(LimitError, match="eigenvalues"):
        operator_norm(Points.of(np.zeros((1, 201))))
    with pytest.raises(LimitError, match="Step B"):
        matching_size(*[Points.of(np.ones((1500, 1)))] * 2, 1)
    with pytest.raises(rc.InputError, match="NaN"):
        Points.of(np.array([[np.inf]]))
