"""Outward-rounded enclosures of real numbers, on Arb's ball arithmetic.

Arb's `<` and `>` are true only when certain, so `not a < b` does not mean `a >= b`. Code that
certifies states what must hold, or takes the rational ends with `lower` and `upper`.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq

from replicert.errors import ReplicertError

Ball: TypeAlias = Any  # flint.arb, whose type stubs are too partial to check against

_MOST_BITS = 2**16


class UndecidedError(ReplicertError, ArithmeticError):
    """An enclosure was too wide to settle a question. Nothing is claimed either way."""


@dataclass(frozen=True)
class Enclosure:
    """Rational ends between which a real number is proved to lie."""

    lower: Fraction
    upper: Fraction

    @property
    def width(self) -> Fraction:
        return self.upper - self.lower

    def __contains__(self, number: Fraction) -> bool:
        return self.lower <= number <= self.upper


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work with balls of this many bits. Fewer bits widen a ball; they never make it wrong."""
    before, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = before


def ball(number: Fraction | int) -> Ball:
    """A ball around a rational number."""
    return arb(fmpq(number.numerator, number.denominator))


def _dyadic(point: Ball) -> Fraction:
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def upper(value: Ball) -> Fraction:
    """A rational number that is at least everything in the ball."""
    if not value.is_finite():
        raise UndecidedError("An enclosure is unbounded, so it certifies nothing.")
    end, tiny = value.upper(), arb(2) ** -_MOST_BITS
    # A far tail can be 2^(-10^9), which no fraction should spell out.
    if abs(end) < tiny:
        return _dyadic(tiny) if end > 0 else Fraction(0)
    return _dyadic(end)


def lower(value: Ball) -> Fraction:
    """A rational number that is at most everything in the ball."""
    return -upper(-value)


def enclose(value: Ball) -> Enclosure:
    """The rational ends of a ball."""
    return Enclosure(lower(value), upper(value))


def refinements(compute: Callable[[], Ball]) -> Iterator[Enclosure]:
    """Enclose one number at ever higher precision, and raise if no caller is satisfied."""
    bits = 64
    while bits <= _MOST_BITS:
        with precision(bits):
            value = compute()
            ends = enclose(value) if value.is_finite() else None
        if ends is not None:
            yield ends
        bits *= 2
    raise UndecidedError(f"Two numbers agree to {_MOST_BITS} bits and could not be ordered.")


def is_positive(compute: Callable[[], Ball]) -> bool:
    """Decide whether a number is above 0. It must not be an inexactly computed 0."""
    return next(e.lower > 0 for e in refinements(compute) if e.lower > 0 or e.upper <= 0)


def ceiling(compute: Callable[[], Ball]) -> int:
    """The ceiling of a number. It must not be an inexactly computed integer.

    >>> ceiling(lambda: ball(10**6).log())
    14
    """
    return next(
        math.ceil(e.upper) for e in refinements(compute) if math.ceil(e.lower) == math.ceil(e.upper)
    )
