"""A polynomial is not negative on a box if its coefficients are not, in the box's own basis.

x = (a + b·t)/(1 + t) maps t ≥ 0 onto [a, b), and x = a + t onto [a, ∞). This settles polynomials
of a degree too high for z3, and unlike intervals it does not mind a zero on a face or at a corner.
"""

import math
from collections.abc import Iterator
from typing import Any

from flint import fmpq_mpoly_ctx

from replicert_proofs.engine.algebra.forms import Rational, constant, variable
from replicert_proofs.engine.numeric.intervals import EVERYTHING
from replicert_proofs.engine.prove.goals import Goal, Step, step
from replicert_proofs.engine.prove.samples import nearest_fraction
from replicert_proofs.engine.prove.search import Search

_LEAST_DEGREE = 6
_MOST_COEFFICIENTS = 20_000
_BOXES = 60

Polynomial = Any  # flint's fmpq_mpoly
Ends = tuple[Rational, Rational | None]


def by_coefficients(goal: Goal, search: Search) -> Iterator[Step]:
    names = sorted(goal.form.names)
    rows = [dict(monomial) for monomial in goal.form.terms]
    plain = all(a in names and e > 0 == e % 1 for row in rows for a, e in row.items())
    if goal.strict or not plain or max(sum(row.values()) for row in rows) < _LEAST_DEGREE:
        return
    degrees = [tuple(int(row.get(a, 0)) for a in goal.form.atoms) for row in rows]
    if math.prod(max(column) + 1 for column in zip(*degrees, strict=True)) > _MOST_COEFFICIENTS:
        return
    ring = fmpq_mpoly_ctx.get(("x", len(names) + 1))
    polynomial = ring.from_dict(
        {(*d, 0): c for d, c in zip(degrees, goal.form.terms.values(), strict=True)}
    )
    box = [_ends(goal, name, search) for name in names]
    if None not in box and _is_covered(polynomial, box, search):
        yield step("Bernstein coefficients")


def _ends(goal: Goal, name: str, search: Search) -> Any:
    low, high = map(nearest_fraction, goal.region.box.get(name, EVERYTHING))
    if low is None or not search.shows(goal.region, variable(name) - constant(low)):
        return None
    if high is not None and not search.shows(goal.region, constant(high) - variable(name)):
        return None
    return low, high


def _is_covered(polynomial: Polynomial, whole: list[Ends], search: Search) -> bool:
    pending = [(whole, 0)]
    for _ in range(_BOXES * 3**search.round):
        search.budget.check()
        box, halvings = pending.pop()
        if any(c < 0 for c in _on_orthant(polynomial, box).coeffs()):
            low, high = box[at := halvings % len(box)]
            middle = low + max(abs(low), 1) if high is None else (low + high) / 2
            for half in ((low, middle), (middle, high)):
                pending.append(([*box[:at], half, *box[at + 1 :]], halvings + 1))
        if not pending:
            return True
    return False


def _on_orthant(polynomial: Polynomial, box: list[Ends]) -> Polynomial:
    """A spare last generator makes the polynomial homogeneous in one variable at a time."""
    ring = polynomial.context()
    unknowns = ring.gens()[:-1]
    for at, (low, high) in enumerate(box):
        t, degree = unknowns[at], polynomial.degrees()[at]
        padded = ring.from_dict({(*d[:-1], degree - d[at]): c for d, c in polynomial.terms()})
        top, bottom = (low + t, 1 + 0 * t) if high is None else (low + high * t, 1 + t)
        polynomial = padded.compose(*unknowns[:at], top, *unknowns[at + 1 :], bottom)
    return polynomial
