"""Sharp chaining: how far a replicable tester's chance of accepting can move along a chain."""

from collections.abc import Iterable
from fractions import Fraction

LEMMA = "proofs/lower-bounds.md#sharp-chaining"


def largest_move_in_units(rho: int, variation: int, unit: int) -> int:
    """The ceiling of min(τ, ρ/(1 - τ)), with ρ ≥ 0 and τ in [0, 1] all in units of 1/`unit`.

    >>> largest_move_in_units(10, 50, 100), largest_move_in_units(10, 5, 100)
    (20, 5)
    """
    if variation * (unit - variation) <= rho * unit:
        return variation
    return -(rho * unit // (variation - unit))


def largest_move(rho: Fraction, variation: Fraction) -> Fraction:
    """A bound on the move across one link whose total variation is at most `variation`."""
    unit = rho.denominator * variation.denominator << 64
    return Fraction(largest_move_in_units(int(rho * unit), int(variation * unit), unit), unit)


def whole_move(rho: Fraction, variations: Iterable[Fraction]) -> Fraction:
    """A bound on the move from end to end. A tester with error δ must move by 1 - 2δ."""
    return sum((largest_move(rho, variation) for variation in variations), Fraction(0))
