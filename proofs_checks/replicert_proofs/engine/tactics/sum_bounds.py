"""Bounds a sum that has no closed form: term by term, by an integral, or by a longer sum."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from replicert_proofs.engine.algebra.calculus import collected
from replicert_proofs.engine.algebra.factoring import quotient, whole_power
from replicert_proofs.engine.algebra.forms import ONE, ZERO, Form, Intractable, total, variable
from replicert_proofs.engine.algebra.functions import exp, log, summation
from replicert_proofs.engine.algebra.summation import Doubt, closed_form, geometric_ratio
from replicert_proofs.engine.algebra.telescoping import antiderivative
from replicert_proofs.engine.prove.domains import form_goals, indexed
from replicert_proofs.engine.prove.goals import Goal, Step, above, step
from replicert_proofs.engine.prove.search import Search
from replicert_proofs.engine.tactics.sums import OpenSum, sums_in

# For each round, how many terms are kept exactly before an integral takes over.
_HEADS = ((0, 1), (0, 1, 3), (8,), (30,), (100,))


def _linear_in_sums(goal: Goal) -> tuple[list[tuple[OpenSum, Form]], Form]:
    """Each sum with its coefficient, and the rest of the form."""
    sums = {each.atom: each for each in sums_in(goal.form) if each.atom in goal.form.atoms}
    groups = collected(goal.form, sums.__contains__)
    rest = groups.pop((), ZERO)
    if not groups or any(len(key) > 1 or key[0][1] != 1 for key in groups):
        raise Intractable
    return [(sums[key[0][0]], weight) for key, weight in groups.items()], rest


def term_by_term(goal: Goal, search: Search) -> Iterator[Step]:
    """Join sums with the same ends, and share the rest of the form among their terms."""
    weighted, rest = _linear_in_sums(goal)
    lead = weighted[0][0]
    if any((each.first, each.last) != (lead.first, lead.last) for each, _ in weighted):
        return
    body = total(each.at(each.body, variable(lead.index)) * weight for each, weight in weighted)
    terms = goal.on(lead.inside(goal.region))
    yield step("term by term", goal.showing(rest), terms.showing(body, False), cost=1)
    if lead.last is not None and search.shows(
        goal.region, length := lead.last - lead.first + 1, True
    ):
        yield step("term by term", terms.showing(body * length + rest), cost=1)


def by_integral(goal: Goal, search: Search) -> Iterator[Step]:
    """Keep a few terms, and compare each other with an integral over a unit interval."""
    for each, side in _signed_sums(goal, search):
        k, half = variable(each.index), Fraction(1, 2)
        integral = antiderivative(each.body, each.index)
        for head in _HEADS[search.round]:
            tail, long, short = replace(each, first=each.first + head), goal, []
            if tail.last is not None and not search.shows(
                goal.region, n := tail.last - tail.first + 1
            ):
                long, short = goal.given(above(n)), [goal.given(above(-n - 1))]
            # The midpoint rule, the trapezium rule, and the two rectangle rules.
            for shift, share in ((half, 0), (0, half), (1, 0), (0, 0)):
                with suppress(Intractable):
                    below = each.at(integral, k - ONE * shift) - each.body * share
                    gap = (each.body - each.at(below, k + 1) + below) * side
                    needs = [
                        *form_goals(below, tail.reach(long.region)),
                        Goal(tail.inside(long.region), gap),
                    ]
                    kept = summation(each.body, each.index, each.first, tail.first - 1)
                    bound = _with(long, each, kept + tail.telescoped(below, long.region, search))
                    yield step("comparison with an integral", bound, *needs, *short, cost=1)


def by_tilting(goal: Goal, search: Search) -> Iterator[Step]:
    """Bound a tail by the whole sum, with weights t^(k - end) that are at least 1 on the tail."""
    for each, side in _signed_sums(goal, search):
        tops = [a.arguments[0] for a in each.body.atoms if a.kind == "binomial"]
        top = next((n for n in tops if each.index not in n.names and goal.region.is_whole(n)), None)
        whole = replace(each, first=ZERO, last=top)
        if side > 0 or (each.last is None and top is not None):
            continue
        end, direction = (each.first, 1) if each.last == top else (each.last, -1)
        if end is None:
            continue
        k, terms = variable(each.index), whole.inside(goal.region)
        needs = [
            Goal(goal.region, each.first),
            *form_goals(each.body, terms),
            Goal(terms, each.body),
        ]
        if top is not None and each.last is not None:
            needs.append(Goal(goal.region, top - each.last))
        mean = end * whole_power(geometric_ratio(each.body, each.index), -1)
        for scale in (ONE,) if top is None else (top, top - end):
            with suppress(Intractable, Doubt):
                tilt = quotient(mean, scale)
                if not search.shows(goal.region, tilt, True):
                    continue
                value = closed_form(
                    each.body * exp((k - end) * log(tilt)), whole.summand(goal.region, search)
                )
                more = [
                    *form_goals(tilt, goal.region),
                    *form_goals(value, goal.region),
                    Goal(goal.region, (tilt - 1) * direction),
                ]
                more += [] if top is None else [Goal(goal.region, top)]
                yield step("Chernoff's method", _with(goal, each, value), *needs, *more, cost=1)


def by_extension(goal: Goal, search: Search) -> Iterator[Step]:
    """Add terms of one sign, until the sum is one with a closed form."""
    for each, side in _signed_sums(goal, search):
        tops = [a.arguments[0] for a in each.body.atoms if a.kind == "binomial"]
        for last in (t for t in tops if each.index not in t.names) if tops else (None,):
            if each.last is None or (last is not None and not goal.region.is_whole(last)):
                continue
            added = indexed(goal.region, each.index, each.last + 1, last)
            needs = [] if last is None else [goal.showing(last - each.last, False)]
            needs += [goal.showing(each.last - each.first + 1, False)]
            with suppress(Intractable, Doubt):
                value = closed_form(
                    each.body, replace(each, last=last).summand(goal.region, search)
                )
                needs += [*form_goals(each.body, added), *form_goals(value, goal.region)]
                # A series has a first added term, which can supply strictness.
                strict = goal.strict and last is None
                needs.append(Goal(added, each.body * -side, strict))
                whole = _with(goal, each, value)
                yield step(
                    "a longer sum", *needs, whole.showing(whole.form, goal.strict > strict), cost=1
                )


def _signed_sums(goal: Goal, search: Search) -> Iterator[tuple[OpenSum, int]]:
    """Each regular sum whose coefficient keeps one sign, with that sign."""
    for each, weight in _linear_in_sums(goal)[0]:
        if (side := search.sign(goal.region, weight)) and each.is_regular(goal.region, search):
            yield each, side


def _with(goal: Goal, each: OpenSum, value: Form) -> Goal:
    """The goal with `value` for the sum where it is a factor of a term, and nowhere else."""
    weight = collected(goal.form, lambda atom: atom == each.atom)[((each.atom, 1),)]
    return goal.showing(goal.form + weight * (value - each.atom.form))
