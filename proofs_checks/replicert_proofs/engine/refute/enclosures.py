"""The evaluator's numbers: fractions while they last, and then mpmath's intervals."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any

from mpmath import libmp
from mpmath.ctx_iv import MPIntervalContext

from replicert_proofs.engine.budget import Budget

# A context of our own, so that its precision is nobody else's business.
iv = MPIntervalContext()

Interval = Any
Value = Fraction | Interval

_LARGEST_EXPONENT = iv.mpf(2) ** 4000
_LARGEST_SHIFT = 10**6
_DOUBTFUL_BITS = 8


class Undefined(Exception):
    """An expression certainly has no value at the point. The message says which, and why."""


class Undecided(Exception):
    """The working precision, or the evaluator, is not enough to tell."""


_allowance: ContextVar[Budget] = ContextVar("allowance")


@contextmanager
def within(seconds: float) -> Iterator[None]:
    """Let sums take that much processor time, after which they are undecided."""
    token = _allowance.set(Budget.of(seconds))
    try:
        yield
    finally:
        _allowance.reset(token)


def check_time() -> None:
    if _allowance.get(Budget(math.inf)).left < 0:
        raise Undecided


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
    return _widened(iv.exp(x))


def logarithm(x: Interval) -> Interval:
    """`x` must be positive."""
    return _widened(iv.log(x))


def raised(base: Interval, exponent: Fraction) -> Interval:
    """`base` must be positive, unless the exponent is an integer."""
    if exponent.denominator == 1:
        return base**exponent.numerator
    return exponential(enclosed(exponent) * logarithm(base))


def _widened(value: Interval) -> Interval:
    # mpmath rounds an approximation of exp or log outwards, not the true value, which can so lie
    # just outside: at 128 bits, exp(2**-60) does. Its powers to fractions have the same fault.
    return value * (1 + iv.mpf([-1, 1]) / 2 ** (iv.prec - _DOUBTFUL_BITS))
