"""Rewrites sums exactly: by cases, by closed forms, and in terms of one another."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

from replicert_proofs.engine.algebra.calculus import linear_parts
from replicert_proofs.engine.algebra.factoring import is_zero
from replicert_proofs.engine.algebra.forms import (
    ONE,
    ZERO,
    Atom,
    Form,
    Intractable,
    total,
    variable,
)
from replicert_proofs.engine.algebra.functions import opened, substituted, summation, whole_number
from replicert_proofs.engine.algebra.series import Approach, limit
from replicert_proofs.engine.algebra.summation import Doubt, Summand, closed_form
from replicert_proofs.engine.algebra.telescoping import antidifference
from replicert_proofs.engine.prove.domains import form_goals, indexed
from replicert_proofs.engine.prove.goals import Goal, Region, Step, above, step, zero
from replicert_proofs.engine.prove.search import Search
from replicert_proofs.engine.tactics.pieces import by_sign, is_ruled_out, settled

_LARGEST_SHIFT = 12


@dataclass(frozen=True)
class OpenSum:
    atom: Atom
    body: Form
    index: str
    first: Form
    last: Form | None

    def at(self, form: Form, value: Form) -> Form:
        return substituted(form, {self.index: value})

    def inside(self, region: Region) -> Region:
        return indexed(region, self.index, self.first, self.last)

    def over(self, body: Form) -> Form:
        return summation(body, self.index, self.first, self.last)

    def is_regular(self, region: Region, search: Search) -> bool:
        """Whether formulas hold for it: it has a term, or is just empty with its parts defined.

        An empty sum is defined even where its body is not. The sum of 1/n from 1 to n is n/n
        by formula, which cancels to 1, but at n = 0 it is 0.
        """
        if self.last is None or search.shows(region, self.last - self.first):
            return True
        fixed = (a.to_the(e) for a, e in self.body.all_powers if a.names <= self.atom.names)
        return search.shows(region, self.last - self.first + 1) and all(
            search.shows_all(form_goals(part, region)) for part in fixed
        )

    def summand(self, region: Region, search: Search) -> Summand:
        return Summand(
            self.index, self.first, self.last, lambda f, strict: search.shows(region, f, strict)
        )

    def telescoped(self, below: Form, region: Region, search: Search) -> Form:
        """The sum of below(k + 1) - below(k), which must be defined for each k of the sum."""
        if self.last is not None:
            return self.at(below, self.last + 1) - self.at(below, self.first)
        approach = Approach(self.index, None, from_above=False)
        if isinstance(end := limit(below, approach, lambda form: search.sign(region, form)), int):
            raise Intractable
        return end - self.at(below, self.first)

    def reach(self, region: Region) -> Region:
        """The indices, and the one after the last."""
        return indexed(region, self.index, self.first, None if self.last is None else self.last + 1)


def sums_in(form: Form) -> list[OpenSum]:
    return [OpenSum(a, *opened(a)) for a in form.all_atoms if a.kind in ("sum", "series")]


def simplified_sum(goal: Goal, search: Search) -> Iterator[Step]:
    for each in sums_in(goal.form):
        if each.last is not None and not each.is_regular(goal.region, search):
            length = each.last - each.first + 1
            empty = goal.given(above(-length)).where({each.atom: ZERO})
            yield step("", empty, goal.given(above(length - 1)))
        for attempt in (_by_pieces, _by_formula, _by_reindexing):
            with suppress(Intractable):
                yield from attempt(goal, each, search)


def _by_pieces(goal: Goal, each: OpenSum, search: Search) -> Iterator[Step]:
    """Settle a part of the body that is defined by cases, other than a binomial coefficient."""
    for atom in (a for a in each.body.all_atoms if a.kind != "binomial"):
        if (value := _inner_value(atom, each.inside(goal.region), search)) is not None:
            yield step(
                "", goal.where({each.atom: each.over(substituted(each.body, {atom: value}))})
            )
        elif atom.kind == "power" and not atom.arguments[0]:
            yield from _peeled(goal, each, search)
        elif (
            atom.kind == "power"
            and each.index not in atom.arguments[0].names
            and atom.arguments[0].names
        ):
            base = atom.arguments[0]
            if search.shows_all(form_goals(base, goal.region)):
                yield by_sign(goal, base, search)


def _inner_value(atom: Atom, region: Region, search: Search) -> Form | None:
    if atom.kind not in ("sum", "series"):
        return piece[1]() if (piece := settled(atom, region, search)) else None
    inner = OpenSum(atom, *opened(atom))
    if inner.is_regular(region, search):
        with suppress(Intractable, Doubt):
            value = closed_form(inner.body, inner.summand(region, search))
            return value if search.shows_all(form_goals(value, region)) else None
    return None


def _peeled(goal: Goal, each: OpenSum, search: Search) -> Iterator[Step]:
    """Take off the two end terms, if all between them vanish, as they do with a factor of 0^k."""
    last = None if each.last is None else each.last - 1
    between, body = indexed(goal.region, each.index, each.first + 1, last), each.body
    for atom in (a for a in body.all_atoms if a.kind == "power" and not a.arguments[0]):
        if search.shows(between, atom.arguments[1], True):
            body = substituted(body, {atom: ZERO})
    if body:
        return
    head = each.at(each.body, each.first)
    if each.last is None:
        yield step("", goal.where({each.atom: head}))
        return
    gap = each.last - each.first
    cases = [
        (above(gap - 1), head + each.at(each.body, each.last)),
        (zero(gap), head),
        (above(-gap - 1), ZERO),
    ]
    live = [
        (goal.given(c), value) for c, value in cases if not is_ruled_out(c, goal.region, search)
    ]
    yield step("", *(case.where({each.atom: value}) for case, value in live))


def _by_formula(goal: Goal, each: OpenSum, search: Search) -> Iterator[Step]:
    try:
        value = closed_form(each.body, each.summand(goal.region, search))
        if search.shows_all(form_goals(value, goal.region)):
            yield step("closed sums", goal.where({each.atom: value}))
    except Doubt as doubt:
        if search.shows_all(form_goals(doubt.form, goal.region)):
            yield by_sign(goal, doubt.form, search)
    except Intractable:
        below = antidifference(each.body, each.index)
        exact = is_zero(each.at(below, variable(each.index) + 1) - below - each.body)
        if exact and search.shows_all(form_goals(below, each.reach(goal.region))):
            value = each.telescoped(below, goal.region, search)
            yield step("telescoping", goal.where({each.atom: value}))


def _by_reindexing(goal: Goal, each: OpenSum, search: Search) -> Iterator[Step]:
    """Shift or reverse the index, if that takes the variables of the ends out of the body."""
    if each.last is None or not each.body.names & (moving := each.first.names | each.last.names):
        return
    k = variable(each.index)
    for atom in each.body.all_atoms:
        parts = (
            linear_parts(atom.arguments[0], each.index) if atom.kind in ("group", "log") else None
        )
        if parts and parts[0] in (ONE, -ONE) and goal.region.is_whole(parts[1]):
            body = each.at(each.body, (k - parts[1]) * parts[0])
            ends = [each.at(atom.arguments[0], end) for end in (each.first, each.last)]
            if not body.names & moving:
                first, last = ends if parts[0] == ONE else reversed(ends)
                yield step("", goal.where({each.atom: summation(body, each.index, first, last)}))


def shifted_sum(goal: Goal, search: Search) -> Iterator[Step]:
    """Write one sum as another with a few terms more or fewer, if their ranges meet."""
    for one, other in combinations([a for a in goal.atoms if a.kind == "sum"], 2):
        if one.arguments[:2] != other.arguments[:2]:
            continue
        (a, b), (c, d) = one.arguments[2:], other.arguments[2:]
        shifts = [whole_number(c - a), whole_number(d - b)]
        if any(shift is None or abs(shift) > _LARGEST_SHIFT for shift in shifts):
            continue
        if all(search.shows(goal.region, last - first + 1) for first in (a, c) for last in (b, d)):
            body, index, _, _ = opened(one)
            gained = [summation(body, index, b + 1, d), summation(body, index, c, a - 1)]
            lost = [summation(body, index, d + 1, b), summation(body, index, a, c - 1)]
            yield step("", goal.where({other: one.form + total(gained) - total(lost)}))
