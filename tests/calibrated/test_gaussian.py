"""The calibrated Gaussian testers: their sizes, and their guarantees measured from h alone."""

import math
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from scipy import stats

import replicert as rc
from replicert.errors import InputError, LimitError
from tests.calibrated.floating import disagreement


@cache
def planned(weak, dim=10, alpha="1/2", rho="0.1", delta="0.05"):
    return rc.plan(rc.Gaussian(dim, alpha, weak=weak), rho=rho, delta=delta)


@pytest.mark.parametrize(("weak", "most"), [(True, 625), (False, 2200)])
def test_the_size_at_ten_dimensions(weak, most):
    tester = planned(weak)
    assert tester.samples <= most
    assert tester.rho <= Fraction(1, 10)
    assert tester.delta <= Fraction(1, 20)


def weak_guarantee(tester, cells=1500):
    """ρ and δ from SciPy's noncentral chi-square, with h read off data of a chosen norm."""
    size, dim = tester.samples, tester.problem.dim
    reach = size * float(tester.problem.alpha) ** 2
    edges = np.linspace(0, math.sqrt(dim + reach) + 10, cells + 1)
    edges = np.union1d(edges, [math.sqrt(cut) for cut in getattr(tester.rule, "cuts", [])])
    points = np.zeros((size, dim))

    def h(norm):
        points[0, 0] = norm * math.sqrt(size)
        return float(tester.rule.acceptance([points]))

    values = np.array([h(norm) for norm in (edges[1:] + edges[:-1]) / 2])

    def law(square):
        below = stats.ncx2.cdf(edges[:-1] ** 2, dim, square)
        return np.diff(below, append=1)

    means = np.linspace(0, math.sqrt(reach) + 8, 157)
    rho = max(disagreement(law(mean**2), values) for mean in means)
    return rho, max(law(0) @ (1 - values), law(reach) @ values)


@pytest.mark.parametrize(
    "request_",
    [
        {},
        *(
            pytest.param(other, marks=pytest.mark.slow)
            for other in (
                {"dim": 1},
                {"dim": 3, "alpha": 1, "rho": "0.3", "delta": "1e-6"},
                {"dim": 101, "alpha": 2, "rho": "0.05", "delta": "0.3"},
            )
        ),
    ],
    ids=str,
)
def test_the_weak_guarantee_is_true_and_nearly_tight(request_):
    tester = planned(True, **request_)
    rho, delta = weak_guarantee(tester)
    assert tester.rule.statistic == "mean_thresholds"
    assert 0.99 * tester.rho <= rho <= tester.rho
    assert 0.99 * tester.delta <= delta <= tester.delta


@pytest.mark.slow
def test_the_window_for_a_very_small_rho_is_true_and_nearly_tight():
    tester = planned(True, dim=2, alpha=20, rho="0.005", delta="1e-3")
    rho, delta = weak_guarantee(tester, cells=6000)
    assert tester.rule.statistic == "mean_window"
    # The cells make h a staircase, which shifts the figure by about a thousandth.
    assert rho == pytest.approx(float(tester.rho), rel=3e-3)
    assert 0.8 * tester.delta <= delta <= tester.delta


def simulated(tester, draw, runs):
    random = np.random.default_rng(7)
    shape = tester.samples, tester.problem.dim
    h = np.array([float(tester.rule.acceptance([draw(random, shape)])) for _ in range(runs)])
    return h.mean(), disagreement(np.full(runs, 1 / runs), h)


def gaussian(norm):
    return lambda random, shape: random.normal(size=shape) + norm / math.sqrt(shape[1])


@pytest.mark.parametrize("weak", [True, False])
def test_real_gaussians_are_told_apart(weak):
    tester = planned(weak)
    # Each allowance is over three standard errors of the mean of h.
    assert simulated(tester, gaussian(0), 100)[0] >= 1 - tester.delta - 0.02
    assert simulated(tester, gaussian(0.5), 100)[0] <= tester.delta + 0.02
    assert simulated(tester, gaussian(1e300), 2)[0] <= tester.delta
    assert simulated(tester, gaussian(0.25), 100)[1] <= tester.rho + 0.03


