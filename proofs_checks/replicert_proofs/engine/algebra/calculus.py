"""Derivatives, and solving for a variable."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from replicert_proofs.engine.algebra.factoring import factors, quotient, whole_power
from replicert_proofs.engine.algebra.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Intractable,
    Monomial,
    Rational,
    term,
    total,
)
from replicert_proofs.engine.algebra.functions import exp, log, rational_power

_SMOOTH = ("variable", "group", "log", "exp")


def is_smooth_in(form: Form, name: str) -> bool:
    """Whether the variable occurs only under arithmetic, roots, exp and log."""
    return all(atom.kind in _SMOOTH for atom in form.all_atoms if name in atom.names)


@lru_cache(maxsize=5_000)
def derivative(form: Form, name: str) -> Form:
    """The derivative, wherever the form is defined and nothing under a root is zero.

    The form must be smooth in the variable.
    """
    return total(
        term({**dict(monomial), atom: e - 1}, c) * _slope(atom, name) * e
        for monomial, c in form.terms.items()
        for atom, e in monomial
        if name in atom.names
    )


def _slope(atom: Atom, name: str) -> Form:
    if atom.kind not in _SMOOTH:
        raise Intractable
    if atom.kind == "variable":
        return ONE
    inner = derivative(atom.arguments[0], name)
    if atom.kind == "log":
        return inner * whole_power(atom.arguments[0], -1)
    return inner * atom.form if atom.kind == "exp" else inner


def collected(form: Form, chosen: Callable[[Atom], bool]) -> dict[Monomial, Form]:
    """The coefficient of each product of the chosen atoms."""
    groups: dict[Monomial, dict[Monomial, Rational]] = {}
    for monomial, c in sorted(form.terms.items()):
        key = tuple(pair for pair in monomial if chosen(pair[0]))
        groups.setdefault(key, {})[tuple(pair for pair in monomial if pair not in key)] = c
    return {key: Form(terms) for key, terms in groups.items()}


@lru_cache(maxsize=20_000)
def linear_parts(form: Form, name: str) -> tuple[Form, Form] | None:
    """(a, b), free of the variable x, if the form is a·x + b and holds x."""
    groups = collected(form, lambda atom: name in atom.names)
    offset = groups.pop((), ZERO)
    if [list(key) for key in groups] != [[(name, 1)]]:
        return None
    return next(iter(groups.values())), offset


def roots(form: Form, name: str) -> list[Form]:
    """Guesses at values of the variable where the form vanishes. Nothing is promised of them."""
    found: list[Form] = []
    for base, exponent in factors(form).powers:
        if exponent > 0 and name in base.names:
            try:
                found += _roots_of_factor(base, name)
            except Intractable:
                continue
    return found


def _roots_of_factor(form: Form, name: str) -> list[Form]:
    groups = collected(form, lambda atom: name in atom.names)
    offset = groups.pop((), ZERO)
    (key, slope), *others = groups.items()
    if all(len(k) == 1 and k[0][0].kind == "log" and k[0][1] == 1 for k in groups):
        joined = exp(quotient(form, slope)) - 1
        simpler = not any(a.kind in ("exp", "log") and name in a.names for a in joined.atoms)
        return roots(joined, name) if simpler else []
    if [list(k) for k in sorted(groups)] == [[(name, 1)], [(name, 2)]]:
        b, a = (groups[k] for k in sorted(groups))
        radical = rational_power(b * b - a * offset * 4, Fraction(1, 2))
        return [quotient(radical * side - b, a * 2) for side in (1, -1)]
    if others:
        return []
    value = quotient(-offset, slope)
    if all(atom.kind == "exp" for atom, _ in key):
        return roots(log(term(dict(key))) - log(value), name)
    (atom, exponent), *more = key
    if more or atom.kind not in ("variable", "group"):
        return []
    value = rational_power(value, 1 / Fraction(exponent))
    values = [value, -value] if exponent % 2 == 0 else [value]
    if atom.kind == "variable":
        return values
    return [root for value in values for root in roots(atom.arguments[0] - value, name)]
