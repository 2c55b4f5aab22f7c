"""The verifier's bounds for Gaussian rules, against direct computation on unplanned cases."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

import replicert as rc
from replicert.calibrated.gaussian_directions import DirectionPairs
from replicert.exact.enclosure import ball
from replicert.verifier import chi_square, dispatch
from replicert.verifier.records import Record
from replicert.verifier.shaped_window import Laws, ShapedWindow
from replicert.verifier.testers.direction_pairs import Pairs, mean_direction
from tests.calibrated.floating import disagreement

few = settings(max_examples=40)
sizes = st.fractions(0, 400, max_denominator=8)


@few
@given(st.integers(1, 60), sizes, sizes)
def test_the_chance_of_a_threshold(dim, cut, square):
    table = chi_square.Cuts(dim, [cut], 80)
    [(below, reached)] = table.chances(square)
    assert 0 <= table.unit - below - reached <= table.unit >> 50
    assert below / table.unit == pytest.approx(special.chndtr(float(cut), dim, float(square)))


@few
@given(st.integers(1, 5), st.lists(st.integers(0, 40), min_size=1, max_size=3), st.integers(1, 9))
def test_thresholds_between_and_beyond_a_coarse_grid(dim, cuts, steps):
    rule = {"samples": 4, "cuts": [*map(str, cuts)], "weights": [3] * len(cuts) + [1]}
    record = Record({**rule, "step": "1", "steps": steps})
    half = Fraction(1, 2)
    proved = dispatch.certify(rc.Gaussian(dim, 2, weak=True), "mean_thresholds", record, half, half)
    below = special.chndtr(np.array(cuts)[:, None], dim, np.linspace(0, 12, 241) ** 2)
    share = 3 / (3 * len(cuts) + 1)
    assert share * (2 * below * (1 - below)).sum(axis=0).max() <= proved.rho + 1e-12
    rejecting = share * (1 - below).sum(axis=0)
    assert max(rejecting[0], 1 - rejecting[80]) <= proved.delta + 1e-12


def shaped(knots, values):
    return np.interp(values, [*map(float, knots)], np.linspace(1, 0, len(knots)))


@settings(max_examples=60)
@given(
    st.lists(st.integers(1, 12), min_size=1, max_size=6),
    st.dictionaries(st.integers(-10, 50), st.integers(1, 30), min_size=2, max_size=6),
    st.integers(0, 3),
)
def test_a_shaped_window_under_any_law(widths, weights, slack):
    knots = [Fraction(knot) for knot in itertools.accumulate(sorted(widths), initial=0)]
    law = {value: Fraction(weight, sum(weights.values())) for value, weight in weights.items()}
    mean = sum(value * chance for value, chance in law.items())
    variance = sum((value - mean) ** 2 * chance for value, chance in law.items())
    laws = Laws(ball(variance), lambda level: arb(1))
    bound = ShapedWindow(knots).disagreement(mean - slack, mean, laws)
    assert (
        disagreement(np.array([*map(float, law.values())]), shaped(knots, [*law])) <= bound + 1e-12
    )


def test_the_bound_for_a_flat_window_is_met_by_a_uniform_law():
    laws = Laws(ball(Fraction(1, 12)), lambda level: arb(1))
    bound = ShapedWindow([Fraction(0), Fraction(10)]).disagreement(Fraction(5), Fraction(5), laws)
    assert float(bound) == pytest.approx(1 / 30)


def kernel(points, gain):
    dim = points.shape[1]
    squares = np.einsum("ni,nj->nij", points, points) - np.eye(dim) / dim
    features = np.hstack([points, gain * squares.reshape(len(points), -1)])
    return features @ features.T


def variance_over_its_bound(pairs, flat):
    """For the law on the ball that `flat` describes: a log-weight and a point in each row."""
    rows = flat.reshape(-1, pairs.gaussian.dim + 1)
    chances, points = special.softmax(rows[:, 0]), rows[:, 1:]
    points = points / np.maximum(1, np.linalg.norm(points, axis=1))[:, None]
    table, size = kernel(points, float(pairs.gain)), pairs.samples
    mean = chances @ table @ chances
    shared, both = chances @ (table @ chances - mean) ** 2, chances @ (table - mean) ** 2 @ chances
    variance = (4 * (size - 2) * shared + 2 * both) / (size * (size - 1))
    return variance / float(pairs.variance(ball(Fraction(max(mean, 0)))))


@pytest.mark.slow
@pytest.mark.parametrize(("dim", "size"), [(1, 50), (2, 3), (3, 1000), (5, 10**5)])
def test_no_search_beats_the_bound_on_the_variance(dim, size):
    pairs = Pairs(rc.Gaussian(dim, 1), size, Fraction(2, 5), 20)
    starts = np.random.default_rng(dim).normal(size=(3, (2 * dim + 1) * (dim + 1)))
    searches = (
        optimize.minimize(lambda x: -variance_over_its_bound(pairs, x), x, options={"maxiter": 60})
        for x in starts
    )
    assert 0.6 < max(-search.fun for search in searches) <= 1


@pytest.mark.slow
@pytest.mark.parametrize("deviations", [2, 6])
def test_the_pair_tester_under_every_law_on_three_points_of_a_line(deviations):
    size, gain = 60, Fraction(1, 20)
    knots = tuple(Fraction((deviations * k) ** 2, 36 * size) for k in range(7))
    rule = DirectionPairs(size, gain, 20, knots)
    proved = dispatch.certify(rc.Gaussian(1, 1), rule.statistic, Record(rule.to_json()), gain, gain)
    counts = [(a, size - a - b, b) for a in range(size + 1) for b in range(size + 1 - a)]
    h = np.array([float(rule.acceptance([np.repeat([-1.0, 0, 1], c)[:, None]])) for c in counts])
    laws = [np.array([a, 20 - a - b, b]) / 20 for a in range(11) for b in range(21 - a)]
    worst = max(disagreement(stats.multinomial.pmf(counts, size, p), h) for p in laws)
    assert proved.rho / 2 < worst <= proved.rho


@pytest.mark.parametrize("dim", [1, 2, 10, 300])
@pytest.mark.parametrize("alpha", [0.01, 0.5, 3, 20])
def test_the_mean_direction(dim, alpha):
    scale = math.exp(math.lgamma((dim + 1) / 2) - math.lgamma(dim / 2 + 1)) / math.sqrt(2)
    exact = alpha * scale * special.hyp1f1(0.5, dim / 2 + 1, -(alpha**2) / 2)
    assert 0.92 * exact <= mean_direction(rc.Gaussian(dim, alpha)) <= exact
