"""Limits of forms, from expansions in a small positive t whose error terms are tracked.

A coefficient may hold parameters, and the variable log(1/t). In that variable it is bounded by
a power, so that any positive power of t outweighs it. Nothing is divided by, and no limit is
called infinite, until the sign of a coefficient has been proved for all values of the parameters.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import accumulate

from replicert_proofs.engine.algebra.calculus import linear_parts
from replicert_proofs.engine.algebra.factoring import cancelled, is_zero, whole_power
from replicert_proofs.engine.algebra.forms import (
    ONE,
    ZERO,
    Atom,
    Exponent,
    Form,
    Intractable,
    fraction,
    term,
    total,
    variable,
)
from replicert_proofs.engine.algebra.functions import exp, fresh_name, log, rational_power

# 1 or -1 if a form in the parameters is proved to have that sign throughout, and otherwise 0.
Signs = Callable[[Form], int]
Order = Exponent | float

_LENGTHS = (2, 5, 10)
_MOST_POWERS = 40
_ORDER_OF_A_FLAT_TERM = 60


@dataclass(frozen=True)
class Approach:
    """A variable tends to `end`, or to infinity if that is None, from above or from below."""

    name: str
    end: Form | None
    from_above: bool


@dataclass(frozen=True)
class Series:
    """The terms c·t^e, with e at most `order`, plus O(t^(order + ε)) for some ε above zero."""

    terms: Mapping[Exponent, Form]
    order: Order = math.inf

    @staticmethod
    def of(pairs: Iterable[tuple[Exponent, Form]], order: Order = math.inf) -> "Series":
        groups: dict[Exponent, list[Form]] = {}
        for exponent, form in pairs:
            if exponent <= order:
                groups.setdefault(exponent, []).append(form)
        sums = ((exponent, total(forms)) for exponent, forms in groups.items())
        return Series({e: cancelled(form) for e, form in sums if not is_zero(form)}, order)

    @property
    def lowest(self) -> Order:
        return min(self.terms, default=self.order)

    def plus(self, other: "Series") -> "Series":
        pairs = [*self.terms.items(), *other.terms.items()]
        return Series.of(pairs, min(self.order, other.order))

    def times(self, other: "Series", most: Order = math.inf) -> "Series":
        order = min(self.order + other.lowest, other.order + self.lowest, most)
        pairs = (
            (e + f, a * b)
            for e, a in self.terms.items()
            for f, b in other.terms.items()
            if e + f <= order
        )
        return Series.of(pairs, order)


def _single(form: Form, exponent: Exponent = 0) -> Series:
    return Series.of([(exponent, form)])


def limit(form: Form, approach: Approach, signs: Signs) -> Form | int:
    """The limit, or 1 or -1 for an infinite one. Raises `Intractable` if it is not found.

    The form must be defined all along the approach, for all values of the parameters.
    """
    for length in _LENGTHS:
        for exponential in (False, True) if approach.end is None else (False,):
            try:
                return _Expansion(approach, signs, length, exponential).limit(form)
            except Intractable:
                continue
    raise Intractable


class _Expansion:
    """x is end ± t, or ±1/t, or ±log(1/t) on the `exponential` scale."""

    def __init__(self, approach: Approach, signs: Signs, length: int, exponential: bool) -> None:
        self._name, self._signs, self._length = approach.name, signs, length
        self._log = Approach(fresh_name(), None, from_above=False)
        side = ONE if approach.from_above else -ONE
        if approach.end is not None:
            start = Series.of([(0, approach.end), (1, side)])
        else:
            start = _single(-side * variable(self._log.name)) if exponential else _single(-side, -1)
        self._known: dict[str, Series] = {approach.name: start}

    def limit(self, form: Form) -> Form | int:
        series = self._series(form)
        if series.lowest > 0 or (not series.terms and series.order >= 0):
            return ZERO
        exponent, coefficient = _leading(series)
        if exponent < 0:
            return self._sign(coefficient)
        if self._log.name in coefficient.names:
            return self._far_out().limit(coefficient)
        return coefficient

    def _far_out(self) -> "_Expansion":
        return _Expansion(self._log, self._signs, self._length, exponential=False)

    def _sign(self, coefficient: Form) -> int:
        """Its sign for small t. Its reciprocal is then bounded by a power of log(1/t) as well."""
        if self._log.name in coefficient.names:
            inner = self._far_out()
            return inner._sign(_leading(inner._series(coefficient))[1])
        if not (side := self._signs(coefficient)):
            raise Intractable
        return side

    def _series(self, form: Form) -> Series:
        result = Series({})
        for monomial, c in form.terms.items():
            moving = [(a, e) for a, e in monomial if self._name in a.names]
            parts = [self._power(self._atom(a), e) for a, e in moving if a.kind != "exp"]
            if exponent := total(a.arguments[0] * e for a, e in moving if a.kind == "exp"):
                parts.append(self._exp(self._series(exponent)))
            fixed = term({a: e for a, e in monomial if self._name not in a.names}, c)
            result = result.plus(reduce(Series.times, parts, _single(fixed)))
        return result

    def _atom(self, atom: Atom) -> Series:
        if atom not in self._known:
            if atom.kind not in ("group", "log", "abs"):
                raise Intractable
            inner = self._series(atom.arguments[0])
            if atom.kind == "abs":
                inner = inner.times(_single(ONE * self._sign(_leading(inner)[1])))
            self._known[atom] = self._logarithm(inner) if atom.kind == "log" else inner
        return self._known[atom]

    def _split(self, series: Series) -> tuple[Exponent, Form, Series]:
        """(e, c, u), where the series is c·t^e·(1 + u) and u tends to zero."""
        exponent, coefficient = _leading(series)
        self._sign(coefficient)
        scaled = series.times(_single(whole_power(coefficient, -1), -exponent))
        return (
            exponent,
            coefficient,
            Series({e: c for e, c in scaled.terms.items() if e}, scaled.order),
        )

    def _power(self, series: Series, power: Exponent) -> Series:
        if power % 1 == 0 and 0 < power <= _MOST_POWERS:
            return reduce(Series.times, [series] * int(power))
        exponent, coefficient, small = self._split(series)
        choose = accumulate(
            range(_MOST_POWERS), lambda c, k: c * (power - k) / (k + 1), initial=Fraction(1)
        )
        front = _single(rational_power(coefficient, power), exponent * power)
        return front.times(self._composed(list(choose), small))

    def _logarithm(self, series: Series) -> Series:
        exponent, coefficient, small = self._split(series)
        mercator = [Fraction(0), *(Fraction(-((-1) ** k), k) for k in range(1, _MOST_POWERS + 1))]
        front = _single(log(coefficient) - variable(self._log.name) * exponent)
        return front.plus(self._composed(mercator, small))

    def _exp(self, series: Series) -> Series:
        if series.lowest < 0:
            if self._sign(_leading(series)[1]) > 0:
                raise Intractable
            return Series({}, _ORDER_OF_A_FLAT_TERM)
        middle = series.terms.get(0, ZERO)
        slope, offset = linear_parts(middle, self._log.name) or (ZERO, middle)
        if self._log.name in offset.names or slope.rational is None:
            # What is left must fall at least as fast as a multiple of log t.
            rate = self._far_out().limit(middle * whole_power(variable(self._log.name), -1))
            if (rate if isinstance(rate, int) else self._signs(rate)) >= 0:
                raise Intractable
            return Series({}, 0)
        small = Series({e: c for e, c in series.terms.items() if e}, series.order)
        taylor = [Fraction(1, math.factorial(k)) for k in range(_MOST_POWERS + 1)]
        return _single(exp(offset), -fraction(slope.rational)).times(self._composed(taylor, small))

    def _composed(self, coefficients: list[Fraction], small: Series) -> Series:
        """A power series that converges near zero, at a series that tends to zero."""
        if not small.terms:
            return Series.of([(0, ONE * coefficients[0])], small.order)
        step = min(small.terms)
        count = min(max(self._length, math.ceil(self._length / step)), 2 * self._length)
        result, power = Series.of([(0, ONE * coefficients[0])], count * step), _single(ONE)
        for coefficient in coefficients[1 : count + 1]:
            power = power.times(small, count * step)
            result = result.plus(power.times(_single(ONE * coefficient)))
        return result


def _leading(series: Series) -> tuple[Exponent, Form]:
    if not series.terms:
        raise Intractable
    return min(series.terms), series.terms[min(series.terms)]
