"""Encloses the tail of a series, for the evaluator, from the rate at which its terms fall."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

from replicert_proofs.engine.language.tree import (
    Call,
    Expression,
    Name,
    Sum,
    call,
    text_of,
    walk,
)
from replicert_proofs.engine.refute.enclosures import (
    Interval,
    Undecided,
    Undefined,
    Value,
    enclosed,
    exponential,
    iv,
    raised,
    sign,
)


@dataclass(frozen=True)
class _Growth:
    """For every integer k from the start on, a value in `size` · k^degree · ratio^k · k!^order."""

    size: Interval
    degree: Fraction = Fraction(0)
    ratio: Value = Fraction(1)
    order: int = 0

    def times(self, other: "_Growth") -> "_Growth":
        exact = isinstance(self.ratio, Fraction) and isinstance(other.ratio, Fraction)
        ratio = self.ratio * other.ratio if exact else enclosed(self.ratio) * enclosed(other.ratio)
        degree, order = self.degree + other.degree, self.order + other.order
        return _Growth(self.size * other.size, degree, ratio, order)

    def to_the(self, power: Fraction) -> "_Growth":
        if power.denominator == 1 and (power >= 0 or sign(self.size)):
            n = power.numerator
            return _Growth(self.size**n, self.degree * n, self.ratio**n, self.order * n)
        if sign(self.size) <= 0 or not self.is_algebraic:
            raise Undecided
        return _Growth(raised(self.size, power), self.degree * power)

    @property
    def is_algebraic(self) -> bool:
        return self.order == 0 and isinstance(self.ratio, Fraction) and self.ratio == 1

    def scale_at(self, k: int) -> Interval:
        factorial = reduce(lambda product, i: product * i, range(1, k + 1), iv.mpf(1))
        return raised(iv.mpf(k), self.degree) * enclosed(self.ratio) ** k * factorial**self.order

    def step_from(self, k: int) -> Interval:
        """At least the ratio of each scale to the one before, from k on."""
        if self.order > 0:
            return iv.mpf("inf")
        polynomial = raised(enclosed(1 + Fraction(1, k)), max(self.degree, Fraction(0)))
        return (polynomial * enclosed(self.ratio) * iv.mpf(k + 1) ** self.order).b


def tail_of(series: Sum, start: int, evaluate: Callable[[Expression], Value]) -> Interval:
    """The sum of the terms from `start` on, which must be at least 2.

    `evaluate` gives the value of a part that does not hold the index. A series is defined only
    if it converges, and `Undecided` is raised unless it is seen to converge absolutely or diverge.
    """
    terms = _Terms(series.index, start, evaluate)
    term = terms.growth(series.term)
    if term.is_algebraic and term.degree < -1:
        # The sum of k^degree lies between its integrals from the start and from one before.
        power = term.degree + 1
        return term.size * raised(iv.mpf([start - 1, start]), power) / enclosed(-power)
    if (step := term.step_from(start)) < 1:
        return term.size * term.scale_at(start) * iv.mpf([1, (1 / (1 - step)).b])
    # Terms of one sign diverge like their integral, and any terms if they do not tend to zero.
    size = terms.growth(terms.unsigned(series.term))
    growing = size.order > 0 or (size.order == 0 and enclosed(size.ratio).a > 1)
    lasting = growing or (size.is_algebraic and size.degree >= 0)
    if (lasting and sign(size.size)) or (term.is_algebraic and sign(term.size)):
        raise Undefined(f"{text_of(series)} diverges")
    raise Undecided


@dataclass(frozen=True)
class _Terms:
    index: str
    start: int
    evaluate: Callable[[Expression], Value]

    def growth(self, node: Expression) -> _Growth:
        if not self._varies(node):
            return _Growth(enclosed(self.evaluate(node)))
        if isinstance(node, Name):
            return _Growth(iv.mpf(1), Fraction(1))
        if not isinstance(node, Call):
            raise Undecided
        first = node.arguments[0]
        match node.function:
            case "+":
                return reduce(self._plus, map(self.growth, node.arguments))
            case "*":
                return reduce(_Growth.times, map(self.growth, node.arguments))
            case "negative":
                return self.growth(first).times(_Growth(iv.mpf(-1)))
            case "reciprocal" | "sqrt":
                power = Fraction(1, 2) if node.function == "sqrt" else Fraction(-1)
                return self.growth(first).to_the(power)
            case "**":
                return self._power(first, node.arguments[1])
            case "exp":
                slope, offset = map(enclosed, self._line(first))
                return _Growth(exponential(offset), ratio=exponential(slope))
            case "factorial" if isinstance(first, Name):
                return _Growth(iv.mpf(1), order=1)
        raise Undecided

    def unsigned(self, node: Expression) -> Expression:
        """An expression of the same absolute value, without the factors that alternate."""
        if isinstance(node, Call) and node.function in ("*", "negative", "reciprocal"):
            return Call(node.function, tuple(map(self.unsigned, node.arguments)))
        if isinstance(node, Call) and node.function == "**" and not self._varies(node.arguments[0]):
            return call("**", call("abs", node.arguments[0]), node.arguments[1])
        return node

    def _varies(self, node: Expression) -> bool:
        return Name(self.index) in walk(node)

    def _plus(self, a: _Growth, b: _Growth) -> _Growth:
        for large, small in ((a, b), (b, a)):
            share = small.times(_Growth(iv.mpf(1), -large.degree, 1 / large.ratio, -large.order))
            if share.is_algebraic and share.degree == 0:
                rest = small.size
            elif share.step_from(self.start) <= 1:
                rest = small.size * iv.mpf([0, share.scale_at(self.start).b])
            else:
                continue
            return _Growth(large.size + rest, large.degree, large.ratio, large.order)
        raise Undecided

    def _power(self, base: Expression, exponent: Expression) -> _Growth:
        if not self._varies(exponent):
            if not isinstance(power := self.evaluate(exponent), Fraction):
                raise Undecided
            return self.growth(base).to_the(power)
        if self._varies(base):
            raise Undecided
        value, (slope, offset) = self.evaluate(base), self._line(exponent)
        if not all(isinstance(x, Fraction) and x.denominator == 1 for x in (slope, offset)):
            raise Undecided
        if sign(value) == 0:
            if slope <= 0 or slope * self.start + offset <= 0:
                raise Undecided
            return _Growth(iv.mpf(0), ratio=Fraction(1, 2))
        signs = iv.mpf([-1, 1] if sign(value) < 0 else 1)
        return _Growth(signs * enclosed(value ** int(offset)), ratio=abs(value) ** int(slope))

    def _line(self, node: Expression) -> tuple[Value, Value]:
        """The slope and the offset of an expression that is linear in the index."""
        if not self._varies(node):
            return Fraction(0), self.evaluate(node)
        if isinstance(node, Name):
            return Fraction(1), Fraction(0)
        if not isinstance(node, Call) or node.function not in ("+", "*", "negative"):
            raise Undecided
        lines = [self._line(part) for part in node.arguments]
        if not all(isinstance(x, Fraction) for line in lines for x in line):
            lines = [(enclosed(a), enclosed(b)) for a, b in lines]
        if node.function == "negative":
            return -lines[0][0], -lines[0][1]
        if node.function == "+":
            return reduce(lambda p, q: (p[0] + q[0], p[1] + q[1]), lines)
        if sum(map(self._varies, node.arguments)) > 1:
            raise Undecided
        return reduce(lambda p, q: (p[0] * q[1] + p[1] * q[0], p[1] * q[1]), lines)
