"""No test turns from accepting to rejecting faster than a threshold on one normal variable.

So it disagrees with itself for a while on the way from 0 to a mean of norm alpha.
"""

import math
from fractions import Fraction

from flint import arb

from replicert.exact.enclosure import ball, lower, precision
from replicert.problems.base import Problem
from replicert.problems.gaussian import Gaussian
from replicert.verifier.records import Record, of_kind, require

LEMMAS = ("proofs/gaussian.md#path",)


def rules_out(problem: Problem, evidence: Record, rho: Fraction, delta: Fraction) -> int:
    """The bound is in closed form, so the evidence is empty."""
    gaussian = of_kind(problem, Gaussian, "The problem")
    require(0 < 2 * delta < 1 and rho > 0, "The bound needs rho above 0 and delta below 1/2.")
    with precision(128 + delta.denominator.bit_length()):
        to_agree = (2 / arb.pi().sqrt() - (2 * arb.pi()).sqrt() * ball(delta)) / ball(rho)
        to_be_right = arb(8).sqrt() * ball(2 * delta).erfcinv()
        length = max(lower(to_agree), lower(to_be_right), Fraction(0))
    return max(0, math.ceil((length / gaussian.alpha) ** 2) - 1)