def spiked(share, plus, rest=np.random.Generator.standard_normal, size=1e6):
    """A share of the points lie far out on one axis, `plus` of them on its positive side."""

    def draw(random, shape):
        points = rest(random, shape)
        out = random.random(shape[0]) < share
        points[out] = 0
        points[out, 0] = np.where(random.random(out.sum()) < plus, size, -size)
        return points

    return draw


HARD = {
    "outliers on one side": [spiked(share, 1) for share in (0.001, 0.03, 0.07, 0.11, 0.14)],
    "outliers on both sides": [spiked(share, 0.5) for share in (0.05, 0.15, 0.25, 0.35, 1)],
    "lopsided outliers": [spiked(share, 0.75) for share in (0.05, 0.1, 0.15, 0.2, 0.25)],
    "a point mass at the origin": [spiked(share, 1, size=0) for share in (0.2, 0.4, 0.7, 1)],
    "heavy tails": [
        lambda random, shape, shift=shift: random.standard_cauchy(shape) + shift
        for shift in (0, 0.15, 0.3, 0.45)
    ],
}


@pytest.mark.slow
@pytest.mark.parametrize("family", HARD)
def test_the_full_tester_is_replicable_along_a_hard_family(family):
    tester = planned(False)
    accepting, apart = zip(*(simulated(tester, draw, 250) for draw in HARD[family]), strict=True)
    assert min(accepting) < 0.5 < max(accepting)
    assert max(apart) <= tester.rho


def test_the_weak_tester_is_not_replicable_under_heavy_tails():
    def wide(random, shape):
        return 3 * random.standard_t(3, size=shape) / 2

    assert simulated(planned(True), wide, 200)[1] > 0.15


@pytest.mark.slow
@pytest.mark.parametrize("weak", [True, False])
@pytest.mark.parametrize(
    "request_",
    [
        {"dim": 1},
        {"dim": 10**4},
        {"alpha": "1e-9"},
        {"alpha": "1e6"},
        {"rho": "0.001"},
        {"rho": "0.9"},
        {"delta": "0.9"},
        {"delta": "1e-100"},
    ],
    ids=str,
)
def test_extreme_requests_are_met(weak, request_):
    tester = planned(weak, **request_)
    assert tester.rho <= Fraction(request_.get("rho", "0.1"))
    assert tester.delta <= Fraction(request_.get("delta", "0.05"))
    assert (tester.lower_bound or 0) <= tester.samples


@pytest.mark.slow
@pytest.mark.parametrize("weak", [True, False])
def test_the_size_grows_as_the_logarithm_of_one_over_delta(weak):
    sizes = [planned(weak, delta=delta).samples for delta in ("0.05", "1e-9", "1e-18")]
    assert sizes[0] < sizes[1] < sizes[2] < 2 * sizes[1] < 8 * sizes[0]


@pytest.mark.slow
def test_the_full_size_grows_as_the_root_of_the_dimension():
    assert planned(False, dim=10**6).samples < 11 * planned(False, dim=10**4).samples


@pytest.mark.slow
@pytest.mark.parametrize("weak", [True, False])
@pytest.mark.parametrize("rho", ["0.1", "0.001"])
def test_the_best_rho_for_a_plans_size_is_about_that_plans(weak, rho):
    tester = planned(weak, rho=rho)
    best = rc.plan(tester.problem, samples=tester.samples, delta="0.05")
    assert best.samples == tester.samples
    assert best.delta <= Fraction(1, 20)
    assert float(best.rho) == pytest.approx(float(rho), rel=0.03)


@pytest.mark.parametrize("weak", [True, False])
def test_impossible_requests_are_refused(weak):
    with pytest.raises(LimitError, match="samples"):
        planned(weak, alpha="1e-900")
    with pytest.raises(InputError, match="whatever rho is"):
        rc.plan(rc.Gaussian(10, "1/2", weak=weak), samples=1, delta="0.05")
