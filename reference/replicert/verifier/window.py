"""The ρ and δ of a threshold drawn uniformly from a window, on a statistic T that moves slowly.

One observation moves T within a range of 1. The tester's h falls from 1 at `low` to 0 at `high`.
"""

from dataclasses import dataclass
from fractions import Fraction

from replicert.exact.enclosure import Ball, ball, precision, upper
from replicert.problems.guarantees import Guarantee
from replicert.verifier.records import Record, require

LEMMAS = tuple(
    f"proofs/windows.md#{name}" for name in ("spread", "window-disagreement", "window-error")
)
BITS = 192

RANGE_VARIANCE = Fraction(1, 4)  # what one observation with a range of 1 adds to the variance
MEAN_DIFFERENCE_SQUARED = Fraction(4, 3)  # (E|T − T'|)² over the variance, at most
LEAST_HIGH_END = Fraction(1, 4)  # over the self-bound: from here on, a larger mean errs less


@dataclass(frozen=True)
class Statistic:
    """What is proved about T.

    It reads `observations` in all. Its mean is at most `null_mean` under the null, and at least
    `alternative_mean` under the alternative. If `self_bound` is c, T is a count that at most cT
    of the observations can lower by leaving, each by 1. Each observation adds at most
    `unit_variance` to its variance.
    """

    observations: int
    null_mean: Fraction
    alternative_mean: Fraction
    self_bound: int | None = None
    unit_variance: Fraction = RANGE_VARIANCE

    def variance(self, mean: Fraction) -> Fraction:
        """A bound on the variance, under any distribution that gives T at most this mean."""
        anywhere = self.observations * self.unit_variance
        return (
            min(anywhere, self.self_bound * max(mean, Fraction(0))) if self.self_bound else anywhere
        )


def best_rate(variance: Fraction, distance: Fraction) -> Ball:
    """The best rate for a sub-Gaussian tail. The bounds hold at every positive rate."""
    root = ball(distance**2 + 4 * variance).sqrt()
    if distance < 0:
        return 2 / (root - ball(distance))
    return (root + ball(distance)) / ball(2 * variance)


def variance_overshoot(variance: Fraction, distance: Fraction) -> Fraction:
    """A bound on E(Z − distance)₊, for Z of mean 0 and at most this variance."""
    return upper((ball(variance + distance**2).sqrt() - ball(distance)) / 2)


def tail_overshoot(log_moment: Ball, rate: Ball, level: Fraction, known: Fraction) -> Fraction:
    """The better of two bounds on E(Z − level)₊: `known`, and one from log E exp(rate·Z)."""
    exponent = log_moment - rate * ball(level) - 1 - rate.log()
    # Logarithms are compared, because the exponential may be too large to write down.
    return min(known, upper(exponent.exp())) if exponent < ball(known).log() else known


def _bounded_differences(statistic: Statistic, distance: Fraction) -> Fraction:
    proxy = statistic.observations * RANGE_VARIANCE
    rate = best_rate(proxy, distance)
    known = variance_overshoot(statistic.observations * statistic.unit_variance, distance)
    return tail_overshoot(rate * rate * ball(proxy / 2), rate, distance, known)


def null_overshoot(statistic: Statistic, low: Fraction) -> Fraction:
    """A bound on E(T − low)₊ under the null."""
    mean, c = statistic.null_mean, statistic.self_bound
    bounds = [_bounded_differences(statistic, low - mean)]
    if c is not None:
        bounds.append(variance_overshoot(c * mean, low - mean))
        # Bernstein's damping keeps the rate below 2/c.
        rate = 1 / (1 / best_rate(c * mean + 1, low - mean) + ball(Fraction(3 * c, 4)))
        bounds.append(
            tail_overshoot(rate * ball(mean) / (1 - rate * c / 2), rate, low, min(bounds))
        )
    return min(bounds)


def alternative_shortfall(statistic: Statistic, high: Fraction) -> Fraction:
    """A bound on E(high − T)₊ under the alternative."""
    mean, c = statistic.alternative_mean, statistic.self_bound
    bounds = [_bounded_differences(statistic, mean - high)]
    if c is not None and mean > 0 and high >= LEAST_HIGH_END * c:
        bounds.append(variance_overshoot(c * mean, mean - high))
        rate = best_rate(c * mean + 1, mean - high)
        log_moment = -rate * rate * ball(mean) / (rate + c * (rate.expm1() - rate))
        bounds.append(tail_overshoot(log_moment, rate, -high, min(bounds)))
    return min(bounds)


def disagreement(statistic: Statistic, low: Fraction, high: Fraction) -> Fraction:
    """A bound on the disagreement under every distribution."""
    variance = statistic.variance(max(high, LEAST_HIGH_END * (statistic.self_bound or 0)))
    difference = upper(ball(MEAN_DIFFERENCE_SQUARED * variance).sqrt())
    return min(Fraction(1, 2), difference / (high - low))


def guarantee(statistic: Statistic, rule: Record) -> Guarantee:
    """The guarantee of the window that `rule` holds."""
    samples, low, high = rule.count("samples", 1), rule.number("low"), rule.number("high")
    require(low < high, "The window's low end must be below its high end.")
    with precision(BITS):
        worst = max(null_overshoot(statistic, low), alternative_shortfall(statistic, high))
        rho = disagreement(statistic, low, high)
    return Guarantee(samples, Fraction(samples), rho, min(Fraction(1), worst / (high - low)))
