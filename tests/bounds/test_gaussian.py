from fractions import Fraction

import numpy as np
import pytest
from scipy import special

import replicert as rc
from replicert.bounds.gaussian import gaussian_lower_bound


def bound(dim, alpha, rho, delta):
    return gaussian_lower_bound(rc.Gaussian(dim, alpha), Fraction(rho), Fraction(delta))


def test_the_bound_at_ten_dimensions():
    assert 600 <= bound(10, "1/2", "0.1", "0.05").samples <= 619


def test_the_dual_holds_between_its_cuts_in_floating_point():
    evidence = bound(10, "1/2", "0.1", "0.05").evidence
    cuts, prices = np.linspace(0, 25, 4001) ** 2, np.array(evidence["prices"])
    below = special.chndtr(cuts[:, None], 10, [float(y) for y in evidence["squares"]])
    errors = evidence["null_price"] * special.chdtrc(10, cuts)
    errors += evidence["alternative_price"] * special.chndtr(cuts, 10, float(evidence["reach"]))
    costs = 2 * below * (1 - below) @ prices / 0.1 + errors / 0.05
    assert costs.min() > prices.sum() + evidence["null_price"] + evidence["alternative_price"]


@pytest.mark.slow
@pytest.mark.parametrize("dim", [1, 2, 1000])
@pytest.mark.parametrize(
    ("rho", "delta"), [("0.3", "0.01"), ("0.05", "0.3"), ("0.9", "0.1"), ("0.001", "0.05")]
)
def test_the_bound_is_just_below_the_weak_tester(dim, rho, delta):
    tester = rc.plan(rc.Gaussian(dim, "0.01", weak=True), rho=rho, delta=delta)
    assert 0.85 * tester.samples <= bound(dim, "0.01", rho, delta).samples <= tester.samples


def test_a_coin_toss_needs_no_sample():
    assert bound(10, "1/2", "0.1", "0.5") is None


def test_a_distant_mean_still_needs_one_sample():
    assert bound(1, "1e9", "0.001", "0.05").samples == 1
