"""The two ways from links to a bound: the rows that every test reaches, and the sharp step."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import replicert as rc
from replicert.exact.binomial import probabilities
from replicert.verifier.chaining import crossing, sharp, stages
from replicert.verifier.chaining.overlap import ONE
from replicert.verifier.lower_bounds.coin_chain import CoinFamily

chances = st.fractions(0, 1, max_denominator=30)


@pytest.mark.parametrize(("links", "edge"), [(1, 0), (2, 1), (3, 1), (3, 4), (6, 2), (17, 1)])
def test_every_test_of_a_coin_reaches_some_row(links, edge):
    flips, coin = 10, rc.Coin("1/10", "9/10")
    biases = [Fraction(step, links) for step in range(links + 1)]
    family = CoinFamily(coin, flips)
    tables = [family.link(b, a, Fraction(1, 10**6)) for a, b in itertools.pairwise(biases)]
    rows = np.array(crossing.least_costs(stages.worst_link(tables), links, edge), float) / float(
        ONE
    )
    laws = np.array([probabilities(flips, coin.p0 + b * Fraction(4, 5)) for b in biases], float)
    depths = [min(step, links - step, edge) for step in range(links + 1)]
    assert crossing.step_counts(links, edge) == [depths.count(depth) for depth in range(edge + 1)]
    ramps = [np.clip(np.arange(flips + 1) - cut, 0, 1) for cut in np.arange(-1, flips + 1, 0.1)]
    for test in [
        *ramps,
        *itertools.islice(itertools.product((0, 1), repeat=flips + 1), 0, None, 9),
    ]:
        rejecting = laws @ test
        spent = np.bincount(depths, 2 * rejecting * (1 - rejecting), edge + 1)
        spent = np.append(spent, rejecting[0] + 1 - rejecting[-1])
        assert (rows <= spent + 1e-12).all(axis=1).any()


@given(st.integers(1, 50), st.integers(1, 99), st.integers(1, 100))
def test_a_stage_ends_at_or_above_its_true_end(links, low, start):
    stage, bias = stages.Stage(Fraction(1), Fraction(low, 100), links), Fraction(start, 100)
    true = bias * stage.low**links
    assert true <= stage.end(bias) <= true * (1 + Fraction(1, 10**12))


@given(chances, chances)
def test_the_integer_kernel_is_the_formula_rounded_up(rho, variation):
    true = min(variation, rho / (1 - variation)) if variation < 1 else 1
    assert true <= sharp.largest_move(rho, variation) <= true + Fraction(1, 2**64)


@given(chances, chances, chances, chances)
def test_no_canonical_tester_of_one_flip_moves_farther(p, q, tails, heads):
    rho = max(2 * x * (1 - x) for x in (p, q)) * abs(heads - tails)
    assert abs((p - q) * (heads - tails)) <= sharp.largest_move(rho, abs(p - q))


def test_half_a_variation_allows_twice_rho():
    p, q, height = Fraction(1, 4), Fraction(3, 4), Fraction(1, 5)
    rho = 2 * p * q * height
    assert (q - p) * height <= sharp.largest_move(rho, q - p) == 2 * rho
    assert sharp.whole_move(Fraction(1, 10), [Fraction(1, 2), Fraction(1, 20)]) == Fraction(1, 4)
