from dataclasses import replace
from fractions import Fraction

import pytest

import replicert as rc
from replicert.paper.black_box import OrdinaryTester, black_box_tester
from replicert.paper.coin import heads_gap
from replicert.paper.cut_off import cut_off_tester
from replicert.paper.general_estimator import general_tester
from replicert.paper.plans import plan
from tests.paper.simulation import assert_guarantee, run

COIN = rc.Coin("1/2", "3/4")
# 200 tosses are on the wrong side of 125 with probability under 1/1000 at either end.
MAJORITY = OrdinaryTester("at most 125 heads", lambda table: table[1] <= 125, 200, "0.001")


def few_flips(coin, rho, delta):
    return general_tester(coin, heads_gap(coin), rho, delta)


def test_the_guarantee_is_the_coins_with_sizes_multiplied():
    tester = black_box_tester(COIN, MAJORITY, "0.3", "0.01")
    coin = plan(rc.Coin("0.001", "0.999"), Fraction(3, 10), Fraction(1, 100))
    assert (tester.rho, tester.delta) == (coin.rho, coin.delta)
    assert tester.samples == 200 * coin.samples
    assert tester.expected_samples == 200 * coin.expected_samples
    assert [run(tester, [weights], 0).decision for weights in ([1, 1], [1, 3])] == [True, False]


@pytest.mark.slow
def test_a_tester_that_splits_evenly_becomes_replicable():
    tester = black_box_tester(COIN, MAJORITY, "0.3", "0.2", plan_coin=few_flips)
    runs = assert_guarantee(tester, [[0.3725, 0.6275]], 40)
    assert {one.decision for one in runs} == {True, False}


def test_a_calibrated_coin_can_be_plugged_in():
    tester = black_box_tester(COIN, MAJORITY, "0.2", "0.05", plan_coin=rc.plan)
    assert tester.samples < 200 * 100
    assert_guarantee(tester, [[1, 1]], 10, right=[True])
    assert_guarantee(tester, [[0.3725, 0.6275]], 60)


@pytest.mark.parametrize(
    ("ordinary", "message"),
    [
        (OrdinaryTester("guess", bool, 1, "1/2"), "below 1/2"),
        (OrdinaryTester("p-value", lambda table: 0.03, 1, 0), "True or False"),
        (OrdinaryTester("words", lambda table: "reject", 1, 0), "True or False"),
    ],
)
def test_bad_ordinary_testers(ordinary, message):
    with pytest.raises(rc.InputError, match=message):
        run(black_box_tester(COIN, ordinary, "0.3", "0.1"), [[1, 1]], 0)


def test_a_cut_off_charges_twice_its_risk_to_rho():
    tester = plan(COIN, Fraction(1, 100), Fraction(1, 100))
    cut = cut_off_tester(tester, "0.1", MAJORITY)
    assert cut.samples == 10 * tester.expected_samples + 200 < tester.samples
    assert cut.rho == tester.rho + Fraction(2, 10)
    assert cut.delta == tester.delta + Fraction(1, 10_000)
    assert cut_off_tester(tester, "1e-6", MAJORITY) is tester


def test_a_cut_off_never_expects_more_than_its_worst_case():
    tester = plan(COIN, Fraction(1, 100), Fraction(1, 100))
    halves = replace(tester, guarantee=replace(tester.guarantee, expected_samples=Fraction(21, 2)))
    cut = cut_off_tester(halves, "0.999", MAJORITY)
    assert cut.expected_samples == cut.samples == 210


@pytest.mark.slow
def test_a_cut_off_run_falls_back_and_the_others_are_unchanged():
    tester = plan(COIN, Fraction(1, 5), Fraction(1, 100))
    cut, cuts = cut_off_tester(tester, "0.9", MAJORITY), 0
    for seed in range(60):
        whole, short = run(tester, [[3, 5]], seed), run(cut, [[3, 5]], seed)
        assert short.samples_used <= cut.samples
        if whole.samples_used > cut.rule.cap:
            cuts += 1
            assert short.trace[-1]["step"] == "cut off"
        else:
            assert short == whole
    assert cuts > 0
