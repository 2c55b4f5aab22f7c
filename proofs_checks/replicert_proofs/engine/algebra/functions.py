"""The functions of the language, on forms. No rule here assumes the sign of anything."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import count as counting

from flint import fmpz

from replicert_proofs.engine.algebra.factoring import base_power, cancelled, factors, whole_power
from replicert_proofs.engine.algebra.forms import (
    ONE,
    ZERO,
    Atom,
    Exponent,
    Form,
    Intractable,
    Rational,
    constant,
    fraction,
    product,
    term,
    total,
    variable,
)

PI = Atom.of("pi").form
_LARGEST_FACTORIAL = 5_000
_LONGEST_FALLING_PRODUCT = 30
_LONGEST_EXPANDED_SUM = 300
_serial = counting()


def fresh_name() -> str:
    """A name that no claim can contain, and that has not been given out before."""
    return f"#{next(_serial):09}"


def whole_number(form: Form) -> int | None:
    value = form.rational
    return int(value.p) if value is not None and value.q == 1 else None


def is_plainly_positive(form: Form) -> bool:
    """Whether no term can be negative, and one cannot be zero."""
    return any(all(_is_positive(a) for a, _ in monomial) for monomial in form.terms) and all(
        c > 0 and all(e % 2 != 1 or _is_positive(a) for a, e in monomial)
        for monomial, c in form.terms.items()
    )


def _is_positive(atom: Atom) -> bool:
    if atom.kind == "group":
        return is_plainly_positive(atom.arguments[0])
    return atom.kind in ("exp", "pi", "factorial")


def absolute(form: Form) -> Form:
    found = factors(form)
    sizes = (
        base_power(_size(base, e), e) if e % 2 else base_power(base, e) for base, e in found.powers
    )
    return product(sizes) * constant(abs(found.scale))


def _size(base: Form, exponent: Exponent) -> Form:
    signed = exponent.denominator == 1 and not is_plainly_positive(base)
    if signed and not (base.atom and base.atom.kind == "abs"):
        return Atom.of("abs", base).form
    return base


def _unsigned_factors(form: Form) -> list[tuple[Form, Exponent]]:
    """Powers of bases, none negative, whose product is a form that is not negative or zero."""
    found = factors(form)
    doubtful = [pair for pair in found.powers if not is_plainly_positive(pair[0])]
    if len(doubtful) == 1 and doubtful[0][1] % 2 == 1:
        lone = doubtful[0][0]
        powers = [(-b if b is lone and found.scale < 0 else b, e) for b, e in found.powers]
    elif not doubtful and found.scale <= 0:
        raise Intractable
    else:
        powers = [(_size(base, e), e) for base, e in found.powers]
    return _primes(abs(found.scale)) + powers


def _primes(number: Rational) -> list[tuple[Form, Exponent]]:
    found: list[tuple[Form, Exponent]] = []
    for part, side in ((number.p, 1), (number.q, -1)):
        pieces = fmpz(part).factor_smooth(16) if part.bit_length() < 4_000 else [(part, 1)]
        found += [(constant(prime), side * int(times)) for prime, times in pieces]
    return found


def log(form: Form) -> Form:
    return total(_log_of_base(base) * exponent for base, exponent in _unsigned_factors(form))


def _log_of_base(base: Form) -> Form:
    if base.atom and base.atom.kind == "exp":
        return base.atom.arguments[0]
    return Atom.of("log", base).form


def exp(form: Form) -> Form:
    lowest = cancelled(form)
    pieces = []
    for monomial, c in (lowest if len(lowest.terms) < len(form.terms) else form).terms.items():
        unit = term(dict(monomial))
        if unit.atom and unit.atom.kind == "log":
            pieces.append(base_power(unit.atom.arguments[0], fraction(c)))
        else:
            pieces.append(Atom.of("exp", unit).to_the(fraction(c)))
    return product(pieces)


def rational_power(form: Form, exponent: Exponent) -> Form:
    if exponent.denominator == 1:
        return whole_power(form, exponent.numerator)
    if not factors(form).scale:
        return whole_power(ZERO, 1 if exponent > 0 else -1)
    return product(base_power(base, e * exponent) for base, e in _unsigned_factors(form))


def power(base: Form, exponent: Form) -> Form:
    if exponent.rational is not None:
        return rational_power(base, fraction(exponent.rational))
    if is_plainly_positive(base):
        return exp(exponent * log(base))
    shift = exponent.terms.get((), 0)
    if base == -ONE and shift and shift.q == 1:
        return power(base, exponent - constant(shift)) * (-1 if shift.p % 2 else 1)
    return Atom.of("power", base, exponent).form


def maximum(*forms: Form) -> Form:
    numbers = [form.rational for form in forms if form.rational is not None]
    rest = {form for form in forms if form.rational is None}
    ordered = sorted(rest, key=repr) + ([constant(max(numbers))] if numbers else [])
    return ordered[0] if len(ordered) == 1 else Atom.of("max", *ordered).form


def floor(form: Form) -> Form:
    shift = constant(form.terms[()].floor()) if () in form.terms else ZERO
    return shift if form.rational is not None else Atom.of("floor", form - shift).form + shift


def factorial(form: Form) -> Form:
    n = whole_number(form)
    if form.rational is not None and (n is None or n < 0):
        raise Intractable
    if n is not None and n <= _LARGEST_FACTORIAL:
        return constant(math.factorial(n))
    return Atom.of("factorial", form).form


def falling(form: Form, length: int) -> Form:
    return product(form - step for step in range(length))


def binomial(top: Form, bottom: Form) -> Form:
    n, k = whole_number(top), whole_number(bottom)
    if k is not None and k < 0:
        return ZERO
    if k is not None and n is not None and 0 <= n <= _LARGEST_FACTORIAL:
        return constant(math.comb(n, k))
    if k is not None and k <= _LONGEST_FALLING_PRODUCT:
        return falling(top, k) * Fraction(1, math.factorial(k))
    return Atom.of("binomial", top, bottom).form


def summation(body: Form, index: str, first: Form, last: Form | None) -> Form:
    """The sum of `body` over `index`, which must not be a variable of the ends."""
    length = None if last is None else whole_number(last - first + 1)
    if not body or (length is not None and length <= _LONGEST_EXPANDED_SUM):
        return total(substituted(body, {index: first + step}) for step in range(length or 0))
    # Naming the index by the depth of nesting makes equal sums the same atom.
    bound = variable(f"@{_nesting(body)}")
    body = substituted(body, {index: bound})
    if last is None:
        return Atom.of("series", body, bound, first).form
    return Atom.of("sum", body, bound, first, last).form


def _nesting(form: Form) -> int:
    sums = (atom for atom in form.all_atoms if atom.kind in ("sum", "series"))
    return max((1 + _nesting(atom.arguments[0]) for atom in sums), default=0)


def opened(atom: Atom) -> tuple[Form, str, Form, Form | None]:
    """The body, a fresh index, and the ends of a sum or a series."""
    body, bound, first, *last = atom.arguments
    index = fresh_name()
    body = substituted(body, {str(bound.atom): variable(index)})
    return body, index, first, last[0] if last else None


BUILDERS: dict[str, Callable[..., Form]] = {
    "group": lambda inner: inner,
    "abs": absolute,
    "log": log,
    "exp": exp,
    "power": power,
    "max": maximum,
    "floor": floor,
    "factorial": factorial,
    "binomial": binomial,
}


def substituted(form: Form, values: Mapping[str, Form]) -> Form:
    """The form with `values` in place of some variables or other atoms."""
    done: dict[Atom, Form | None] = {}

    def changed(atom: Atom) -> Form | None:
        if atom not in done:
            done[atom] = values.get(atom)
            if done[atom] is None and any(key in atom for key in values):
                done[atom] = _rebuilt(atom, values)
        return done[atom]

    if all(changed(atom) is None for atom in form.atoms):
        return form
    terms = []
    for monomial, c in form.terms.items():
        new = [rational_power(v, e) for a, e in monomial if (v := changed(a)) is not None]
        terms.append(product([term({a: e for a, e in monomial if done[a] is None}, c), *new]))
    return total(terms)


def _rebuilt(atom: Atom, values: Mapping[str, Form]) -> Form | None:
    if atom.kind in ("sum", "series"):
        body, index, first, last = opened(atom)
        last = None if last is None else substituted(last, values)
        first = substituted(first, values)
        length = None if last is None else whole_number(last - first + 1)
        # An empty sum is defined even where its body is not.
        if length is not None and length <= 0:
            return ZERO
        return summation(substituted(body, values), index, first, last)
    arguments = tuple(substituted(part, values) for part in atom.arguments)
    return None if arguments == atom.arguments else BUILDERS[atom.kind](*arguments)
