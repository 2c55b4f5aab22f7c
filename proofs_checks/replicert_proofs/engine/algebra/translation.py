"""From the tree of a claim to forms, and back."""

from collections.abc import Callable
from fractions import Fraction

from replicert_proofs.engine.algebra import functions
from replicert_proofs.engine.algebra.factoring import whole_power
from replicert_proofs.engine.algebra.forms import (
    Atom,
    Form,
    Intractable,
    constant,
    fraction,
    product,
    total,
    variable,
)
from replicert_proofs.engine.language.tree import Call, Expression, Name, Number, Sum, call, number

_FUNCTIONS: dict[str, Callable[..., Form]] = {
    **functions.BUILDERS,
    "+": lambda *parts: total(parts),
    "*": lambda *parts: product(parts),
    "**": functions.power,
    "negative": lambda x: -x,
    "pi": lambda: functions.PI,
    "sqrt": lambda x: functions.rational_power(x, Fraction(1, 2)),
    "min": lambda *parts: -functions.maximum(*(-part for part in parts)),
    "ceil": lambda x: -functions.floor(-x),
}


def form_of(node: Expression) -> Form:
    """A form with the expression's value, wherever the expression is defined."""
    if isinstance(node, Number):
        return constant(node.value)
    if isinstance(node, Name):
        return variable(node.name)
    if isinstance(node, Sum):
        last = None if node.last is None else form_of(node.last)
        return functions.summation(form_of(node.term), node.index, form_of(node.first), last)
    if node.function == "reciprocal":
        return _reciprocal(node.arguments[0])
    return _FUNCTIONS[node.function](*map(form_of, node.arguments))


def _reciprocal(node: Expression) -> Form:
    # Factor by factor, which saves multiplying a product out only to factor it again.
    if isinstance(node, Call) and node.function == "*":
        return product(map(_reciprocal, node.arguments))
    return whole_power(form_of(node), -1)


def tree_of(form: Form) -> Expression:
    """The expression of a form that has no sums in it."""
    terms = []
    for monomial, c in sorted(form.terms.items()):
        parts = [] if c == 1 and monomial else [number(fraction(c))]
        terms.append(_joined("*", [*parts, *(_power(a, Fraction(e)) for a, e in monomial)]))
    return _joined("+", terms) if terms else number(0)


def _joined(operator: str, parts: list[Expression]) -> Expression:
    return parts[0] if len(parts) == 1 else call(operator, *parts)


def _power(atom: Atom, exponent: Fraction) -> Expression:
    if atom.kind in ("sum", "series"):
        raise Intractable
    if atom.kind == "exp":
        return call("exp", tree_of(atom.arguments[0] * exponent))
    parts = [tree_of(part) for part in atom.arguments]
    base: Expression = call("**" if atom.kind == "power" else atom.kind, *parts)
    if atom.kind in ("variable", "group"):
        base = parts[0] if parts else Name(str(atom))
    if exponent == Fraction(1, 2):
        return call("sqrt", base)
    return base if exponent == 1 else call("**", base, number(exponent))
