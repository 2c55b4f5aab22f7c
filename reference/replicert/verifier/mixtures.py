"""The ρ and δ of a coin tester whose seed picks one of several monotone tests."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache

from replicert.problems.coin import Coin
from replicert.verifier import bias
from replicert.verifier.records import Record, require

LEMMAS = ("proofs/coin.md#mixtures", bias.LEMMA)

# Given a bias and the mass that may go missing: a unit, and for each test the lower bounds, in
# units, on its chances of accepting and of rejecting.
Chances = Callable[[Fraction, Fraction], tuple[int, Sequence[tuple[int, int]]]]

_ACCURACY = Fraction(1, 10**5)
_ONE = 1 << 64


def weights_of(rule: Record, tests: int) -> list[int]:
    """The seed picks each test with a chance in proportion to its weight."""
    weights = rule.counts("weights")
    require(len(weights) == tests > 0, "There must be one weight for each test.")
    require(min(weights) > 0, "Every weight must be positive.")
    return weights


def error(coin: Coin, weights: Sequence[int], chances: Chances, delta: Fraction) -> Fraction:
    """A bound on the chance of rejecting at p0 or below, and of accepting at q0 or above."""

    def wrong(p: Fraction, right: int) -> Fraction:
        unit, tests = chances(p, delta * _ACCURACY**2)
        correct = sum(w * test[right] for w, test in zip(weights, tests, strict=True))
        return 1 - Fraction(correct, unit * sum(weights))

    return max(wrong(coin.p0, 0), wrong(coin.q0, 1))


def disagreement(flips: int, weights: Sequence[int], chances: Chances, rho: Fraction) -> Fraction:
    """A bound on the disagreement at every bias, for tests that read at most `flips` flips."""
    total = sum(weights)

    @cache
    def rejecting(p: Fraction) -> list[tuple[int, int]]:
        """Ends for each test's chance of rejecting, rounded outward to multiples of 2^-64."""
        unit, tests = chances(p, rho * _ACCURACY)
        return [((no << 64) // unit, _ONE - (yes << 64) // unit) for yes, no in tests]

    def across(low: Fraction, high: Fraction) -> Fraction:
        # Each chance rises with the bias, and 2x(1-x) is largest at the x nearest to 1/2.
        ends = zip(weights, rejecting(low), rejecting(high), strict=True)
        worst = ((w, min(max(least, _ONE // 2), most)) for w, (least, _), (_, most) in ends)
        return Fraction(sum(2 * w * x * (_ONE - x) for w, x in worst), total * _ONE**2)

    def goal(largest: Fraction) -> Fraction:
        # Reach rho if it can be reached, and stay near the truth if rho is far above it.
        return min(rho, largest * Fraction(101, 100)) if largest <= rho else Fraction(1)

    return bias.supremum(2 * flips, lambda p: across(p, p), across, goal)
