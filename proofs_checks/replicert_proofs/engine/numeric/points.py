"""The value of a form at a rational point, as a ball. It is not a number where there is none."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from flint import arb, fmpq

from replicert_proofs.engine.algebra.forms import Atom, Exponent, Form, Rational, rational

Ball = Any  # flint's arb

NAN = arb("nan")
_LONGEST_SUM = 48
_LONGEST_CONSTANT_SUM = 20_000


class Point:
    """Rational values of variables. Atoms are evaluated once, at the precision of that moment."""

    def __init__(self, values: Mapping[str, Rational]) -> None:
        self.values = values
        self._balls: dict[str, Ball] = {name: arb(value) for name, value in values.items()}

    def value(self, form: Form) -> Ball:
        return sum(self.terms(form), arb(0))

    def terms(self, form: Form) -> list[Ball]:
        balls = []
        for monomial, c in form.terms.items():
            ball = arb(c)
            for atom, exponent in monomial:
                ball *= self._atom(atom) if exponent == 1 else raised(self._atom(atom), exponent)
            balls.append(ball)
        return balls

    def _atom(self, atom: Atom) -> Ball:
        if atom not in self._balls:
            if atom.kind != "sum":
                self._balls[atom] = self._function(atom)
            else:
                self._balls[atom] = (
                    self.added_up(atom, _LONGEST_SUM) if atom.names else _constant_sum(atom)
                )
        return self._balls[atom]

    def _function(self, atom: Atom) -> Ball:
        if atom.kind in ("series", "variable"):
            return NAN
        parts = [self.value(part) for part in atom.arguments]
        if not all(part.is_finite() for part in parts):
            return NAN
        return _FUNCTIONS[atom.kind](*parts)

    def added_up(self, atom: Atom, most_terms: int) -> Ball:
        body, index, *ends = atom.arguments
        first, last = (_integer(self.value(end)) for end in ends)
        nested = any(part.kind == "sum" for part in body.all_atoms)
        if first is None or last is None or last - first > (8 if nested else most_terms):
            return NAN
        points = (Point({**self.values, str(index.atom): fmpq(k)}) for k in range(first, last + 1))
        return sum((point.value(body) for point in points), arb(0))


@lru_cache(maxsize=200)
def _constant_sum(atom: Atom) -> Ball:
    return Point({}).added_up(atom, _LONGEST_CONSTANT_SUM)


def raised(ball: Ball, exponent: Exponent) -> Ball:
    if not ball.is_finite():
        return NAN
    if exponent.denominator == 1:
        return ball**exponent.numerator
    if ball.is_zero():
        return ball if exponent > 0 else NAN
    return ball.sqrt() if exponent == Fraction(1, 2) else ball ** arb(rational(exponent))


def _integer(ball: Ball) -> int | None:
    return int(ball.unique_fmpz()) if ball.is_integer() and abs(ball) < 2**4000 else None


def _power(base: Ball, exponent: Ball) -> Ball:
    if base.is_zero():
        return arb(1) if exponent.is_zero() else arb(0) if exponent > 0 else NAN
    return base**exponent


def _binomial(top: Ball, bottom: Ball) -> Ball:
    n, k = _integer(top), _integer(bottom)
    if k is None:
        return NAN
    if k < 0 or (n is not None and 0 <= n < k):
        return arb(0)
    return (top - bottom + 1).rising(bottom) / (bottom + 1).gamma()


def _maximum(first: Ball, *others: Ball) -> Ball:
    return first.max(_maximum(*others)) if others else first


_FUNCTIONS: dict[str, Any] = {
    "group": lambda x: x,
    "pi": arb.pi,
    "exp": arb.exp,
    "log": arb.log,
    "abs": abs,
    "max": _maximum,
    "floor": arb.floor,
    "power": _power,
    "factorial": lambda x: (x + 1).gamma() if x.is_integer() and x >= 0 else NAN,
    "binomial": _binomial,
}
