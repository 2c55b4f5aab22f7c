"""Factors a form, by treating it as a polynomial in its atoms."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from flint import fmpq, fmpq_mpoly_ctx

from replicert_proofs.engine.algebra.forms import (
    Atom,
    Exponent,
    Form,
    Intractable,
    Rational,
    product,
    raised,
    term,
    total,
)

_LARGEST_DEGREE = 120
_MOST_TERMS = 1_500


@dataclass(frozen=True)
class Factors:
    """`scale` times a product of powers. Each base is defined wherever the form is."""

    scale: Rational
    powers: tuple[tuple[Form, Exponent], ...] = ()


@lru_cache(maxsize=20_000)
def factors(form: Form) -> Factors:
    """No base has a negative exponent inside it, and the zero form has scale 0."""
    if form.rational is not None:
        return Factors(form.rational)
    least = {a: min(dict(monomial).get(a, 0) for monomial in form.terms) for a in form.atoms}
    rest = total(
        term({a: dict(monomial).get(a, 0) - least[a] for a in form.atoms}, c)
        for monomial, c in form.terms.items()
    )
    if not rest:
        return Factors(fmpq(0))
    scale, found = _irreducible(rest)
    if not scale:
        return Factors(scale)
    powers: dict[Form, Exponent] = {}
    # A base with a fractional exponent goes first, because its sign cannot be changed.
    pairs = [(a.base, e) for a, e in least.items() if e] + found
    for base, exponent in sorted(pairs, key=lambda pair: pair[1].denominator == 1):
        if exponent.denominator == 1 and -base in powers:
            base, scale = -base, scale * (-1) ** (exponent.numerator % 2)
        powers[base] = powers.get(base, 0) + exponent
    return Factors(scale, tuple((base, e) for base, e in powers.items() if e))


def _irreducible(form: Form) -> tuple[Rational, list[tuple[Form, Exponent]]]:
    if form.rational is not None:
        return form.rational, []
    atoms = form.atoms
    rows = [dict(monomial) for monomial in form.terms]
    steps = [math.lcm(*(row.get(a, 0).denominator for row in rows)) for a in atoms]
    degrees = [
        tuple(int(row.get(a, 0) * step) for a, step in zip(atoms, steps, strict=True))
        for row in rows
    ]
    if len(rows) > _MOST_TERMS or max(map(max, degrees)) > _LARGEST_DEGREE:
        return fmpq(1), [(form, 1)]
    ring = fmpq_mpoly_ctx.get(("x", len(atoms)))
    polynomial = ring.from_dict(dict(zip(degrees, form.terms.values(), strict=True)))
    scale, pieces = polynomial.factor()
    found: list[tuple[Form, Exponent]] = []
    for piece, count in pieces:
        terms = [
            ({a: Fraction(int(d), s) for a, d, s in zip(atoms, row, steps, strict=True) if d}, c)
            for row, c in piece.terms()
        ]
        if len(terms) == 1:
            scale *= terms[0][1] ** count
            found += [(a.base, e * int(count)) for a, e in terms[0][0].items()]
            continue
        base = total(term(powers, c) for powers, c in terms)
        # A high power of a group may cancel against its own expansion.
        if not base:
            return fmpq(0), []
        if base.terms[min(base.terms)] < 0:
            base, scale = -base, scale * (-1) ** count
        found.append((base, int(count)))
    return scale, found


def base_power(base: Form, exponent: Exponent) -> Form:
    """A power of one base from `factors`."""
    return (base.atom or Atom.of("group", base)).to_the(exponent)


def whole_power(form: Form, count: int) -> Form:
    """The form to an integer power, which may be negative."""
    if 0 <= count <= 3:
        return form**count
    found = factors(form)
    if not found.scale:
        if count < 0:
            raise Intractable
        return Form({})
    powers = (base_power(base, exponent * count) for base, exponent in found.powers)
    return product(powers) * term({}, raised(found.scale, count))


def quotient(top: Form, bottom: Form) -> Form:
    """top/bottom, with common factors cancelled."""
    return cancelled(top * whole_power(bottom, -1))


def cancelled(form: Form) -> Form:
    """The form over one denominator, in lowest terms."""
    if not any(e < 0 and a.kind == "group" for monomial in form.terms for a, e in monomial):
        return form
    found = factors(form)
    if not found.scale:
        return Form({})
    return product(base_power(*pair) for pair in found.powers) * term({}, found.scale)


def is_zero(form: Form) -> bool:
    """Whether the form is seen to vanish wherever it is defined."""
    return not factors(form).scale
