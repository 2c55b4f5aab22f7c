"""A price on each guarantee, at which every threshold on ‖mean‖ costs more than the claim allows.

Means are given as s·‖μ‖². The prices are those of a tester that errs rarely at 0 and at `reach`,
and is replicable at each of `squares`. The `cuts` divide all thresholds into cells.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from replicert.problems.base import Problem
from replicert.problems.gaussian import Gaussian
from replicert.verifier import chi_square
from replicert.verifier.records import Record, of_kind, require

LEMMAS = (
    chi_square.LEMMA,
    "proofs/coin.md#thresholds-are-best",
    *(f"proofs/gaussian.md#{name}" for name in ("thresholds-are-best", "log-concave", "dual")),
)

_COST_BITS = 64


def _least_between(first: Sequence[int], second: Sequence[int]) -> int:
    """A floor under a sum of log-concave terms on a cell, from floors under each at its ends."""
    # A term that falls fast is poorly served by its tangent, so it counts as its lower end.
    start = stop = 0
    for a, b in zip(first, second, strict=True):
        gentle = 0 < a <= 2 * b
        start += a if gentle else min(a, b)
        stop += 2 * a + a * a // -b if gentle else min(a, b)
    return min(start, stop)


def rules_out(problem: Problem, evidence: Record, rho: Fraction, delta: Fraction) -> int:
    gaussian = of_kind(problem, Gaussian, "The problem")
    reach, cuts = evidence.number("reach"), evidence.numbers("cuts")
    squares, prices = evidence.numbers("squares"), evidence.counts("prices")
    null_price, far_price = evidence.count("null_price"), evidence.count("alternative_price")
    require(len(squares) == len(prices), "There must be one price for each mean.")
    require(all(price >= 0 for price in prices), "No price may be negative.")
    require(all(0 <= y <= reach for y in [*squares, reach]), "Every mean must lie in [0, reach].")
    ends = [Fraction(0), *cuts]
    require(bool(cuts) and all(a < b for a, b in pairwise(ends)), "The cuts must rise from 0.")
    bits = chi_square.bits_for(min(rho, delta))
    chi_square.check_work(gaussian.dim, cuts, [*squares, reach], bits)
    table = chi_square.Cuts(gaussian.dim, ends, bits)

    def priced(price: int, allowed: Fraction, chances: Sequence[int], unit: int) -> list[int]:
        top, bottom = price * allowed.denominator << _COST_BITS, allowed.numerator * unit
        return [chance * top // bottom for chance in chances]

    null = priced(null_price, delta, [up for _, up in table.chances(Fraction(0))], table.unit)
    far = priced(far_price, delta, [down for down, _ in table.chances(reach)], table.unit)
    disagreements = [
        priced(price, rho, [2 * down * up for down, up in table.chances(y)], table.unit**2)
        for y, price in zip(squares, prices, strict=True)
    ]
    cells = pairwise(zip(null, far, *disagreements, strict=True))
    # The error at `reach` only grows past the last cut.
    least = min(far[-1], *(_least_between(first, second) for first, second in cells))
    allowed = sum(prices) + null_price + far_price << _COST_BITS
    require(least > allowed, "The dual does not rule out every threshold.")
    return math.floor(reach / gaussian.alpha**2)
