"""The evaluator's numbers: fractions while they last, and then mpmath's intervals."""

from fractions import Fraction
from typing import Any

from mpmath import libmp
from mpmath.ctx_iv import MPIntervalContext

# A context of our own, so that its precision is nobody else's business.
iv = MPIntervalContext()

Interval = Any
Value = Fraction | Interval

_LARGEST_EXPONENT = 2**4000
_LARGEST_SHIFT = 10**6


class Undefined(Exception):
    """An expression certainly has no value at the point. The message says which, and why."""


class Undecided(Exception):
    """The working precision, or the evaluator, is not enough to tell."""


def enclosed(value: Value) -> Interval:
    if isinstance(value, Fraction):
        return iv.mpf(value.numerator) / iv.mpf(value.denominator)
    return value


def sign(value: Value) -> int:
    if isinstance(value, Fraction):
        return (value > 0) - (value < 0)
    if value.a > 0 or value.b < 0:
        return 1 if value.a > 0 else -1
    if value.a == 0 == value.b:
        return 0
    raise Undecided


def ends(value: Value) -> tuple[Fraction, Fraction]:
    if isinstance(value, Fraction):
        return value, value
    low, high = value._mpi_
    for end in (low, high):
        if end in (libmp.finf, libmp.fninf, libmp.fnan) or abs(end[2]) > _LARGEST_SHIFT:
            raise Undecided
    return Fraction(*map(int, libmp.to_rational(low))), Fraction(*map(int, libmp.to_rational(high)))


def exponential(x: Interval) -> Interval:
    if not abs(x).b < _LARGEST_EXPONENT:
        raise Undecided
    return iv.exp(x)
