"""Removes equations, and atoms that are defined by cases."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from replicert_proofs.engine.algebra.calculus import linear_parts, roots
from replicert_proofs.engine.algebra.factoring import factors, quotient, whole_power
from replicert_proofs.engine.algebra.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    constant,
    product,
    term,
    total,
    variable,
)
from replicert_proofs.engine.algebra.functions import (
    exp,
    factorial,
    floor,
    fresh_name,
    log,
    maximum,
    power,
)
from replicert_proofs.engine.numeric.intervals import Enclosure, exact_end
from replicert_proofs.engine.prove.domains import form_goals
from replicert_proofs.engine.prove.goals import Condition, Goal, Region, Step, above, step, zero
from replicert_proofs.engine.prove.search import Search

# Where the conditions hold, an atom has this value. If they never do, there may be none to give.
Piece = tuple[list[Condition], Callable[[], Form]]


def equation(goal: Goal, search: Search) -> Iterator[Step]:
    """Solve an assumed equation for a variable, and substitute."""
    for condition in goal.region.conditions:
        if condition.relation != "==":
            continue
        others = goal.region.less(condition)
        names = sorted(
            condition.form.names, key=lambda n: (n in others.integers, n in goal.form.names, n)
        )
        for name in names:
            parts = linear_parts(condition.form, name)
            if parts and search.sign(others, parts[0]):
                value = quotient(-parts[1], parts[0])
                if name not in others.integers or others.is_whole(value):
                    yield step("", goal.on(others).where({name: value}))


def solved_equation(goal: Goal, search: Search) -> Iterator[Step]:
    """Split an assumed equation into its factors, or solve one that is not linear."""
    for condition in (c for c in goal.region.conditions if c.relation == "=="):
        rest = goal.on(goal.region.less(condition))
        found = factors(condition.form)
        bases = [base for base, exponent in found.powers if exponent > 0]
        if found.scale and (len(found.powers) != 1 or found.powers[0][1] != 1):
            yield step("", *(rest.given(zero(base)) for base in bases))
        for name in sorted(condition.form.names - goal.region.integers):
            for root in roots(condition.form, name):
                gap = variable(name) - root
                needs = [Goal(goal.region, gap), Goal(goal.region, -gap)]
                if search.depth and search.shows_all([*form_goals(root, goal.region), *needs]):
                    yield step("", rest.where({name: root}))


def pieces_of(atom: Atom, region: Region) -> list[Piece]:
    """Cases that cover every point of the region at which the atom is defined."""
    match atom.kind, atom.arguments:
        case "abs", (inner,):
            return [([above(inner)], lambda: inner), ([above(-inner)], lambda: -inner)]
        case "max", (first, second, *others):
            return [
                ([above(first - second)], lambda: maximum(first, *others)),
                ([above(second - first)], lambda: maximum(second, *others)),
            ]
        case "power", (base, exponent):
            return _power_pieces(base, exponent, region)
        case "binomial", (n, k) if region.is_whole(n):
            return [
                ([above(k), above(n - k)], lambda: _factorials(n, k)),
                ([above(-k, True)], lambda: ZERO),
                ([above(n), above(k - n, True)], lambda: ZERO),
                (
                    [above(k), above(-n, True)],
                    lambda: _alternating(k, region) * _factorials(k - n - 1, k),
                ),
            ]
        case "floor", (inner,) if whole := total(filter(region.is_whole, inner.parts())):
            return [([], lambda: whole + floor(inner - whole))]
        case "floor", (inner,):
            low, high = map(exact_end, Enclosure(region.box).of(atom.form))
            return [([], lambda: constant(low))] if low is not None and low == high else []
    return []


def _factorials(n: Form, k: Form) -> Form:
    return factorial(n) * whole_power(factorial(k) * factorial(n - k), -1)


def _power_pieces(base: Form, exponent: Form, region: Region) -> list[Piece]:
    if not base:
        return [([above(exponent, True)], lambda: ZERO), ([zero(exponent)], lambda: ONE)]
    if base == -ONE:
        simpler = _alternating(exponent, region)
        return [] if simpler == power(base, exponent) else [([], lambda: simpler)]
    return [
        ([above(base, True)], lambda: exp(exponent * log(base))),
        ([zero(base)], lambda: power(ZERO, exponent)),
        ([above(-base, True)], lambda: _alternating(exponent, region) * exp(exponent * log(-base))),
    ]


def _alternating(exponent: Form, region: Region) -> Form:
    if not region.is_whole(exponent):
        return power(-ONE, exponent)
    odd = (term(dict(monomial)) for monomial, c in exponent.terms.items() if c.p % 2)
    return product(power(-ONE, part) for part in odd)


def settled(atom: Atom, region: Region, search: Search) -> Piece | None:
    """The case of an atom in which the whole region is shown to lie."""
    for piece in pieces_of(atom, region):
        if all(holds(condition, region, search) for condition in piece[0]):
            return piece
    return None


def holds(condition: Condition, region: Region, search: Search) -> bool:
    sides = (1, -1) if condition.relation == "==" else (1,)
    return all(search.shows(region, condition.form * s, condition.relation == ">") for s in sides)


def _atoms_in_play(goal: Goal, search: Search) -> list[Atom]:
    # A side condition leaves the region as it is, or settling one atom would ask about all others.
    return goal.atoms if search.depth else list(goal.form.all_atoms)


def settled_piece(goal: Goal, search: Search) -> Iterator[Step]:
    for atom in _atoms_in_play(goal, search):
        if piece := settled(atom, goal.region, search):
            # What was learnt from a condition that holds the atom would otherwise be lost.
            assumed = any(atom in c.form.all_atoms for c in goal.region.conditions)
            yield step("", goal.given(*piece[0] if assumed else ()).where({atom: piece[1]()}))


def cases(goal: Goal, search: Search) -> Iterator[Step]:
    for atom in _atoms_in_play(goal, search):
        pieces = pieces_of(atom, goal.region)
        if not pieces and atom.kind == "power":
            count = atom.arguments[1]
            remainder = count - floor(count * Fraction(1, 2)) * 2
            pieces = [([zero(remainder)], lambda: ONE), ([zero(remainder - 1)], lambda: -ONE)]
        if pieces:
            live = [
                pair
                for pair in pieces
                if not any(is_ruled_out(c, goal.region, search) for c in pair[0])
            ]
            yield step("cases", *(goal.given(*when).where({atom: value()}) for when, value in live))


def is_ruled_out(condition: Condition, region: Region, search: Search) -> bool:
    if condition.relation == "==":
        return bool(search.sign(region, condition.form))
    return holds(condition.negated(), region, search)


def by_sign(goal: Goal, form: Form, search: Search, cost: int = 0) -> Step:
    """Split on the sign of a form that is defined wherever the goal's is."""
    cases = (zero(form), above(form, True), above(-form, True))
    live = (goal.given(case) for case in cases if not is_ruled_out(case, goal.region, search))
    return step("cases", *live, cost=cost)


def rounding(goal: Goal, search: Search) -> Iterator[Step]:
    """Give a floor a name: it is an integer within one of its argument."""
    floors = [atom for atom in _atoms_in_play(goal, search) if atom.kind == "floor"]
    for atom in floors:
        name, inner = fresh_name(), atom.arguments[0]
        n = variable(name)
        named = goal.given(above(inner - n), above(n + 1 - inner, True), integers=[name])
        named = named.where({atom: n})
        # Measured from n, a variable is bounded, and so are the other floors that hold it.
        for real in sorted(inner.names - goal.region.integers):
            line = linear_parts(inner, real)
            if line and line[0].rational and sum(real in other.names for other in floors) > 1:
                value = quotient(n + variable(fresh_name()) - line[1], line[0])
                yield step("", named.where({real: value}))
        yield step("", named)
