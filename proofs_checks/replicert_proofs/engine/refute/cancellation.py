"""Recognises a constant that is exactly zero, which no interval can show."""

import sympy

from replicert_proofs.engine.language.tree import (
    Call,
    Expression,
    Name,
    Number,
    Sum,
    number,
    replaced,
)
from replicert_proofs.engine.refute.enclosures import Undecided, Undefined, ends
from replicert_proofs.engine.refute.evaluator import evaluate

_LONGEST_SUM = 200
_LARGEST_ARGUMENT = 1_000
_LONGEST_NUMBER = 10**40


def cancels(constant: Expression) -> bool:
    """Whether a constant, already known to be defined, expands to zero term by term.

    Only expansion is used, never `simplify` or a numerical test, and every logarithm and root
    is of a real number that is not negative, so no branch cut is near.
    """
    try:
        value = _translated(constant)
    except Undecided:
        return False
    numerator = sympy.together(sympy.expand(value)).as_numer_denom()[0]
    return bool(sympy.expand(numerator) == 0)


def zeroed(constant: Expression) -> Expression:
    """A constant, with 0 written for each part of it that is defined and cancels."""
    if not isinstance(constant, Call):
        return constant
    node = Call(constant.function, tuple(map(zeroed, constant.arguments)))
    try:
        low, high = ends(evaluate(node, {}))
    except (Undecided, Undefined):
        return node
    return number(0) if low < 0 < high and cancels(node) else node


def _translated(node: Expression) -> sympy.Expr:
    if isinstance(node, Number):
        return sympy.Rational(node.value.numerator, node.value.denominator)
    if isinstance(node, Name):
        raise Undecided
    if isinstance(node, Sum):
        if node.last is None:
            raise Undecided
        indices = range(_exactly(node.first), _exactly(node.last) + 1)
        if indices.stop - indices.start > _LONGEST_SUM:
            raise Undecided
        terms = (replaced(node.term, {node.index: number(index)}) for index in indices)
        return sympy.Add(*map(_translated, terms))
    low, high = ends(evaluate(node, {}))
    if low == high:
        return _translated(Number(low))
    parts = [_translated(part) for part in node.arguments]
    match node.function:
        case "+" | "*":
            return (sympy.Add if node.function == "+" else sympy.Mul)(*parts)
        case "negative":
            return -parts[0]
        case "reciprocal":
            return 1 / parts[0]
        case "pi":
            return sympy.pi
        case "log":
            return _logarithm(parts[0])
        case "sqrt":
            return sympy.sqrt(parts[0])
        case "exp" if abs(ends(evaluate(node.arguments[0], {}))[0]) < _LARGEST_ARGUMENT:
            return sympy.exp(parts[0])
        case "**" if abs(ends(evaluate(node.arguments[1], {}))[0]) < _LARGEST_ARGUMENT:
            return parts[0] ** parts[1]
        case "abs" | "min" | "max":
            return {"abs": sympy.Abs, "min": sympy.Min, "max": sympy.Max}[node.function](*parts)
    raise Undecided


def _exactly(node: Expression) -> int:
    return int(ends(evaluate(node, {}))[0])


def _logarithm(x: sympy.Expr) -> sympy.Expr:
    if x.is_Rational and max(x.p, x.q) < _LONGEST_NUMBER:
        return sympy.Add(*(power * sympy.log(p) for p, power in sympy.factorrat(x).items()))
    return sympy.log(x)
