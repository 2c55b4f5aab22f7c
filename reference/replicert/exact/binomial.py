"""The binomial law: exactly, in integer lower bounds, and in enclosures of its tails."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from flint import arb, ctx

from replicert.exact.enclosure import Ball, ball, lower, precision

# Bits below the accuracy asked for, which absorb the error of rounding each term down.
_GUARD_BITS = 48


def probabilities(trials: int, p: Fraction) -> list[Fraction]:
    """The chance of each count from 0 to `trials`. This defines what the rest must enclose.

    >>> [str(chance) for chance in probabilities(2, Fraction(1, 3))]
    ['4/9', '4/9', '1/9']
    """
    return [math.comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in range(trials + 1)]


def exactly(trials: int, p: Fraction, count: int) -> Ball:
    """An enclosure of the chance of `count` successes."""
    if not 0 <= count <= trials:
        return arb(0)
    if p in (0, 1):
        return arb(int(count == trials * p))
    with precision(ctx.prec + 2 * trials.bit_length() + 16):
        ways = arb(trials + 1).lgamma() - arb(count + 1).lgamma() - arb(trials - count + 1).lgamma()
        return (ways + count * ball(p).log() + (trials - count) * ball(1 - p).log()).exp()


def _terms_after(trials: int, p: Fraction, count: int, term: int) -> Iterator[int]:
    """Given a lower bound on one count's chance, lower bounds for the next, while they matter."""
    heads, tails = p.numerator, p.denominator - p.numerator
    least = 1 << _GUARD_BITS
    for k in range(count, trials):
        term = term * ((trials - k) * heads) // ((k + 1) * tails)
        if term < least:
            return
        yield term


def at_least(trials: int, p: Fraction, count: int) -> Ball:
    """An enclosure of the chance of `count` or more, tight in relative terms however small."""
    if count <= 0 or count > trials or p in (0, 1):
        return arb(int(count <= trials * p))
    if count <= trials * p:
        return 1 - at_most(trials, p, count - 1)
    unit = 1 << (ctx.prec + _GUARD_BITS + trials.bit_length())
    total, steps = unit, 0
    for term in _terms_after(trials, p, count, unit):
        total += term
        steps += 1
    # Past the mean each term is at most the one before, so the j-th falls short by at most j,
    # and each of the terms left out is at most the first of them.
    short = steps * steps + (trials - count - steps) * ((1 << _GUARD_BITS) + steps + 1)
    return exactly(trials, p, count) * arb(total).union(arb(total + short)) / unit


def at_most(trials: int, p: Fraction, count: int) -> Ball:
    """An enclosure of the chance of `count` or fewer."""
    return at_least(trials, 1 - p, trials - count)


@dataclass(frozen=True)
class MassFloors:
    """Lower bounds `floors[i] / unit` on the chance of the count `first + i`; 0 for other counts.

    An upper bound on any event is 1 minus the lower bound on its complement.
    """

    first: int
    floors: list[int]
    unit: int

    @cached_property
    def sums(self) -> list[int]:
        """`sums[i]` is the sum of the first i floors."""
        return list(accumulate(self.floors, initial=0))

    def split(self, cut: int) -> tuple[int, int]:
        """Lower bounds, in units, on the chances of a count below `cut`, and of the rest."""
        below = self.sums[min(max(cut - self.first, 0), len(self.floors))]
        return below, self.sums[-1] - below


def mass_floors(trials: int, p: Fraction, tolerance: Fraction) -> MassFloors:
    """Lower bounds on the whole law, which miss about `tolerance` of its mass or less."""
    deviation = math.isqrt(math.ceil(trials * p * (1 - p))) + 1
    bits = math.ceil(deviation / tolerance).bit_length() + _GUARD_BITS
    if p in (0, 1):
        return MassFloors(int(trials * p), [1 << bits], 1 << bits)
    mode = math.floor((trials + 1) * p)
    with precision(bits):
        peak = max(0, math.floor(lower(exactly(trials, p, mode)) * (1 << bits)))
    left = list(_terms_after(trials, 1 - p, trials - mode, peak))
    floors = [*reversed(left), peak, *_terms_after(trials, p, mode, peak)]
    return MassFloors(mode - len(left), floors, 1 << bits)


def clopper_pearson_lower(successes: int, trials: int, alpha: Fraction) -> Fraction:
    """A bound that exceeds the true chance with probability at most `alpha`.

    Floats propose it. It is returned only once the tail at it is proved to be at most `alpha`.
    """
    if successes == 0:
        return Fraction(0)
    from scipy.special import betaincinv

    def safe(bound: Fraction) -> bool:
        with precision(64):
            return bool(at_least(trials, bound, successes) <= ball(alpha))

    guess = float(betaincinv(successes, trials - successes + 1, float(alpha)))
    if 0 < guess < 1:
        step = Fraction(min(guess, 1 - guess)) / 2**30
        near = Fraction(guess)
        if safe(near - step) and not safe(near + step):
            return near - step
    # The float was of no use, as happens far in the tails: bisect, first on the exponent.
    low, high = Fraction(1, 2), Fraction(1)
    while not safe(low):
        low, high = low * low, low
    while high - low > min(low, 1 - low) / 2**30:
        middle = (low + high) / 2
        if high > 4 * low:
            middle = low * 2 ** (int(high / low).bit_length() // 2)
        low, high = (middle, high) if safe(middle) else (low, middle)
    return low


def clopper_pearson_upper(successes: int, trials: int, alpha: Fraction) -> Fraction:
    """A bound that falls below the true chance with probability at most `alpha`."""
    return 1 - clopper_pearson_lower(trials - successes, trials, alpha)
