"""The chance that ‖Z + μ‖² is below a cut, for a standard normal Z, in integer lower bounds.

It is below c exactly as often as one Poisson-like count, which depends on c, is at least
⌈dim/2⌉ more than a Poisson count of mean ‖μ‖²/2.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import mul

from replicert import limits
from replicert.exact.binomial import MassFloors
from replicert.exact.enclosure import ball, lower, precision

LEMMA = "proofs/gaussian.md#chi-square"

_GUARD_BITS = 16


def bits_for(tolerance: Fraction) -> int:
    """Enough bits that the mass which goes missing is a tiny share of `tolerance`."""
    return math.ceil(1 / tolerance).bit_length() + 24 + _GUARD_BITS


def terms(mean: Fraction, bits: int) -> int:
    """Roughly how many counts of a Poisson law matter at this many bits."""
    return math.isqrt(math.ceil(6 * bits * mean)) + bits


def check_work(dim: int, cuts: Sequence[Fraction], squares: Sequence[Fraction], bits: int) -> None:
    """Refuse to compare every cut with every squared mean if that would take too long."""
    widest = terms(max([*cuts, *squares, Fraction(dim)]) / 2, bits)
    work = (len(cuts) + 10) * (len(squares) + 10) * widest * (1 + bits // 128)
    limits.CHI_SQUARE_TERMS.check(work, "The evidence")


def _counts(mean: Fraction, odd: int, bits: int) -> MassFloors:
    """The law with mass meanᵏ·exp(−mean)/k! on the count n, where k is n − odd/2.

    If `odd` is 1, the count 0 has the rest, which is erfc √mean.
    """
    unit, least = 1 << bits, 1 << _GUARD_BITS
    if mean == 0:
        return MassFloors(first=0, floors=[unit], unit=unit)
    mode, top, bottom = math.floor(mean) + odd, 2 * mean.numerator, mean.denominator
    with precision(bits + 2 * mode.bit_length() + 32):
        x, k = ball(mean), ball(mode - Fraction(odd, 2))
        peak = max(0, math.floor(lower((k * x.log() - x - (k + 1).lgamma()).exp()) * unit))
        rest = max(0, math.floor(lower(x.sqrt().erfc()) * unit))
    above, below = [peak], [peak]
    while above[-1] >= least:
        above.append(above[-1] * top // (bottom * (2 * (mode + len(above)) - odd)))
    first = mode
    while below[-1] >= least and first > odd:
        below.append(below[-1] * bottom * (2 * first - odd) // top)
        first -= 1
    if first == odd == 1:
        below.append(rest)
        first = 0
    return MassFloors(first=first, floors=[*reversed(below), *above[1:]], unit=unit)


class Cuts:
    """Cuts on the squared norm in `dim` dimensions. Chances are in units of 1/`unit`."""

    def __init__(self, dim: int, cuts: Sequence[Fraction], bits: int) -> None:
        self._lead, self._bits = (dim + 1) // 2, bits
        self._laws = [_counts(cut / 2, dim % 2, bits) for cut in cuts]
        self.unit = 1 << 2 * bits

    def chances(self, square: Fraction) -> list[tuple[int, int]]:
        """Lower bounds on being below each cut, and on reaching it, where ‖μ‖² is `square`."""
        shift = _counts(square / 2, 0, self._bits)
        return [self._split(shift, law) for law in self._laws]

    def _split(self, shift: MassFloors, law: MassFloors) -> tuple[int, int]:
        # The shift's i-th count reaches the cut against the first `offset + i` of the law's.
        offset, total = shift.first + self._lead - law.first, law.sums[-1]
        start = max(0, -offset)
        stop = max(start, min(len(shift.floors), len(law.floors) - offset))
        reached = sum(map(mul, shift.floors[start:stop], law.sums[offset + start : offset + stop]))
        reached += total * shift.split(shift.first + stop)[1]
        return total * shift.sums[-1] - reached, reached
