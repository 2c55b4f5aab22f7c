"""Encloses a form over a box. Ends are exact balls, or infinite, and are rounded outwards.

An enclosure holds the form's values at those points of the box where it is defined.
"""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import NamedTuple

from flint import arb, fmpq

from replicert_proofs.engine.algebra.calculus import is_smooth_in
from replicert_proofs.engine.algebra.forms import Atom, Exponent, Form, Rational
from replicert_proofs.engine.numeric.points import Ball, Point, raised

INFINITY, _ZERO = arb("inf"), arb(0)
_WIDEST_EXPONENT = 4_000


class Interval(NamedTuple):
    low: Ball
    high: Ball

    @staticmethod
    def around(ball: Ball) -> "Interval":
        return Interval(_down(ball), _up(ball))

    @property
    def is_finite(self) -> bool:
        return bool(self.low.is_finite() and self.high.is_finite())

    def plus(self, other: "Interval") -> "Interval":
        return Interval(_down(self.low + other.low), _up(self.high + other.high))

    def negated(self) -> "Interval":
        return Interval(_down(-self.high), _up(-self.low))

    def times(self, other: "Interval") -> "Interval":
        if self.low >= 0 and other.low >= 0:
            return Interval(_times(self.low, other.low).low, _times(self.high, other.high).high)
        corners = [_times(a, b) for a in self for b in other]
        return Interval(min(c.low for c in corners), max(c.high for c in corners))

    def size(self) -> "Interval":
        other = self.negated()
        return Interval(max(self.low, other.low, _ZERO), max(self.high, other.high))

    def inverse(self) -> "Interval":
        if self.low >= 0:
            low = _down(1 / self.high) if self.high.is_finite() and self.high > 0 else _ZERO
            return Interval(low, _up(1 / self.low))
        return self.negated().inverse().negated() if self.high <= 0 else EVERYTHING

    def to_the(self, exponent: Exponent) -> "Interval":
        if exponent < 0:
            return self.to_the(-exponent).inverse()
        if exponent == 1:
            return self
        if exponent % 2 == 1:
            return self.through(lambda x: raised(x, exponent))
        base = self.size() if exponent % 2 == 0 else self
        return base.at_least(_ZERO).through(lambda x: raised(x, exponent)).at_least(_ZERO)

    def at_least(self, floor: Ball) -> "Interval":
        return Interval(max(self.low, floor), max(self.high, floor))

    def through(self, increasing: Callable[[Ball], Ball]) -> "Interval":
        low = _down(increasing(self.low)) if self.low.is_finite() else -INFINITY
        return Interval(low, _up(increasing(self.high)) if self.high.is_finite() else INFINITY)


EVERYTHING = Interval(-INFINITY, INFINITY)
Box = Mapping[str, Interval]


def _down(ball: Ball) -> Ball:
    return ball.lower() if ball.is_finite() else -INFINITY


def _up(ball: Ball) -> Ball:
    return ball.upper() if ball.is_finite() else INFINITY


def _times(a: Ball, b: Ball) -> Interval:
    if a.is_zero() or b.is_zero():
        return Interval(_ZERO, _ZERO)
    if a.is_finite() and b.is_finite():
        return Interval.around(a * b)
    end = INFINITY if (a > 0) == (b > 0) else -INFINITY
    return Interval(end, end)


def exact_end(end: Ball) -> Rational | None:
    """An end as a fraction, unless it is infinite or would be too long to write."""
    if not end.is_finite():
        return None
    mantissa, exponent = end.mid().man_exp()
    return mantissa * fmpq(2) ** int(exponent) if abs(exponent) < _WIDEST_EXPONENT else None


class Enclosure:
    """Enclosures over one box. A variable that the box lacks may have any value."""

    def __init__(self, box: Box) -> None:
        self._known: dict[str, Interval] = dict(box)

    def of(self, form: Form) -> Interval:
        result = Interval(_ZERO, _ZERO)
        for monomial, c in form.terms.items():
            value = Interval.around(arb(abs(c)))
            for atom, exponent in monomial:
                value = value.times(self._atom(atom).to_the(exponent))
            result = result.plus(value if c > 0 else value.negated())
        return result

    def is_smooth(self, form: Form) -> bool:
        """Whether the form is defined, with derivatives of every order, on the whole box."""
        if not all(is_smooth_in(form, name) for name in form.names):
            return False
        logs = (atom for atom in form.all_atoms if atom.kind == "log")
        return all(self.of(atom.arguments[0]).low > 0 for atom in logs) and all(
            self._atom(atom).low > 0 or (self._atom(atom).high < 0 and exponent % 1 == 0)
            for atom, exponent in form.all_powers
            if exponent < 0 or exponent % 1
        )

    def _atom(self, atom: Atom) -> Interval:
        if atom not in self._known:
            self._known[atom] = self._computed(atom)
        return self._known[atom]

    def _computed(self, atom: Atom) -> Interval:
        if not atom.names and (ball := Point({}).value(atom.form)).is_finite():
            return Interval.around(ball)
        if atom.kind in ("variable", "sum", "series", "binomial", "pi"):
            return EVERYTHING
        first, *others = (self.of(part) for part in atom.arguments)
        match atom.kind:
            case "group":
                return first
            case "exp":
                return first.through(arb.exp).at_least(_ZERO)
            case "log":
                return first.through(arb.log)
            case "abs":
                return first.size()
            case "floor":
                return first.through(arb.floor)
            case "max":
                return reduce(
                    lambda a, b: Interval(max(a[0], b[0]), max(a[1], b[1])), others, first
                )
            case "factorial":
                return first.at_least(arb(1)).through(lambda x: (x + 1).gamma())
            case "power" if first.low >= -1 and first.high <= 1 and others[0].low >= 0:
                return Interval(arb(0 if first.low >= 0 else -1), arb(1))
        return Interval(_ZERO, INFINITY) if first.low >= 0 else EVERYTHING
