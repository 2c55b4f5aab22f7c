from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, stats

import replicert as rc
from replicert.errors import LimitError
from replicert.problems.sources import DrawnSource
from tests.calibrated.floating import coin_guarantee

slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("p0", "q0", "rho", "delta"),
    [
        ("1/2", "3/4", "0.2", "0.1"),
        ("0", "1", "0.1", "0.05"),
        pytest.param("1/2", "3/4", "0.1", "0.05", marks=slow),
        pytest.param("0", "0.1", "0.3", "0.01", marks=slow),
        pytest.param("0.8", "1", "0.2", "1e-9", marks=slow),
        pytest.param("0.1", "0.9", "0.02", "0.3", marks=slow),
    ],
)
def test_floats_agree_with_the_certified_guarantee(p0, q0, rho, delta):
    tester = rc.plan(rc.Coin(p0, q0), rho, delta)
    assert tester.rho <= Fraction(rho)
    assert tester.delta <= Fraction(delta)
    found_rho, found_delta = coin_guarantee(tester)
    assert 0.985 * tester.rho <= found_rho <= tester.rho + 1e-12
    assert 0.998 * tester.delta <= found_delta <= tester.delta * (1 + 1e-9)
    assert 0.98 * tester.samples <= tester.lower_bound <= tester.samples


@slow
@pytest.mark.parametrize(("q0", "optimum"), [("3/4", 398), ("3/5", 2693)])
def test_size_and_lower_bound_are_within_a_hundredth_of_the_optimum(q0, optimum):
    tester = rc.plan(rc.Coin("1/2", q0), "0.1", "0.05")
    assert 0.99 * optimum <= tester.lower_bound <= optimum <= tester.samples <= 1.01 * optimum


def test_a_programme_over_every_cut_fails_just_below_the_lower_bound():
    tester = rc.plan(rc.Coin("1/2", "3/4"), "0.2", "0.1")

    def feasible(size):
        cuts, biases = np.arange(size + 2), np.linspace(0.5, 0.75, 200)[:, None]
        rejects = stats.binom.sf(cuts - 1, size, biases)
        rows = np.vstack(
            [2 * rejects * (1 - rejects) / 0.2, rejects[0] / 0.1, 10 - rejects[-1] * 10]
        )
        return optimize.linprog(0 * cuts, rows, np.ones(len(rows)), [1 + 0 * cuts], [1]).success

    assert feasible(tester.samples)
    assert not feasible(tester.lower_bound - 1)


def test_a_coin_past_the_programme_gets_a_window():
    tester = rc.plan(rc.Coin("1/2", "0.500001"), "0.1", "0.05")
    assert tester.plan["statistic"] == "heads_window"
    size = tester.samples
    assert tester.acceptance({0: size - size // 2, 1: size // 2}) > 0.95
    assert tester.acceptance({1: (heads := int(size * 0.500001)), 0: size - heads}) < 0.05


@slow
def test_the_best_rho_for_a_size_inverts_the_plan():
    tester = rc.plan(rc.Coin("1/2", "3/4"), samples=398, delta="0.05")
    assert tester.samples == 398
    assert Fraction("0.0997") < tester.rho <= Fraction("0.1")


def test_too_few_samples_for_any_rho_names_the_number_needed():
    with pytest.raises(rc.InputError, match=r"samples is 5, but delta = 0\.05 needs 40"):
        rc.plan(rc.Coin("1/2", "3/4"), samples=5, delta="0.05")


def sequential_figures(rule, p):
    """Acceptance, disagreement and expected size, by a float walk over every count."""
    step = stats.binom.pmf(np.arange(rule.batch + 1), rule.batch, p)
    rows = []
    for bands in rule.tests:
        running, accepted, size = np.ones(1), 0.0, 0.0
        for low, high in bands:
            size += rule.batch * running.sum()
            running = np.convolve(running, step)
            heads = np.arange(len(running))
            accepted += running[heads < low].sum()
            running = running * ((low <= heads) & (heads < high))
        rows.append([accepted, 2 * accepted * (1 - accepted), size])
    return np.average(rows, axis=0, weights=rule.weights)


@slow
def test_the_sequential_tester_keeps_its_guarantee_on_half_the_samples():
    tester = rc.plan(rc.Coin("1/2", "3/4"), "0.1", "0.05", sequential=True)
    assert tester.expected_samples < 398 / 2 < tester.samples
    table = np.array([sequential_figures(tester.rule, p) for p in np.linspace(0.3, 0.9, 121)])
    assert 0.99 * tester.rho < table[:, 1].max() <= tester.rho <= 0.1
    assert 0.98 * tester.expected_samples < table[:, 2].max() <= tester.expected_samples
    assert 1 - sequential_figures(tester.rule, 0.5)[0] <= tester.delta <= 0.05
    assert sequential_figures(tester.rule, 0.75)[0] <= tester.delta

    random = np.random.default_rng(0)
    source = lambda: DrawnSource(lambda k: random.multinomial(k, [0.4, 0.6]), 0)  # noqa: E731
    runs = [tester.run_on_sources([source()], seed) for seed in range(3000)]
    accepting, _, size = sequential_figures(tester.rule, 0.6)
    assert np.mean([run.decision for run in runs]) == pytest.approx(accepting, abs=0.03)
    assert np.mean([run.samples_used for run in runs]) == pytest.approx(size, rel=0.05)


def test_a_sequential_plan_that_would_take_long_is_refused():
    with pytest.raises(LimitError, match="plan with a fixed size"):
        rc.plan(rc.Coin("1/2", "3/4"), "0.001", "0.05", sequential=True)


def test_only_the_coin_has_a_calibrated_sequential_plan():
    with pytest.raises(rc.InputError, match="for the coin alone"):
        rc.plan(rc.Uniformity(10, "1/2"), "0.1", "0.05", sequential=True)


@pytest.mark.parametrize(
    ("p0", "q0", "samples", "delta"), [(0, "5/8", 50, "0.3"), ("5/8", "3/4", 300, "0.49")]
)
def test_a_plan_that_often_ignores_the_data_is_still_near_the_best(p0, q0, samples, delta):
    # "Reject only if all are heads" looks like "always accept" near the gap, but disagrees near 1.
    tester = rc.plan(rc.Coin(p0, q0), samples=samples, delta=delta)
    assert tester.lower_bound >= 0.98 * samples


def test_a_coin_too_large_to_certify_sequentially_gets_the_fixed_plan():
    coin = rc.Coin(0, "1e-12")
    assert rc.plan(coin, "0.1", "0.05", sequential=True) == rc.plan(coin, "0.1", "0.05")
