"""The value of an expression at an exact point: a fraction, or an interval that holds it.

This is the definition of what a claim means. It uses `fractions` and mpmath's intervals, and
shares nothing with the provers or the search but the tree that it reads.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

from mpmath import libmp

from replicert_proofs.engine.language.tree import Expression, Name, Number, Sum, text_of
from replicert_proofs.engine.refute.enclosures import (
    Undecided,
    Undefined,
    Value,
    check_time,
    enclosed,
    ends,
    exponential,
    iv,
    logarithm,
    sign,
)
from replicert_proofs.engine.refute.tails import tail_of

_EXACT_BITS = 200_000
_EXACT_FACTORIAL = 20_000
_TERMS_ONE_BY_ONE = 20_000
_TERMS_KEPT_EXACT = 1_000
_BLOCKS = 4_000

Point = Mapping[str, Value]


def evaluate(node: Expression, point: Point) -> Value:
    """Raises `Undefined` if the expression has no value, and `Undecided` if that is unclear."""
    if isinstance(node, Number):
        return node.value
    if isinstance(node, Name):
        return point[node.name]
    if isinstance(node, Sum):
        return _sum(node, point)
    arguments = [evaluate(part, point) for part in node.arguments]
    try:
        return _FUNCTIONS[node.function](*arguments)
    except Undefined as error:
        raise Undefined(f"{text_of(node)} {error}") from None


def _is_small(value: Value) -> bool:
    return isinstance(value, Fraction) and _bits(value) < _EXACT_BITS


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _add(a: Value, b: Value) -> Value:
    return a + b if _is_small(a) and _is_small(b) else enclosed(a) + enclosed(b)


def _multiply(a: Value, b: Value) -> Value:
    if any(isinstance(x, Fraction) and x == 0 for x in (a, b)):
        return Fraction(0)
    return a * b if _is_small(a) and _is_small(b) else enclosed(a) * enclosed(b)


def _reciprocal(x: Value) -> Value:
    if sign(x) == 0:
        raise Undefined("divides by zero")
    return 1 / x


def _log(x: Value) -> Value:
    if sign(x) <= 0:
        raise Undefined("is the logarithm of a number that is not positive")
    return Fraction(0) if isinstance(x, Fraction) and x == 1 else logarithm(enclosed(x))


def _exp(x: Value) -> Value:
    return Fraction(1) if isinstance(x, Fraction) and x == 0 else exponential(enclosed(x))


def _power(base: Value, exponent: Value) -> Value:
    if isinstance(exponent, Fraction) and exponent.denominator == 1:
        return _whole_power(base, exponent.numerator)
    if sign(base) == 0:
        return _whole_power(Fraction(0), sign(exponent))
    if sign(base) < 0:
        complaint = "raises a negative number to a power that is not an integer"
        return _whole_power(base, _integer(exponent, complaint))
    if isinstance(base, Fraction) and base == 1:
        return base
    if isinstance(base, Fraction) and isinstance(exponent, Fraction):
        root = _exact_root(base, exponent.denominator)
        if root is not None:
            return _whole_power(root, exponent.numerator)
    return _exp(_multiply(exponent, _log(base)))


def _whole_power(base: Value, exponent: int) -> Value:
    if exponent < 0:
        return _whole_power(_reciprocal(base), -exponent)
    if exponent == 0:
        return Fraction(1)
    if isinstance(base, Fraction) and (_bits(base) - 1) * exponent < _EXACT_BITS:
        return base**exponent
    if exponent < 2**20:
        return enclosed(base) ** exponent
    if sign(base) == 0:
        return Fraction(0)
    size = _exp(_multiply(Fraction(exponent), _log(abs(base))))
    return -size if sign(base) < 0 and exponent % 2 else size


def _exact_root(value: Fraction, degree: int) -> Fraction | None:
    if degree > _bits(value):
        return None
    guesses = [
        libmp.to_int(libmp.mpf_nthroot(libmp.from_int(part), degree, part.bit_length() + 20), "n")
        for part in (value.numerator, value.denominator)
    ]
    root = Fraction(int(guesses[0]), int(guesses[1]))
    return root if root**degree == value else None


def _floor(x: Value) -> Value:
    low, high = (math.floor(end) for end in ends(x))
    return Fraction(low) if low == high else iv.mpf([low, high])


def _integer(x: Value, complaint: str) -> int:
    low, high = ends(x)
    if math.ceil(low) > high:
        raise Undefined(complaint)
    if low != high:
        raise Undecided
    return int(low)


def _larger(a: Value, b: Value) -> Value:
    if isinstance(a, Fraction) and isinstance(b, Fraction):
        return max(a, b)
    x, y = enclosed(a), enclosed(b)
    if x.a >= y.b or y.a >= x.b:
        return a if x.a >= y.b else b
    return iv.mpf([max(x.a, y.a), max(x.b, y.b)])


def _factorial(x: Value) -> Value:
    n = _integer(x, "is the factorial of a number that is not an integer")
    if n < 0:
        raise Undefined("is the factorial of a negative number")
    if n <= _EXACT_FACTORIAL:
        return Fraction(math.factorial(n))
    # Stirling's series envelops log n!, so the error lies between 0 and the first term left out.
    m = iv.mpf(n)
    stirling = m * logarithm(m) - m + logarithm(2 * iv.pi * m) / 2 + 1 / (12 * m) - 1 / (360 * m**3)
    return exponential(stirling + iv.mpf([0, 1]) / (1260 * m**5))


def _binomial(n: Value, lower: Value) -> Value:
    k = _integer(lower, "has a second argument that is not an integer")
    if k < 0:
        return Fraction(0)
    if isinstance(n, Fraction) and n.denominator == 1 and n >= 0:
        if k > n or min(k, n.numerator - k) * _bits(n) < _EXACT_BITS:
            return Fraction(math.comb(n.numerator, k))
        below = _multiply(_factorial(lower), _factorial(n - k))
        return _multiply(_factorial(n), 1 / below)
    if k > _TERMS_ONE_BY_ONE:
        raise Undecided
    factors = (_multiply(_add(n, Fraction(-i)), Fraction(1, i + 1)) for i in range(k))
    return reduce(_multiply, factors, Fraction(1))


def _sum(node: Sum, point: Point) -> Value:
    complaint = f"{text_of(node)} has an end that is not an integer"
    first = _integer(evaluate(node.first, point), complaint)
    if node.last is not None:
        return _finite_sum(node, point, first, _integer(evaluate(node.last, point), complaint))
    start = max(first, 0) + int(iv.prec)
    tail = tail_of(node, start, lambda part: evaluate(part, point))
    return _add(_finite_sum(node, point, first, start - 1), tail)


def _finite_sum(node: Sum, point: Point, first: int, last: int) -> Value:
    """Term by term, and past that in blocks: a block's terms lie in the term's range over it."""
    total: Value = Fraction(0)
    stop = last if last - first < _TERMS_ONE_BY_ONE else first + _BLOCKS
    for index in range(first, stop + 1):
        check_time()
        total = _add(total, evaluate(node.term, {**point, node.index: Fraction(index)}))
        if (
            index - first == _TERMS_KEPT_EXACT
            and isinstance(total, Fraction)
            and total.denominator > 2**64
        ):
            total = enclosed(total)
    share = max(1, _BLOCKS // (last - first).bit_length()) if stop < last else 1
    while stop < last:
        check_time()
        start, stop = stop + 1, min(last, stop + 1 + (stop - first) // share)
        block = iv.mpf([start, stop]) if start < stop else Fraction(start)
        values = evaluate(node.term, {**point, node.index: block})
        total = _add(total, _multiply(values, Fraction(stop - start + 1)))
    return total


_FUNCTIONS: dict[str, Any] = {
    "+": lambda *terms: reduce(_add, terms),
    "*": lambda *factors: reduce(_multiply, factors),
    "**": _power,
    "negative": lambda x: -x,
    "reciprocal": _reciprocal,
    "pi": lambda: +iv.pi,
    "sqrt": lambda x: _power(x, Fraction(1, 2)),
    "log": _log,
    "exp": _exp,
    "abs": abs,
    "max": lambda *values: reduce(_larger, values),
    "min": lambda *values: -reduce(_larger, [-value for value in values]),
    "floor": _floor,
    "ceil": lambda x: -_floor(-x),
    "factorial": _factorial,
    "binomial": _binomial,
}
