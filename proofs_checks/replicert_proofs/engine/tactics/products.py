"""The sign of a product, from the signs of its factors."""

from collections.abc import Iterator

from replicert_proofs.engine.algebra.factoring import factors
from replicert_proofs.engine.algebra.forms import ONE, Exponent, Form, constant
from replicert_proofs.engine.prove.facts import ALGEBRAIC
from replicert_proofs.engine.prove.goals import Goal, Step, above, step, zero
from replicert_proofs.engine.prove.search import Search, likely_sign


def hardness(form: Form) -> tuple[int, int]:
    """How many atoms are beyond z3, and then the size."""
    hard = sum(bool(atom.names) and atom.kind not in ALGEBRAIC for atom in form.all_atoms)
    return hard, len(form.text)


def by_factors(goal: Goal, search: Search) -> Iterator[Step]:
    """Leave only the hardest factor, by settling the sign of each other or splitting on it."""
    found = factors(goal.form)
    if goal.form.rational is not None or any(
        goal.form == b * constant(found.scale) for b, _ in found.powers
    ):
        return
    powers = sorted(found.powers, key=lambda pair: (pair[1] % 2 == 1, hardness(pair[0])))
    last = powers.pop()[0] if powers and powers[-1][1] % 2 == 1 else ONE
    branches, needs = [goal.showing(last * ((found.scale > 0) - (found.scale < 0)))], []
    for base, exponent in powers:
        outcomes = [_divided(branch, base, exponent, search) for branch in branches]
        branches = [branch for kept, _ in outcomes for branch in kept]
        needs += [need for _, more in outcomes for need in more]
    yield step("", *needs, *branches)


def _divided(
    goal: Goal, base: Form, exponent: Exponent, search: Search
) -> tuple[list[Goal], list[Goal]]:
    """Goals on the form, and goals on the base, that give the sign of form · base^exponent."""
    odd = exponent % 2 == 1
    if side := search.sign(goal.region, base):
        return [goal.showing(goal.form * side) if odd else goal], []
    # Where the base is zero the product is too, or else it is not defined.
    must_not_vanish = goal.strict and exponent > 0
    if hardness(base)[0] and (side := likely_sign(goal, base)):
        needs = [goal.showing(base * side, must_not_vanish)] if odd or must_not_vanish else []
        return [goal.showing(goal.form * side) if odd else goal], needs
    needs = [goal.given(zero(base)).impossible()] if must_not_vanish else []
    if exponent % 2 == 0 and likely_sign(goal, goal.form) > 0 and not goal.strict:
        return [goal], needs
    sides = (
        [1] if exponent % 1 else [s for s in (1, -1) if not search.shows(goal.region, base * -s)]
    )
    cases = (
        goal.given(above(base * s, True)).showing(goal.form * (s if odd else 1)) for s in sides
    )
    return list(cases), needs
