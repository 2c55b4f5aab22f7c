"""When a series converges, by the ratio test and by comparison with a power."""

from collections.abc import Iterator
from fractions import Fraction

from replicert_proofs.engine.algebra.calculus import collected, linear_parts
from replicert_proofs.engine.algebra.factoring import cancelled
from replicert_proofs.engine.algebra.forms import ONE, Atom, Form, Intractable, Monomial
from replicert_proofs.engine.algebra.functions import absolute, exp, power, whole_number
from replicert_proofs.engine.prove.goals import Goal, Region

# Far out, log k is below k to any power.
_DEGREE_OF_LOG = Fraction(1, 100)


def convergence(body: Form, index: str, region: Region) -> Iterator[Goal]:
    """Goals under which the series of each term of the body converges absolutely.

    Where no test applies, the goal is that the region is empty.
    """
    for monomial in cancelled(body).terms:
        try:
            degree, ratio, order = _growth(monomial, index)
        except Intractable:
            order = Fraction(1)
        if order > 0:
            yield Goal(region, -ONE)
        elif order == 0:
            yield Goal(region, ONE - ratio, strict=degree is None or degree >= -1)


def _growth(monomial: Monomial, index: str) -> tuple[Fraction | None, Form, Fraction]:
    """The term is O(k^degree · ratio^k · k!^order). A degree of None is some unknown number."""
    degree, ratio, order, known = Fraction(0), ONE, Fraction(0), True
    for atom, exponent in monomial:
        if index not in atom.names:
            continue
        if atom.kind in ("variable", "group"):
            degree += _degree(atom, index, exponent < 0) * exponent
        elif atom.kind == "log" and atom.arguments[0].atom == index:
            degree += _DEGREE_OF_LOG * max(exponent, 0)
        elif atom.kind == "exp":
            ratio *= exp(_slope(atom.arguments[0], index) * exponent)
        elif atom.kind == "power" and index not in atom.arguments[0].names:
            base, count = atom.arguments
            if not (rate := whole_number(_slope(count, index) * exponent)):
                raise Intractable
            ratio *= power(absolute(base), ONE * rate)
        elif atom.kind == "factorial":
            rate = whole_number(_slope(atom.arguments[0], index))
            if rate is None or rate < 0:
                raise Intractable
            # By Stirling's formula, (ak + b)! is k!^a · a^(ak), to within powers of k.
            order, known = order + rate * exponent, False
            ratio *= power(ONE * rate, ONE * (rate * exponent))
        else:
            raise Intractable
    return degree if known else None, ratio, order


def _slope(form: Form, index: str) -> Form:
    parts = linear_parts(form, index)
    if parts is None:
        raise Intractable
    return parts[0]


def _degree(atom: Atom, index: str, exactly: bool) -> Fraction:
    """The degree of a polynomial in the index. It may be lower where its top coefficient is 0."""
    if atom.kind == "variable":
        return Fraction(1)
    groups = collected(atom.arguments[0], lambda part: index in part.names)
    if any(part != index for key in groups for part, _ in key):
        raise Intractable
    top = max(groups)
    if exactly and groups[top].rational is None:
        raise Intractable
    return Fraction(top[0][1])
