from fractions import Fraction
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from replicert.auditor import evidence

TENTH = Fraction(1, 10)


def plain_wealth(events, trials, claim, rate):
    """The martingale of the proof, in fractions."""

    def likelihood(p):
        return p**events * (1 - p) ** (trials - events)

    total = evidence.SPREAD_STAKE / ((trials + 1) * comb(trials, events))
    for odds, stake in evidence.BETS:
        total += stake * likelihood(odds * claim / (1 - claim + odds * claim))
    return total / likelihood(rate)


def test_the_stakes_are_a_distribution():
    assert evidence.SPREAD_STAKE > 0 and all(stake > 0 for _, stake in evidence.BETS)
    mean = sum(
        comb(9, k) * TENTH**k * (1 - TENTH) ** (9 - k) * plain_wealth(k, 9, TENTH, TENTH)
        for k in range(10)
    )
    assert mean == 1


def test_the_shares_of_all_suspects_never_pass_the_budget():
    shares = [evidence.share(TENTH, rank) for rank in range(1, 201)]
    assert sum(shares) == TENTH * (1 - Fraction(4, 204))


@given(st.integers(1, 300), st.integers(0, 100), st.sampled_from(["1/10", "1/3", "1e-9"]))
def test_a_bound_is_excluded_by_exact_arithmetic_and_is_nearly_the_best(trials, percent, claim):
    events, claim, alpha = trials * percent // 100, Fraction(claim), Fraction(1, 5000)
    bound = evidence.lower_bound(events, trials, claim, alpha)
    if bound is not None:
        assert claim < bound < Fraction(events, trials)
        assert plain_wealth(events, trials, claim, bound) > 1 / alpha
    higher = (bound or claim) * Fraction(1002, 1000) + Fraction(1, 10**11)
    if higher < Fraction(events, trials):
        assert plain_wealth(events, trials, claim, higher) <= 1 / alpha


def test_looking_after_every_trial_keeps_false_alarms_within_their_share():
    """Follow every sequence of trials at the claimed rate, and add up those ever convicted."""
    alpha, alive, least = Fraction(1, 5), np.ones(1), 0
    for trials in range(1, 301):
        alive = np.convolve(alive, [0.9, 0.1])
        while least <= trials and evidence.lower_bound(least, trials, TENTH, alpha) is None:
            least += 1
        alive[least:] = 0
    assert alpha / 5 < 1 - alive.sum() < alpha


@pytest.mark.parametrize("events", [0, 1, 100])
def test_a_rate_at_or_below_the_claim_never_convicts(events):
    assert evidence.lower_bound(events, 1000, TENTH, Fraction(999, 1000)) is None
