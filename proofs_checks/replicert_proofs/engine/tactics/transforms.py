"""Increasing functions applied to both sides, and changes of variable."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, islice

from replicert_proofs.engine.algebra.calculus import collected, is_smooth_in, linear_parts
from replicert_proofs.engine.algebra.factoring import factors, quotient
from replicert_proofs.engine.algebra.forms import (
    LARGEST_EXPANDED_POWER,
    Atom,
    Form,
    Intractable,
    term,
    total,
    variable,
)
from replicert_proofs.engine.algebra.functions import exp, fresh_name, log, substituted
from replicert_proofs.engine.prove.domains import form_goals
from replicert_proofs.engine.prove.goals import Goal, Step, above, step, zero
from replicert_proofs.engine.prove.samples import failure_seen, signs_seen
from replicert_proofs.engine.prove.search import Search, likely_sign
from replicert_proofs.engine.tactics.products import hardness

_MOST_SIDES = 4
_MOST_SUBSTITUTIONS = 12


def _is_multiplicative(atom: Atom) -> bool:
    return bool(atom.names) and atom.kind in ("exp", "factorial", "group")


def _sides(form: Form) -> list[Form]:
    """The terms that share a product of exponentials, factorials and roots, the largest first."""
    groups = collected(form, _is_multiplicative)
    keys = sorted((key for key in groups if key), key=lambda key: -len(term(dict(key)).text))
    sides = [term(dict(key)) * groups[key] for key in keys[:_MOST_SIDES]]
    high = [
        p
        for p in form.parts()
        for m in p.terms
        if any(e % 1 or e > LARGEST_EXPANDED_POWER for _, e in m)
    ]
    return (sides[:1] if len(groups) == 2 else sides) or high[:1]


def _comparing(goal: Goal, side: Form, search: Search) -> tuple[Goal, Form, Form, list[Goal]]:
    """The goal as large ≥ small with both positive, and the goals for where they are not."""
    large, small = side, side - goal.form
    if 1 not in signs_seen(goal, small):
        large, small = -small, -large
    needs = []
    for part in (small, large):
        if search.shows(goal.region, part, True):
            continue
        if hardness(part)[0] and not failure_seen(goal.showing(part, True)):
            needs.append(goal.showing(part, True))
            continue
        goal, more = _where_positive(goal, part, search)
        needs += more
    return goal, large, small, needs


def _where_positive(goal: Goal, part: Form, search: Search) -> tuple[Goal, list[Goal]]:
    """The goal where a part is positive, and where it is not."""
    found = factors(part)
    doubtful = [(b, e) for b, e in found.powers if not search.shows(goal.region, b, True)]
    if len(doubtful) == 1 and (doubtful[0][1] % 2 == 1 or doubtful[0][1] % 1):
        part = doubtful[0][0] * (1 if found.scale > 0 else -1)
        if doubtful[0][1] % 1 and found.scale < 0:
            raise Intractable
    rest = zero(part) if search.shows(goal.region, part) else above(-part)
    return goal.given(above(part, True)), [goal.given(rest)]


def by_logarithms(goal: Goal, search: Search) -> Iterator[Step]:
    """Where no hard condition is needed to make both sides positive."""
    return (found for found, plain in _logarithms(goal, search) if plain)


def by_logarithms_in_part(goal: Goal, search: Search) -> Iterator[Step]:
    """On the part of the region where both sides are positive, however awkward that is."""
    return (found for found, plain in _logarithms(goal, search) if not plain)


def _logarithms(goal: Goal, search: Search) -> Iterator[tuple[Step, bool]]:
    if any(atom.kind == "sum" for atom in goal.form.atoms):
        return
    for side in _sides(goal.form):
        with suppress(Intractable):
            inside, large, small, needs = _comparing(goal, side, search)
            added = set(inside.region.conditions) - set(goal.region.conditions)
            found = step("logarithms", *needs, inside.showing(log(large) - log(small)), cost=1)
            yield found, not any(hardness(condition.form)[0] for condition in added)


def by_powers(goal: Goal, search: Search) -> Iterator[Step]:
    """Raise both sides to the power that removes a root of something that z3 cannot handle."""
    rooted = {
        (a, e.denominator) for m in goal.form.terms for a, e in m if e % 1 and a.kind != "exp"
    }
    for atom, degree in sorted(rooted):
        if hardness(atom.form)[0] and degree <= 4:
            side = total(p for p in goal.form.parts() for m in p.terms if dict(m).get(atom, 0) % 1)
            large, small = side, side - goal.form
            if likely_sign(goal, side) < 0:
                large, small = -small, -large
            # If large ≥ 0 and its power is at least that of small, it is at least small.
            powers = goal.showing(large**degree - small**degree)
            if not failure_seen(powers):
                yield step("squaring", goal.showing(large, False), powers, cost=1)
            else:
                cases = (powers.given(above(small)), goal.given(above(-small, True)))
                yield step("squaring", goal.showing(large, False), *cases, cost=1)


def by_exponentials(goal: Goal, search: Search) -> Iterator[Step]:
    """Remove logarithms with constant coefficients, if they are all there is or hide more."""
    groups = collected(goal.form, lambda atom: bool(atom.names))
    logs = {
        key[0][0]: c
        for key, c in groups.items()
        if key and key == ((key[0][0], 1),) and key[0][0].kind == "log"
    }
    nested = [atom for atom in logs if hardness(atom.arguments[0])[0]]
    if logs and (nested or len(logs) == len(groups) - (() in groups)):
        scale = logs[nested[0] if nested else min(logs)]
        if side := search.sign(goal.region, scale):
            yield step(
                "exponentials", goal.showing(exp(quotient(goal.form, scale * side)) - 1), cost=1
            )


def by_substitution(goal: Goal, search: Search) -> Iterator[Step]:
    """Give a name to an inner expression, if that leaves fewer variables in the hard parts."""
    before = _hard_names(goal.form)
    if len(before) < 2 or not all(is_smooth_in(goal.form, name) for name in before):
        return
    name = fresh_name()
    for inner, old in islice(_candidates(goal.form), _MOST_SUBSTITUTIONS * (1 + search.round)):
        with suppress(Intractable):
            slope, offset = linear_parts(inner, old) or (None, None)
            if slope is None or offset is None or not search.sign(goal.region, slope):
                continue
            value = quotient(variable(name) - offset, slope)
            if len(_hard_names(substituted(goal.form, {old: value}))) < len(before):
                needs = list(form_goals(inner, goal.region))
                known = [above(inner * s, strict) for s in (1, -1) for strict in (False, True)]
                signs = [c for c in known if search.shows(goal.region, c.form, c.relation == ">")]
                yield step(
                    "a change of variable", *needs, goal.given(*signs[-1:]).where({old: value})
                )
                return


def _hard_names(form: Form) -> frozenset[str]:
    """The variables of the factors that z3 cannot handle."""
    hard = (base.names for base, _ in factors(form).powers if hardness(base)[0])
    return frozenset[str]().union(*hard)


def _candidates(form: Form) -> Iterator[tuple[Form, str]]:
    atoms = [atom for atom in form.all_atoms if atom.names]
    inners = [atom.arguments[0] for atom in atoms if atom.kind in ("exp", "log")]
    logs = [atom.arguments[0] for atom in atoms if atom.kind == "log"]
    pairs = [pair for a, b in combinations(logs[:5], 2) for pair in ((a, b), (b, a))]
    inners += [quotient(a, b) for a, b in pairs] + [a * b for a, b in pairs[::2]]
    inners += [quotient(a - b, b) for a, b in pairs]
    return (
        (inner, name)
        for inner in dict.fromkeys(inners)
        if len(inner.names) > 1
        for name in sorted(inner.names)
    )


def by_contraposition(goal: Goal, search: Search) -> Iterator[Step]:
    """Change places with an assumption that is harder than the conclusion."""
    for condition in goal.region.conditions:
        if (
            condition.relation in (">", ">=")
            and hardness(condition.form)[0] > hardness(goal.form)[0]
        ):
            denied = condition.negated()
            rest = goal.region.less(condition)
            swapped = goal.on(
                rest if goal.form.rational is not None else rest.given(goal.condition.negated())
            )
            yield step(
                "contraposition", swapped.showing(denied.form, denied.relation == ">"), cost=1
            )
