"""Each discrete tester, simulated from its null to its alternative along hard paths."""

from fractions import Fraction

import numpy as np
import pytest

import replicert as rc
from replicert.paper.plans import plan
from tests.paper.simulation import assert_guarantee, run

RHO, DELTA, EPS, N = Fraction(3, 10), Fraction(1, 20), 0.5, 12
UNIFORM = np.full(N, 1 / N)
ZIPF = 1 / np.arange(1, N + 1) ** 2
REFERENCE = [400, 100, 44, 25, 16, 11, 8, 6, 5, 4, 1, 0]


def towards(start, target, distance):
    """The point `distance` from `start` in ℓ1, on the line to `target`."""
    start, target = (np.array(x, dtype=float) / np.sum(x) for x in (start, target))
    return start + (target - start) * distance / np.abs(target - start).sum()


DIRECTIONS = {
    "spread out": np.arange(N) % 2,
    "one label": np.eye(N)[-1],
    "heavy tail": ZIPF[::-1],
}
DISCRETE = {
    "uniformity": (rc.Uniformity(N, EPS), UNIFORM, lambda masses: [masses]),
    "identity": (rc.Identity(REFERENCE, EPS), REFERENCE, lambda masses: [[*masses, 0]]),
    "closeness": (rc.Closeness(N, EPS), ZIPF, lambda masses: [ZIPF, masses]),
}


def distance_that_splits(tester, sides_at):
    """Bisect to where the median position is mid-gap, which is where runs can disagree."""
    near, far = 0, EPS
    for _ in range(8):
        middle = (near + far) / 2
        position = run(tester, sides_at(middle), 0).trace[0]["position"]
        near, far = (middle, far) if position < 0.5 else (near, middle)
    return near


@pytest.mark.parametrize("name", DISCRETE)
def test_clear_cases_stop_at_the_first_step(name):
    problem, null, sides = DISCRETE[name]
    tester = plan(problem, RHO, DELTA)
    cases = [(null, True), *((towards(null, to, EPS), False) for to in DIRECTIONS.values())]
    for masses, right in [*cases, (np.eye(N)[3], False)]:
        done = run(tester, sides(masses), seed=1)
        assert (done.decision, len(done.trace)) == (right, 1)


@pytest.mark.slow
@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("name", DISCRETE)
def test_rho_and_delta_hold_along_a_path(name, direction):
    problem, null, sides = DISCRETE[name]
    tester = plan(problem, RHO, DELTA)

    def sides_at(distance):
        return sides(towards(null, DIRECTIONS[direction], distance))

    assert_guarantee(tester, sides_at(0), 15, right=[True])
    assert_guarantee(tester, sides_at(EPS), 15, right=[False])
    runs = assert_guarantee(tester, sides_at(distance_that_splits(tester, sides_at)), 40)
    assert {one.decision for one in runs} == {True, False}


@pytest.mark.slow
@pytest.mark.parametrize("name", DISCRETE)
def test_rare_outliers_and_point_masses(name):
    problem, null, sides = DISCRETE[name]
    tester = plan(problem, RHO, DELTA)
    for outlier in (1e-3, 1e-5, 1e-7):
        assert_guarantee(tester, sides(towards(null, np.eye(N)[-1], outlier)), 10)
    assert_guarantee(tester, sides(np.eye(N)[0]), 10, right=[False])


@pytest.mark.slow
def test_closeness_with_fewer_samples_than_labels():
    n = 400_000
    tester = plan(rc.Closeness(n, 2), Fraction(9, 10), Fraction(1, 5))
    assert tester.rule.size < n
    odd = np.arange(n) % 2
    assert run(tester, [odd, odd], 0).decision is True
    assert run(tester, [odd, 1 - odd], 0).decision is False


@pytest.mark.slow
@pytest.mark.parametrize(("p0", "q0"), [(0.5, 0.75), (0, 0.001), (0.9, 1)])
def test_the_coin(p0, q0):
    tester = plan(rc.Coin(p0, q0), RHO, DELTA)
    for heads, right in [(0, True), (p0, True), (q0, False), (1, False)]:
        assert_guarantee(tester, [[1 - heads, heads]], 15, right=[right])
    middle = (p0 + q0) / 2
    runs = assert_guarantee(tester, [[1 - middle, middle]], 60)
    assert {one.decision for one in runs} == {True, False}


def test_a_run_on_billions_of_samples():
    tester = plan(rc.Uniformity(100, "0.01"), Fraction(1, 10), DELTA)
    done = run(tester, [towards(np.ones(100), np.arange(100) % 2, 0.007)], seed=3)
    assert done.samples_used > 10**9
    assert done.trace[-1]["step"].startswith("level")


def test_identity_rejects_labels_that_the_reference_lacks():
    tester = plan(rc.Identity([1, 1], EPS), RHO, DELTA)
    assert run(tester, [[3, 3, 2]], 0).decision is False


def test_stored_counts_give_one_run_whatever_the_order_of_labels():
    weights, counts = {"a": 1, "b": 2, "c": 5}, {"a": 30 * 10**9, "b": 20 * 10**9, "c": 50 * 10**9}
    testers = [
        plan(rc.Identity(dict(order(weights.items())), EPS), RHO, DELTA)
        for order in (iter, reversed)
    ]
    first, second = testers[0].run(counts, 5), testers[1].run(dict(reversed(counts.items())), 5)
    assert first == second
