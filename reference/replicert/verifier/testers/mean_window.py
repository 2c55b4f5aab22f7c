"""A window on R = √s·‖mean‖, rounded down to a multiple of 2^-NORM_BITS. For Gaussians only."""

from fractions import Fraction

from flint import arb

from replicert.exact.enclosure import Ball, ball, precision, upper
from replicert.problems.base import Problem
from replicert.problems.gaussian import Gaussian
from replicert.problems.guarantees import Guarantee
from replicert.verifier.records import Record, of_kind, require

LEMMAS = ("proofs/gaussian.md#isoperimetry", "proofs/gaussian.md#mean-window")
NORM_BITS = 64
BITS = 256

_ROUNDING = Fraction(1, 2**NORM_BITS)


def normal_overshoot(level: Ball) -> Ball:
    """E(Z − level)₊ for a standard normal Z."""
    density = (-level * level / 2).exp() / (2 * arb.pi()).sqrt()
    return density - level * (level / arb(2).sqrt()).erfc() / 2


def spread() -> Fraction:
    """A bound on the mean distance between two runs' rounded R."""
    return upper(2 / arb.pi().sqrt()) + _ROUNDING


def certify(problem: Problem, rule: Record, rho: Fraction, delta: Fraction) -> Guarantee:
    gaussian = of_kind(problem, Gaussian, "The problem")
    require(gaussian.weak, "A window on the mean is replicable under Gaussians only.")
    samples, low, high = rule.count("samples", 1), rule.number("low"), rule.number("high")
    require(low < high, "The window's low end must be below its high end.")
    with precision(BITS):
        null_mean = arb(gaussian.dim).sqrt()
        alternative_mean = ball(gaussian.dim - 1 + samples * gaussian.alpha**2).sqrt()
        margin = (ball(low) - null_mean).min(alternative_mean - ball(high + _ROUNDING))
        # The overshoot falls as the margin grows, and a huge margin has no useful enclosure.
        error = upper(normal_overshoot(margin.min(arb(1000)))) / (high - low)
        disagreement = spread() / (high - low)
    return Guarantee(
        samples, Fraction(samples), min(Fraction(1, 2), disagreement), min(Fraction(1), error)
    )
