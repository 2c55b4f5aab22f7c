"""Substitutions that remove square roots, which z3 finds hard in any number."""

from collections.abc import Iterator
from fractions import Fraction

from replicert_proofs.engine.algebra.calculus import linear_parts
from replicert_proofs.engine.algebra.factoring import quotient
from replicert_proofs.engine.algebra.forms import ONE, Form, variable
from replicert_proofs.engine.algebra.functions import fresh_name
from replicert_proofs.engine.prove.goals import Goal, Step, above, step
from replicert_proofs.engine.prove.search import Search
from replicert_proofs.engine.tactics.products import hardness


def without_roots(goal: Goal, search: Search) -> Iterator[Step]:
    """Where the roots of x - a and b - x both occur, follow their circle rationally.

    x = a + (b - a)·(2u/(1 + u²))² takes every value from a to b, as u goes from 0 to 1.
    """
    if len(goal.form.names) < 2 or hardness(goal.form)[0]:
        return
    halves = {a for monomial in goal.form.terms for a, e in monomial if e % 1 == Fraction(1, 2)}
    radicands = [a.base for a in sorted(halves)]
    for name in sorted(goal.form.names - goal.region.integers):
        ends = dict(filter(None, (_zero_of(form, name) for form in radicands)))
        if len(ends) == 2 and search.shows(goal.region, width := ends[-1] - ends[1], True):
            u = variable(fresh_name())
            sine = quotient(u * 2, u * u + 1)
            on_circle = goal.given(above(u), above(ONE - u))
            yield step("a change of variable", on_circle.where({name: ends[1] + width * sine**2}))


def _zero_of(form: Form, name: str) -> tuple[int, Form] | None:
    """The sign of the slope and the zero, of a linear form in this variable alone."""
    line = linear_parts(form, name)
    if line is None or form.names != {name} or line[0].rational is None:
        return None
    return 1 if line[0].rational > 0 else -1, quotient(-line[1], line[0])
