from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

import replicert as rc
from replicert.errors import LimitError
from tests.calibrated.floating import disagreement, histograms, simulated

slow = pytest.mark.slow


@slow
@pytest.mark.parametrize(
    ("problem", "most"),
    [
        (rc.Uniformity(10, "1/2"), 800),
        (rc.Uniformity(6, "0.1"), 18_000),
        (rc.Uniformity(1000, "1/2"), 4_000),
        (rc.Uniformity(10**6, "1/2"), 120_000),
        (rc.Closeness(10, "1/2"), 1_750),
        (rc.Closeness(10**6, "1/2"), 400_000),
    ],
    ids=str,
)
def test_sizes(problem, most):
    tester = rc.plan(problem, "0.1", "0.05")
    assert tester.samples <= most
    assert tester.rho <= Fraction("0.1")
    assert tester.delta <= Fraction("0.05")


@slow
@pytest.mark.parametrize("problem", [rc.Uniformity(10, "1/2"), rc.Closeness(10, "1/2")], ids=str)
def test_size_grows_as_the_logarithm_of_one_over_delta(problem):
    small, smaller = (rc.plan(problem, "0.1", f"1e-{digits}").samples for digits in (9, 90))
    assert small < smaller < 10 * small


@pytest.mark.parametrize(
    ("problem", "reference", "rho", "delta"),
    [
        (rc.Uniformity(2, "1/2"), [1 / 2] * 2, "0.1", "0.05"),
        pytest.param(rc.Uniformity(2, 1), [1 / 2] * 2, "0.2", "1e-9", marks=slow),
        pytest.param(rc.Uniformity(3, "0.9"), [1 / 3] * 3, "0.2", "0.1", marks=slow),
        pytest.param(rc.Identity([3, 1, 0], 1), [0.75, 0.25, 0], "0.2", "0.1", marks=slow),
    ],
    ids=str,
)
def test_floats_stay_within_the_guarantee_across_the_simplex(problem, reference, rho, delta):
    tester, labels = rc.plan(problem, rho, delta), len(reference)
    outcomes = histograms(labels, tester.samples)
    h = np.array([float(tester.acceptance_from_counts(counts)) for counts in outcomes])
    steps = 400 if labels == 2 else 24
    worst = 0
    for p in [*histograms(labels, steps) / steps, np.array(reference)]:
        law = np.nan_to_num(stats.multinomial.pmf(outcomes, tester.samples, p / p.sum()))
        worst = max(worst, disagreement(law, h))
        distance = np.abs(p - reference).sum()
        if distance < 1e-12:
            assert law @ (1 - h) <= tester.delta
        elif distance >= problem.eps - 1e-12:
            assert law @ h <= tester.delta
    assert 0.8 * tester.rho < worst <= tester.rho


def perturbations(n):
    """Directions of ℓ1 length 1 from uniform: spread out, one heavy label, and a few absent."""
    for heavy, light in ((n // 2, n - n // 2), (1, n - 1), (n - n // 3, n // 3)):
        yield np.concatenate([np.full(heavy, 0.5 / heavy), np.full(light, -0.5 / light)])


def hostile(n):
    """Point masses, heavy tails and a rare outlier."""
    zipf = 1 / np.arange(1, n + 1)
    return [np.eye(1, n)[0], zipf / zipf.sum(), np.r_[0.999, np.full(n - 1, 0.001 / (n - 1))]]


@slow
@pytest.mark.parametrize(
    ("problem", "statistic"),
    [
        (rc.Uniformity(10, "1/2"), "l1_distance"),
        (rc.Uniformity(20_000, "1/2"), "repeats"),
        (rc.Identity([1] * 10, "1/2"), "l1_distance"),
        (rc.Closeness(10, "1/2"), "two_sample_l1"),
        (rc.Closeness(8000, "1/2"), "two_sample_chi"),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_the_guarantee_holds_in_simulation_along_hard_families(problem, statistic):
    tester, n = rc.plan(problem, "0.1", "0.05"), problem.size
    assert tester.plan["statistic"] == statistic
    uniform, runs = np.full(n, 1 / n), 300 if n < 100 else 60
    other = [uniform] * (problem.domain.sides - 1)
    for direction in perturbations(n):
        for distance in (0, 0.04, 0.2, 0.35, 0.5):
            accepting, rho = simulated(tester, [uniform + distance * direction, *other], runs, 1)
            assert rho <= 0.1 * (1 + 2 / runs**0.5)
            assert distance != 0 or accepting >= 0.94
            assert distance != 0.5 or accepting <= 0.06
    for p in hostile(n):
        accepting, rho = simulated(tester, [p] * problem.domain.sides, runs, 2)
        assert rho <= 0.1
        assert accepting >= 0.94 if other else accepting <= 0.06


def test_the_best_rho_for_a_size_inverts_the_plan():
    problem = rc.Closeness(10, "1/2")
    size = rc.plan(problem, "0.1", "0.05").samples
    assert Fraction("0.0995") < rc.plan(problem, samples=size, delta="0.05").rho <= Fraction("0.1")


def test_a_plan_past_the_limit_is_refused():
    with pytest.raises(LimitError, match="ask for less"):
        rc.plan(rc.Closeness(10, "1e-20"), "0.1", "0.05")
