"""Forms: sums of rational multiples of products of powers of atoms.

An atom is a variable or a function of forms. A form is *defined* at a point where all its atoms
are, no atom with a negative exponent is zero, and none with a fractional exponent is negative.
Every operation in this package gives a form that is defined, with the right value, wherever
the operation itself is. It may be defined elsewhere too: x/x is 1.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq

Rational = Any  # flint's fmpq
Exponent = int | Fraction

# A sum to a higher power than this is left as it stands.
LARGEST_EXPANDED_POWER = 32
_MOST_EXPANDED_TERMS = 20_000
_MOST_PRODUCTS = 200_000
_MOST_BITS = 4 * 10**6
_LONGEST_ATOM = 200_000


class Intractable(Exception):
    """A form would be too large, or has no value anywhere."""


class Atom(str):
    """A `variable`, a `group` (brackets round a form), or a function. Its text identifies it."""

    kind: str
    arguments: tuple["Form", ...]
    names: frozenset[str]

    @staticmethod
    def of(kind: str, *arguments: "Form", name: str = "") -> "Atom":
        self = Atom(name or f"{kind}({', '.join(part.text for part in arguments)})")
        if len(self) > _LONGEST_ATOM:
            raise Intractable
        self.kind, self.arguments = kind, arguments
        self.names = frozenset([name] if name else ()).union(*(part.names for part in arguments))
        if kind in ("sum", "series"):
            self.names -= arguments[1].names
        return self

    @property
    def form(self) -> "Form":
        return self.to_the(1)

    @property
    def base(self) -> "Form":
        """Its value, without the brackets if it is a group."""
        return self.arguments[0] if self.kind == "group" else self.form

    def to_the(self, exponent: Exponent) -> "Form":
        return term({self: exponent})


Monomial = tuple[tuple[Atom, Exponent], ...]


class Form:
    """An immutable map from monomials to their coefficients, none of which is zero."""

    def __init__(self, terms: Mapping[Monomial, Rational]) -> None:
        self.terms = terms

    @cached_property
    def text(self) -> str:
        return " + ".join(
            "*".join([str(c), *(a if e == 1 else f"{a}^{e}" for a, e in monomial)])
            for monomial, c in sorted(self.terms.items())
        )

    @cached_property
    def atoms(self) -> tuple[Atom, ...]:
        """The atoms that are factors of its terms."""
        return tuple(sorted({atom for monomial in self.terms for atom, _ in monomial}))

    @cached_property
    def all_atoms(self) -> tuple[Atom, ...]:
        """Its atoms at any depth, inner ones first. The term of a sum is not entered."""
        found: dict[Atom, None] = {}
        for atom in self.atoms:
            for part in atom.arguments[2 if atom.kind in ("sum", "series") else 0 :]:
                found.update(dict.fromkeys(part.all_atoms))
            found[atom] = None
        return tuple(found)

    @cached_property
    def all_powers(self) -> tuple[tuple[Atom, Exponent], ...]:
        """Each atom at any depth, with each exponent that it has."""
        layers = (self, *(part for atom in self.all_atoms for part in atom.arguments))
        return tuple(sorted({pair for form in layers for key in form.terms for pair in key}))

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset[str]().union(*(atom.names for atom in self.atoms))

    @property
    def rational(self) -> Rational | None:
        """Its value, if it is a plain number."""
        return None if self.atoms else self.terms.get((), fmpq(0))

    @property
    def atom(self) -> Atom | None:
        """The atom that it is, if it is no more than that."""
        if len(self.atoms) == 1 and self.terms == {((self.atoms[0], 1),): 1}:
            return self.atoms[0]
        return None

    def parts(self) -> Iterator["Form"]:
        return (Form({monomial: c}) for monomial, c in sorted(self.terms.items()))

    def __repr__(self) -> str:
        return self.text or "0"

    def __hash__(self) -> int:
        return hash(self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Form) and self.terms == other.terms

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: "Form | int") -> "Form":
        return total([self, other if isinstance(other, Form) else constant(other)])

    def __neg__(self) -> "Form":
        return Form({monomial: -c for monomial, c in self.terms.items()})

    def __sub__(self, other: "Form | int") -> "Form":
        return self + -other

    def __mul__(self, other: "Form | Exponent") -> "Form":
        other = other if isinstance(other, Form) else constant(other)
        if len(self.terms) * len(other.terms) > _MOST_PRODUCTS:
            raise Intractable
        return total(
            _product_of(left, right, a * b)
            for left, a in self.terms.items()
            for right, b in other.terms.items()
        )

    def __pow__(self, count: int) -> "Form":
        """The product of `count` copies, multiplied out."""
        return product([self] * count)


def rational(value: Exponent | Rational) -> Rational:
    return fmpq(value.numerator, value.denominator) if isinstance(value, Fraction) else fmpq(value)


def fraction(value: Rational) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def constant(value: Exponent | Rational) -> Form:
    return Form({(): rational(value)} if value else {})


def variable(name: str) -> Form:
    return Atom.of("variable", name=name).form


def total(forms: Iterable[Form]) -> Form:
    terms: dict[Monomial, Rational] = {}
    for form in forms:
        for monomial, c in form.terms.items():
            terms[monomial] = terms[monomial] + c if monomial in terms else c
    return Form({monomial: c for monomial, c in terms.items() if c})


def product(forms: Iterable[Form]) -> Form:
    result = ONE
    for form in forms:
        result = form if result is ONE else result * form
    return result


def term(powers: Mapping[Atom, Exponent], coefficient: Rational = 1) -> Form:
    """A product of powers, with small whole powers of groups multiplied out."""
    kept, opened = [], []
    for atom, exponent in sorted(powers.items()):
        if atom.kind == "group":
            inner, whole = atom.arguments[0], exponent // 1
            if inner.rational is not None:
                coefficient, exponent = coefficient * raised(inner.rational, whole), exponent % 1
            elif whole >= 1 and _is_worth_expanding(inner, whole):
                opened.append(inner**whole)
                exponent %= 1
        if exponent:
            kept.append((atom, exponent.numerator if exponent.denominator == 1 else exponent))
    return product([Form({tuple(kept): fmpq(coefficient)}), *opened])


def _is_worth_expanding(form: Form, count: int) -> bool:
    if count > LARGEST_EXPANDED_POWER:
        return False
    return count <= 2 or math.comb(len(form.terms) + count - 1, count) <= _MOST_EXPANDED_TERMS


def raised(number: Rational, exponent: int) -> Rational:
    if abs(number) == 1:
        return number ** (exponent % 2)
    if number.height_bits() * abs(exponent) > _MOST_BITS:
        raise Intractable
    return number**exponent


def _product_of(left: Monomial, right: Monomial, coefficient: Rational) -> Form:
    if not left or not right:
        return Form({left or right: coefficient})
    powers = dict(left)
    for atom, exponent in right:
        powers[atom] = powers.get(atom, 0) + exponent
    return term(powers, coefficient)


ZERO, ONE = constant(0), constant(1)
