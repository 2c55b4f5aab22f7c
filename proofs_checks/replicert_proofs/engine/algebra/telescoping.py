"""Guesses at a function whose differences are, or bound, the terms of a sum.

Nothing here is trusted: whoever uses a guess proves what it needs of it.
"""

from fractions import Fraction

from replicert_proofs.engine.algebra.calculus import collected, linear_parts
from replicert_proofs.engine.algebra.factoring import cancelled, whole_power
from replicert_proofs.engine.algebra.forms import ONE, Form, Intractable, constant, total, variable
from replicert_proofs.engine.algebra.functions import log

_LARGEST_DEGREE = 8


def antidifference(body: Form, index: str) -> Form:
    """By Gosper's algorithm, for a rational function of the index with numerical coefficients."""
    atoms = body.all_atoms
    if body.names != {index} or any(atom.kind not in ("variable", "group") for atom in atoms):
        raise Intractable
    if any(e % 1 or max(e, -e) > _LARGEST_DEGREE for monomial in body.terms for _, e in monomial):
        raise Intractable
    # SymPy takes half a second to load, and few claims come this far.
    import sympy
    from sympy.concrete.gosper import gosper_term

    k = sympy.Dummy()

    def symbolic(form: Form) -> sympy.Expr:
        return sympy.Add(
            *(
                sympy.Mul(
                    sympy.Rational(int(c.p), int(c.q)),
                    *((symbolic(a.arguments[0]) if a.arguments else k) ** e for a, e in m),
                )
                for m, c in form.terms.items()
            )
        )

    multiplier = gosper_term(sympy.factor(symbolic(body)), k)
    if multiplier is None:
        raise Intractable
    top, bottom = (
        total(
            variable(index) ** d * constant(c.p) * whole_power(constant(c.q), -1)
            for (d,), c in sympy.Poly(side, k).terms()
        )
        for side in sympy.fraction(sympy.cancel(multiplier))
    )
    return cancelled(body * top * whole_power(bottom, -1))


def antiderivative(body: Form, index: str) -> Form:
    """For sums of powers of linear forms, and of powers of the index times its logarithm."""
    k, parts = variable(index), []
    for key, weight in collected(body, lambda atom: index in atom.names).items():
        logs = [(a, e) for a, e in key if a.kind == "log" and a.arguments == (k,)]
        rest = [pair for pair in key if pair not in logs]
        if len(rest) > 1 or any(e != 1 for _, e in logs):
            raise Intractable
        atom, exponent = rest[0] if rest else (k.atoms[0], 0)
        base = atom.base
        linear = linear_parts(base, index)
        if linear is None or (logs and base != k):
            raise Intractable
        if exponent == -1:
            integral = log(k) ** 2 * Fraction(1, 2) if logs else log(base)
        else:
            share = 1 / Fraction(exponent + 1)
            integral = atom.to_the(exponent + 1) * share * (log(k) - ONE * share if logs else ONE)
        parts.append(weight * integral * whole_power(linear[0], -1))
    return total(parts)
