"""Fetch a constant from the shipping code, so that the ledger and the code cannot drift apart."""

import pkgutil
from fractions import Fraction

from replicert.errors import InputError, quoted
from replicert_proofs.ledger.entries import Constant


def value_of(constant: Constant) -> Fraction:
    """Look the constant up now. It must lie in `replicert` and be an integer or a Fraction.

    >>> value_of(Constant("replicert.limits.EXPRESSION_DEPTH.most"))
    Fraction(100, 1)
    """
    shown = quoted(str(constant), width=120)
    if not constant.path.startswith("replicert."):
        raise InputError(f"the constant {shown} does not lie in the package replicert.")
    try:
        value = pkgutil.resolve_name(constant.path)
        if constant.arguments is not None:
            value = value(*(a if isinstance(a, int) else exact(a) for a in constant.arguments))
    except (ImportError, AttributeError, TypeError, ValueError, ArithmeticError) as error:
        raise InputError(f"the constant {shown} cannot be fetched: {error}") from None
    if isinstance(value, bool) or not isinstance(value, int | Fraction):
        raise InputError(f"the constant {shown} is {quoted(value)}, not an integer or a Fraction.")
    return Fraction(value)


def exact(text: str) -> Fraction:
    """Read a number of a ledger file, such as `3/4` or `1e-6`."""
    try:
        return Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{quoted(text)} is not an integer, a fraction or a decimal.") from None
