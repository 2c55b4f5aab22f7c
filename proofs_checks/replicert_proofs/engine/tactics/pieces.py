"""Removes equations, and atoms that are defined by cases."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from replicert_proofs.engine.algebra.calculus import linear_parts, roots
from replicert_proofs.engine.algebra.factoring import factors, quotient, whole_power
from replicert_proofs.engine.algebra.forms import ONE, ZERO, Atom, Form, product, term, variable
from replicert_proofs.engine.algebra.functions import (
    exp,
    factorial,
    floor,
    fresh_name,
    is_plainly_positive,
    log,
    maximum,
    power,
)
from replicert_proofs.engine.numeric.intervals import Enclosure, exact_end
from replicert_proofs.engine.prove.domains import form_goals
from replicert_proofs.engine.prove.goals import Condition, Goal, Region, Step, above, step, zero
from replicert_proofs.engine.prove.search import Search

# Where the conditions hold, an atom has the value.
Piece = tuple[list[Condition], Form]


def equation(goal: Goal, search: Search) -> Iterator[Step]:
    """Solve an assumed equation for a variable, and substitute."""
    for condition in goal.region.conditions:
        if condition.relation != "==":
            continue
        others = Region(
            tuple(c for c in goal.region.conditions if c != condition), goal.region.integers
        )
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
        rest = goal.on(replace(goal.region, conditions=tuple(set_aside(goal.region, condition))))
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


def set_aside(region: Region, condition: Condition) -> Iterator[Condition]:
    return (other for other in region.conditions if other != condition)


def pieces_of(atom: Atom, region: Region) -> list[Piece]:
    """Cases that cover every point of the region at which the atom is defined."""
    match atom.kind, atom.arguments:
        case "abs", (inner,):
            return [([above(inner)], inner), ([above(-inner)], -inner)]
        case "max", (first, second, *others):
            gap = first - second
            return [
                ([above(gap)], maximum(first, *others)),
                ([above(-gap)], maximum(second, *others)),
            ]
        case "power", (base, exponent):
            return _power_pieces(base, exponent, region)
        case "binomial", (n, k) if region.is_whole(n):
            ratio = factorial(n) * whole_power(factorial(k) * factorial(n - k), -1)
            return [
                ([above(k), above(n - k)], ratio),
                ([above(-k, True)], ZERO),
                ([above(k - n, True), above(n)], ZERO),
                ([above(-n, True), above(k)], _negative_binomial(n, k, region)),
            ]
        case "floor", (inner,) if region.is_whole(inner):
            return [([], inner)]
        case "floor", (inner,):
            low, high = Enclosure(region.box).of(atom.form)
            return [([], ONE * int(exact_end(low)))] if low == high and abs(low) < 2**3000 else []
    return []


def _negative_binomial(n: Form, k: Form, region: Region) -> Form:
    if n.rational is not None and n.rational >= 0:
        return ZERO
    below = whole_power(factorial(k) * factorial(-n - 1), -1)
    return _alternating(k, region) * factorial(k - n - 1) * below


def _power_pieces(base: Form, exponent: Form, region: Region) -> list[Piece]:
    if not base:
        return [([above(exponent, True)], ZERO), ([zero(exponent)], ONE)]
    if base == -ONE:
        simpler = _alternating(exponent, region)
        return [] if simpler == power(base, exponent) else [([], simpler)]
    pieces: list[Piece] = [([zero(base)], power(ZERO, exponent))]
    if not is_plainly_positive(base):
        size = exp(exponent * log(-base))
        pieces.append(([above(-base, True)], _alternating(exponent, region) * size))
    if not is_plainly_positive(-base):
        pieces.insert(0, ([above(base, True)], exp(exponent * log(base))))
    return pieces


def _alternating(exponent: Form, region: Region) -> Form:
    if not region.is_whole(exponent):
        return power(-ONE, exponent)
    odd = (term(dict(monomial)) for monomial, c in exponent.terms.items() if c.p % 2)
    return product(power(-ONE, part) for part in odd)


def settled_value(atom: Atom, region: Region, search: Search) -> Form | None:
    """The atom's value, if the whole region is shown to lie in one of its cases."""
    for conditions, value in pieces_of(atom, region):
        if all(holds(condition, region, search) for condition in conditions):
            return value
    return None


def holds(condition: Condition, region: Region, search: Search) -> bool:
    sides = (1, -1) if condition.relation == "==" else (1,)
    return all(search.shows(region, condition.form * s, condition.relation == ">") for s in sides)


def _atoms_in_play(goal: Goal, search: Search) -> list[Atom]:
    # A side condition leaves the region as it is, or settling one atom would ask about all others.
    return goal.atoms if search.depth else list(goal.form.all_atoms)


def settled_piece(goal: Goal, search: Search) -> Iterator[Step]:
    for atom in _atoms_in_play(goal, search):
        if (value := settled_value(atom, goal.region, search)) is not None:
            yield step("", goal.where({atom: value}))


def cases(goal: Goal, search: Search) -> Iterator[Step]:
    for atom in _atoms_in_play(goal, search):
        pieces = pieces_of(atom, goal.region)
        if not pieces and atom.kind == "power":
            count = atom.arguments[1]
            remainder = count - floor(count * Fraction(1, 2)) * 2
            pieces = [([zero(remainder)], ONE), ([zero(remainder - 1)], -ONE)]
        if pieces:
            branches = ((goal.given(*conditions), value) for conditions, value in pieces)
            live = [(g, value) for g, value in branches if not is_empty(g.region, search)]
            yield step("cases", *(branch.where({atom: value}) for branch, value in live))


def is_empty(region: Region, search: Search) -> bool:
    """Whether the last condition of a region is shown to contradict the others."""
    if not region.conditions:
        return False
    *others, last = region.conditions
    before = Region(tuple(others), region.integers)
    if last.relation == "==":
        return bool(search.sign(before, last.form))
    return last.relation != "!=" and holds(last.negated(), before, search)


def rounding(goal: Goal, search: Search) -> Iterator[Step]:
    """Give a floor a name: it is an integer within one of its argument."""
    for atom in _atoms_in_play(goal, search):
        if atom.kind == "floor":
            name, inner = fresh_name(), atom.arguments[0]
            n = variable(name)
            named = goal.given(above(inner - n), above(n + 1 - inner, True), integers=[name])
            yield step("", named.where({atom: n}))
