"""A shaped window on U, the mean over pairs of points of ⟨φ(y), φ(y′)⟩. For every distribution.

y is a point's direction, rounded to `bits` bits, and φ(y) is y beside `gain`·(yyᵀ − I/dim). The
mean of U is ‖Eφ‖². Data that varies much along one direction has a large mean, so U varies
little wherever its mean is near the window.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb

from replicert import limits
from replicert.exact.enclosure import Ball, ball, lower, precision, upper
from replicert.problems.base import Problem
from replicert.problems.gaussian import Gaussian
from replicert.problems.guarantees import Guarantee
from replicert.verifier import shaped_window
from replicert.verifier.records import Record, of_kind, require
from replicert.verifier.shaped_window import Laws, ShapedWindow
from replicert.verifier.window import best_rate, tail_overshoot, variance_overshoot

LEMMAS = (
    shaped_window.LEMMA,
    "proofs/windows.md#window-error",
    *(f"proofs/gaussian.md#{name}" for name in ("rounding", "pair-variance", "pair-errors")),
)
# Rounding moves a direction by at most ROUNDING · √dim / 2^bits.
ROUNDING = 7
MOST_BITS = 1000
BITS = 192

# Past this mean, directions are as good as constant, and the gamma function would lose its digits.
_LARGEST_ALPHA = 10**7


def mean_direction(gaussian: Gaussian) -> Fraction:
    """A lower bound on the mean of a point's direction along μ, when ‖μ‖ is alpha or more."""
    alpha = min(gaussian.alpha, Fraction(_LARGEST_ALPHA))
    half = ball((gaussian.dim + 1 + alpha**2) / 2)
    ratio = (half.lgamma() - (half + arb(1) / 2).lgamma()).exp()
    return lower(ball(alpha) * ratio / arb(2).sqrt())


@dataclass(frozen=True)
class Pairs:
    """What is proved about U on `samples` points."""

    gaussian: Gaussian
    samples: int
    gain: Fraction
    bits: int

    @cached_property
    def rounding(self) -> Fraction:
        return upper(ROUNDING * arb(self.gaussian.dim).sqrt() / 2**self.bits)

    @property
    def largest(self) -> Fraction:
        """A bound on ‖φ‖², and so on the mean of U."""
        return 1 + self.gain**2

    @cached_property
    def _single_variance(self) -> Callable[[Ball], Ball]:
        """From the mean of U, a bound on the variance of one φ along Eφ."""
        dim, gain, largest = self.gaussian.dim, ball(self.gain), ball(self.largest)
        slope = (3 * gain + (9 * gain * gain + 8).sqrt()) / 4
        peak = slope * (1 + gain * slope) ** 2 / (1 + slope * slope).sqrt() ** 3
        uneven = peak * ball(1 - Fraction(1, dim)).sqrt() / gain
        return lambda mean: largest.min(largest / dim + uneven * mean.sqrt())

    def variance(self, mean: Ball) -> Ball:
        """A bound on the variance of U, under every distribution that gives it this mean."""
        size, gain = self.samples, ball(self.gain)
        kernel = (1 + gain**2) ** 2 * arb(1).min(1 / arb(self.gaussian.dim) + mean / gain**2)
        return 4 * mean * self._single_variance(mean) / size + 2 * kernel / (size * (size - 1))

    def laws(self, least: Fraction, most: Fraction) -> Laws:
        """What is known of U under every distribution that gives it a mean in [least, most]."""
        size, largest, top = self.samples, ball(self.largest), ball(most)
        length, single = ball(least).sqrt(), self._single_variance(top)
        reach = (largest.sqrt() + top.sqrt()) / 3

        def at_most(level: Ball) -> Ball:
            gap = length - ((level * (size - 1) + largest) / size).sqrt()
            return (-size * gap * gap / (2 * (single + reach * gap))).exp() if gap > 0 else arb(1)

        return Laws(self.variance(top), at_most)

    def null_error(self, window: ShapedWindow) -> Fraction:
        """A bound on the chance of rejecting N(0, I)."""
        dim, size, square = self.gaussian.dim, self.samples, self.gain**2
        moved = upper(ball(self.rounding) * ball(1 + 4 * square).sqrt())
        overshoot = variance_overshoot(
            upper(self.variance(ball(moved**2))), window.knots[0] - moved**2
        )
        length = ball(self.largest - square / dim).sqrt()
        diagonal = (length - ball(moved)).max(arb(0)) ** 2
        centre = length + ball(moved) * arb(size).sqrt()
        spread = ball(2 * (1 + 2 * square) / max(dim - 1, 1))
        margins = ((end * (size - 1) + diagonal).sqrt() - centre for end in window.ends[:-1])
        tails = sum((-(gap * gap) / spread).exp() if gap > 0 else arb(1) for gap in margins)
        pieces = len(window.densities)
        return min(upper(window.densities[0] * ball(overshoot)), upper(tails / pieces))

    def alternative_error(self, window: ShapedWindow) -> Fraction:
        """A bound on the chance of accepting N(μ, I), for every μ of norm alpha or more."""
        along, size = mean_direction(self.gaussian), self.samples
        if along <= self.rounding:
            return Fraction(1)
        square = min(self.gaussian.alpha, Fraction(_LARGEST_ALPHA)) ** 2
        single = ((1 + square) / (self.gaussian.dim + square) - along**2) / size
        single, mean = upper(ball(single)), lower(ball(along - self.rounding) ** 2)
        variance = upper(self.variance(ball(mean)))
        by_pairs = by_singles = arb(0)
        after = [*window.densities[1:], arb(0)]
        for knot, density, following in zip(window.knots[1:], window.densities, after, strict=True):
            bend = density - following
            by_pairs += bend * ball(variance_overshoot(variance, mean - knot))
            level = upper(ball((knot * (size - 1) + self.largest) / size).sqrt())
            shortfall = self._shortfall(single, along - self.rounding - level)
            by_singles += bend * ball(2 * size * level * shortfall / (size - 1))
        return min(Fraction(1), upper(by_pairs), upper(by_singles))

    def _shortfall(self, variance: Fraction, distance: Fraction) -> Fraction:
        """A bound on E(EM − distance − M)₊, for M a mean of `samples` numbers in [−1, 1]."""
        reach = ball(Fraction(2, 3 * self.samples))
        rate = 1 / (1 / best_rate(variance, distance) + 3 * reach / 2)
        log_moment = rate * rate * ball(variance / 2) / (1 - rate * reach)
        return tail_overshoot(log_moment, rate, distance, variance_overshoot(variance, distance))


def certify(problem: Problem, rule: Record, rho: Fraction, delta: Fraction) -> Guarantee:
    gaussian = of_kind(problem, Gaussian, "The problem")
    samples, gain, bits = rule.count("samples", 2), rule.number("gain"), rule.count("bits", 1)
    knots = rule.numbers("knots")
    require(gain > 0, "The gain must be positive.")
    require(bits <= MOST_BITS, f"bits must be at most {MOST_BITS}.")
    require(all(knot >= 0 for knot in knots), "No knot may be negative.")
    limits.WINDOW_KNOTS.check(len(knots), "The rule")
    with precision(BITS):
        pairs, window = Pairs(gaussian, samples, gain, bits), ShapedWindow(knots)
        disagreement = window.supremum(pairs.largest, pairs.laws)
        error = max(pairs.null_error(window), pairs.alternative_error(window))
    return Guarantee(samples, Fraction(samples), disagreement, min(Fraction(1), error))
