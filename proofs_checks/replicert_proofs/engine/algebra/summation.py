"""Closed forms of sums: geometric, exponential, binomial and telescoping ones."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpq

from replicert_proofs.engine.algebra.calculus import collected
from replicert_proofs.engine.algebra.factoring import cancelled, is_zero, quotient, whole_power
from replicert_proofs.engine.algebra.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Intractable,
    Monomial,
    constant,
    term,
    total,
    variable,
)
from replicert_proofs.engine.algebra.functions import (
    PI,
    absolute,
    binomial,
    exp,
    factorial,
    falling,
    log,
    maximum,
    power,
    substituted,
    whole_number,
)

_LARGEST_DEGREE = 24
_LONGEST_HEAD = 20


class Doubt(Exception):
    """A closed form depends on whether `form` is zero, which is not known."""

    def __init__(self, form: Form) -> None:
        super().__init__()
        self.form = form


@dataclass(frozen=True)
class Summand:
    """A sum's index and ends. It has `last` ≥ `first` - 1, and `shows(f, strict)` proves f ≥ 0."""

    index: str
    first: Form
    last: Form | None
    shows: Callable[[Form, bool], bool]

    def at(self, form: Form, value: Form) -> Form:
        return substituted(form, {self.index: value})

    def is_non_zero(self, form: Form) -> bool:
        return self.shows(form, True) or self.shows(-form, True)


def closed_form(body: Form, over: Summand) -> Form:
    """The sum, term by term. Raises `Intractable` if some term is of no known kind."""
    groups = collected(body, lambda atom: over.index in atom.names and atom != over.index)
    return total(_closed_term(key, weights, over) for key, weights in groups.items())


def _closed_term(key: Monomial, weights: Form, over: Summand) -> Form:
    """The sum of weights(k) · key(k), where the weights are powers of k."""
    k = variable(over.index)
    geometric = term({a: e for a, e in key if _is_geometric(a, over.index)})
    kernel = term({a: e for a, e in key if not _is_geometric(a, over.index)})
    start = over.at(geometric, ZERO)
    ratio = geometric_ratio(geometric, over.index)
    if kernel == ONE and any(e < 0 for m in weights.terms for a, e in m if a == over.index):
        return start * _polylogarithms(weights, ratio, over)
    if over.last is not None and kernel == quotient(binomial(over.last, k), k + 1):
        # C(n, k)/(k + 1) is C(n + 1, k + 1)/(n + 1).
        body = over.at(weights * geometric, k - 1) * binomial(over.last + 1, k)
        shifted = replace(over, first=over.first + 1, last=over.last + 1)
        if over.shows(over.first, False) and over.shows(over.last, False):
            return quotient(closed_form(body, shifted), over.last + 1)
    coefficients = _in_falling_powers(weights, over.index)
    if kernel == ONE:
        return _geometric(coefficients, geometric, ratio, over)
    head = _head(weights * geometric * kernel, over)
    if over.last is None and kernel == whole_power(factorial(k), -1):
        return start * exp(ratio) * total(c * ratio**j for j, c in enumerate(coefficients)) - head
    if (n := over.last) is None or not over.shows(n, False):
        raise Intractable
    if kernel == whole_power(factorial(k) * factorial(n - k), -1):
        start *= whole_power(factorial(n), -1)
    elif kernel != binomial(n, k):
        if ratio != ONE:
            raise Intractable
        return start * _vandermonde(coefficients, kernel, n, over) - head
    return start * _binomial_theorem(coefficients, ratio, n, over) - head


def geometric_ratio(body: Form, index: str) -> Form:
    """The r of the factor r^k in the body's first term."""
    geometric = term({a: e for a, e in min(body.terms) if _is_geometric(a, index)})
    return quotient(*(substituted(geometric, {index: k}) for k in (ONE, ZERO)))


def _is_geometric(atom: Atom, index: str) -> bool:
    """Whether it is exp(ak), or a power of -1 whose exponent is k."""
    if atom.kind == "power":
        return atom.arguments == (-ONE, variable(index))
    return atom.kind == "exp" and all(
        [pair for pair in monomial if index in pair[0].names] == [(index, 1)]
        for monomial in atom.arguments[0].terms
    )


