"""Induction, small cases, and factorials."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import permutations

from replicert_proofs.engine.algebra.calculus import collected, roots
from replicert_proofs.engine.algebra.factoring import whole_power
from replicert_proofs.engine.algebra.forms import ONE, ZERO, Form, Intractable, constant, variable
from replicert_proofs.engine.algebra.functions import (
    PI,
    falling,
    floor,
    log,
    substituted,
    whole_number,
)
from replicert_proofs.engine.numeric.intervals import EVERYTHING, exact_end
from replicert_proofs.engine.prove.domains import form_goals
from replicert_proofs.engine.prove.goals import Goal, Step, above, step, zero
from replicert_proofs.engine.prove.samples import signs_seen
from replicert_proofs.engine.prove.search import Search, likely_sign
from replicert_proofs.engine.tactics.isolation import divided, divisors, oriented
from replicert_proofs.engine.tactics.sections import Section, section_of

_LARGEST_SHIFT = 12
# For each round: the most values of a finite range, and the first few of an infinite one.
_VALUES_ONE_BY_ONE = (12, 300, 3_000, 10_000, 10_000)
_FIRST_VALUES = (1, 3, 12, 60, 300)


def _whole_names(goal: Goal) -> list[str]:
    return sorted(goal.form.names & goal.region.integers)


def shifted_factorial(goal: Goal, search: Search) -> Iterator[Step]:
    """Write (n + 1)! as (n + 1)·n!, if n! is there too and so is defined."""
    for high, low in permutations([a for a in goal.atoms if a.kind == "factorial"], 2):
        shift = whole_number(high.arguments[0] - low.arguments[0])
        if shift is not None and 0 < shift <= _LARGEST_SHIFT:
            yield step("", goal.where({high: low.form * falling(high.arguments[0], shift)}))


def _values(goal: Goal, name: str) -> tuple[int | None, int | None]:
    low, high = (exact_end(end) for end in goal.region.box.get(name, EVERYTHING))
    return None if low is None else int(low.ceil()), None if high is None else int(high.floor())


def each_value(goal: Goal, search: Search) -> Iterator[Step]:
    for name in _whole_names(goal):
        low, high = _values(goal, name)
        if low is not None and high is not None and high - low < _VALUES_ONE_BY_ONE[search.round]:
            cases = (goal.where({name: constant(value)}) for value in range(low, high + 1))
            yield step("each value in turn", *cases)
            return


def first_values(goal: Goal, search: Search) -> Iterator[Step]:
    """Take the smallest values on their own, since a pattern may set in only after them."""
    for name in _whole_names(goal):
        if (low := _values(goal, name)[0]) is not None:
            for count in _FIRST_VALUES[max(0, search.round - 1) : search.round + 1]:
                with suppress(Intractable):
                    cases = [goal.where({name: constant(low + i)}) for i in range(count)]
                    rest = goal.given(above(variable(name) - (low + count)))
                    yield step("small cases", rest, *cases, cost=2)


def by_induction(goal: Goal, search: Search) -> Iterator[Step]:
    discrete = [a for a in goal.form.all_atoms if a.kind in ("sum", "factorial", "exp", "binomial")]
    for name in (n for n in _whole_names(goal) if any(n in atom.names for atom in discrete)):
        section = section_of(goal, name, search, whole=True)
        if isinstance(section, Step):
            yield section
            continue
        for divisor in divisors(goal.form, name, kinds=("sum",))[: 1 + search.round]:
            side = oriented(goal, divisor, search)
            if isinstance(side, Step):
                yield side
            elif side:
                scaled = goal.showing(divided(goal.form, divisor) * side)
                with suppress(Intractable):
                    yield from _inductions(goal, scaled, section, search)


def _inductions(goal: Goal, scaled: Goal, section: Section, search: Search) -> Iterator[Step]:
    """Upwards or downwards: the form never falls, or at least keeps its sign."""
    n, region = variable(section.name), section.region(whole=True)
    for side in (1, -1):
        if section.end(side) is None:
            continue
        far = section.end(-side)
        steps = region if far is None else region.given(above((far.value - n) * side - 1))
        following = scaled.on(steps).showing(substituted(scaled.form, {section.name: n + side}))
        growth = following.showing(following.form - scaled.form, False)
        needs = [
            *form_goals(scaled.form, region, section.name),
            *(section.end_goals(scaled, side, search) or ()),
        ]
        yield step("induction", *needs, growth, cost=1)
        if side == 1 and not likely_sign(growth, growth.form):
            yield from _turning_points(goal, growth.form, section.name)
        if search.round:
            yield step("induction", *needs, following.given(scaled.condition), cost=2)


def _turning_points(goal: Goal, growth: Form, name: str) -> Iterator[Step]:
    n = variable(name)
    for turn in roots(_shifts_removed(growth), name):
        offset = constant(turn.terms.get((), 0))
        root = turn - offset + floor(offset)
        if goal.region.is_whole(root) and len(signs_seen(goal, n - root)) == 2:
            yield step("", goal.given(above(n - root - 1)), goal.given(above(root - n)), cost=1)


def _shifts_removed(form: Form) -> Form:
    for high, low in permutations([a for a in form.all_atoms if a.kind == "factorial"], 2):
        if high.arguments[0] - low.arguments[0] == ONE:
            form = substituted(form, {high: low.form * high.arguments[0]})
    return form


def by_stirling(goal: Goal, search: Search) -> Iterator[Step]:
    """Robbins' bounds: log n! exceeds Stirling's formula by between 1/(12n + 1) and 1/(12n)."""
    logs = [
        a
        for a in goal.form.atoms
        if a.kind == "log" and (inner := a.arguments[0].atom) and inner.kind == "factorial"
    ]
    groups = collected(goal.form, logs.__contains__)
    if not logs or any(len(key) > 1 or key[0][1] != 1 for key in groups if key):
        return
    main, correction, needs = groups.get((), ZERO), ZERO, []
    for atom in logs:
        n, weight = atom.arguments[0].atoms[0].arguments[0], groups[((atom, 1),)]
        if not search.shows(goal.region, n - 1):
            needs.append(goal.given(zero(n)))
            goal = goal.given(above(n - 1))
        if not (side := search.sign(goal.region, weight)):
            return
        main += weight * (n * log(n) - n)
        excess = whole_power(n * 12 + (side > 0), -1)
        correction += weight * (log(PI * n * 2) * Fraction(1, 2) + excess)
    # The bounds are strict, so what is left need not be.
    for parts in ((main, correction), (main + correction,)):
        rest = (goal.showing(part, False) for part in parts)
        yield step("Robbins' bounds on factorials", *needs, *rest, cost=1)