def _head(body: Form, over: Summand) -> Form:
    """The terms from 0 up to the first, which the sum leaves out."""
    count = whole_number(over.first)
    if count is None or not 0 <= count <= _LONGEST_HEAD:
        raise Intractable
    return total(over.at(body, constant(value)) for value in range(count))


def _in_falling_powers(polynomial: Form, index: str) -> list[Form]:
    """The c_j with polynomial = Σ c_j · k(k-1)…(k-j+1), by Newton's forward differences."""
    exponents = [e for monomial in polynomial.terms for a, e in monomial if a == index]
    if any(e % 1 or not 0 < e <= _LARGEST_DEGREE for e in exponents):
        raise Intractable
    coefficients = []
    for j in range(int(max(exponents, default=0)) + 1):
        coefficients.append(substituted(polynomial, {index: ZERO}) * Fraction(1, math.factorial(j)))
        polynomial = substituted(polynomial, {index: variable(index) + 1}) - polynomial
    return coefficients


def _geometric(coefficients: list[Form], geometric: Form, ratio: Form, over: Summand) -> Form:
    k = variable(over.index)
    if is_zero(ratio - 1):
        if over.last is None:
            raise Intractable
        below = total(
            c * falling(k, j + 1) * Fraction(1, j + 1) for j, c in enumerate(coefficients)
        )
    else:
        if over.last is None and not over.shows(ONE - absolute(ratio), True):
            raise Intractable
        if over.last is not None and not over.is_non_zero(ratio - 1):
            raise Doubt(ratio - 1)
        # Summation by parts, until the polynomial is used up.
        inverse = whole_power(ratio - 1, -1)
        below = total(
            c * falling(k, j - i) * (-ratio * inverse) ** i * inverse * math.perm(j, i)
            for j, c in enumerate(coefficients)
            for i in range(j + 1)
        )
    below *= geometric
    return cancelled(
        (ZERO if over.last is None else over.at(below, over.last + 1)) - over.at(below, over.first)
    )


def _binomial_theorem(coefficients: list[Form], ratio: Form, n: Form, over: Summand) -> Form:
    """Σ_k k(k-1)…(k-j+1)·C(n, k)·r^k is n(n-1)…(n-j+1)·r^j·(1 + r)^(n-j), or 0 if n < j."""
    base = cancelled(ratio + 1)
    non_zero = over.is_non_zero(base)
    return total(
        c * falling(n, j) * ratio**j * power(base, n - j if non_zero else maximum(n - j, ZERO))
        for j, c in enumerate(coefficients)
    )


def _vandermonde(coefficients: list[Form], kernel: Form, n: Form, over: Summand) -> Form:
    """Σ_k k(k-1)…(k-j+1)·C(a, k)·C(b, n-k) is a(a-1)…(a-j+1)·C(a+b-j, n-j)."""
    k = variable(over.index)
    tops = [a.arguments[0] for a in kernel.atoms if a.kind == "binomial"]
    for a, b in ((a, b) for a in tops for b in tops if over.index not in a.names | b.names):
        mirrored = b == n and kernel == binomial(a, k) * binomial(n, k)
        if mirrored or kernel == binomial(a, k) * binomial(b, n - k):
            return total(
                c * falling(a, j) * binomial(a + b - j, n - j) for j, c in enumerate(coefficients)
            )
    raise Intractable


def _polylogarithms(weights: Form, ratio: Form, over: Summand) -> Form:
    """Series of r^k/k, and of 1/k^s for even s."""
    first = whole_number(over.first)
    if over.last is not None or first is None or not 1 <= first <= _LONGEST_HEAD:
        raise Intractable
    parts = []
    for key, weight in collected(weights, lambda atom: atom == over.index).items():
        s = -key[0][1] if key else 0
        if s == 1 and over.shows(ONE - absolute(ratio), True):
            whole = -log(ONE - ratio)
        elif ratio == ONE and s % 2 == 0 and 0 < s <= _LARGEST_DEGREE:
            whole = (PI * 2) ** int(s) * constant(
                abs(fmpq.bernoulli(int(s))) / 2 / math.factorial(int(s))
            )
        else:
            raise Intractable
        head = total(ratio**i * Fraction(1, i ** int(s)) for i in range(1, first))
        parts.append(weight * (whole - head))
    return total(parts)
