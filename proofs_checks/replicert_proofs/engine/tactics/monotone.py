"""The least value along one variable, from the signs of derivatives."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from replicert_proofs.engine.algebra.calculus import derivative, is_smooth_in, roots
from replicert_proofs.engine.algebra.factoring import factors, is_zero
from replicert_proofs.engine.algebra.forms import ONE, Form, Intractable, variable
from replicert_proofs.engine.algebra.functions import substituted
from replicert_proofs.engine.prove.domains import form_goals
from replicert_proofs.engine.prove.goals import Goal, Region, Step, above, step, zero
from replicert_proofs.engine.prove.samples import failure_seen, signs_seen
from replicert_proofs.engine.prove.search import Search, likely_sign
from replicert_proofs.engine.tactics.isolation import Divisor, divided, divisors, oriented
from replicert_proofs.engine.tactics.products import hardness
from replicert_proofs.engine.tactics.sections import Section, section_of

_FIRST_ROUND_DIRECTIONS = 4
_PLAIN_POINTS = (0, 1, -1, Fraction(1, 2), 2)


@dataclass(frozen=True)
class _Direction:
    name: str
    divisor: Divisor
    form: Form

    @property
    def slope(self) -> Form:
        return derivative(self.form, self.name)

    @property
    def difficulty(self) -> tuple[int, int]:
        bases = [base for base, exponent in factors(self.slope).powers if exponent > 0]
        hard, size = max(map(hardness, bases), default=(0, 0))
        return hard, size + 20 * len(self.divisor)


def _directions(goal: Goal, search: Search) -> list[_Direction]:
    """Each variable with each divisor, the simplest derivative first."""
    found = [
        _Direction(name, divisor, divided(goal.form, divisor))
        for name in sorted(goal.form.names)
        if is_smooth_in(goal.form, name)
        for divisor in divisors(goal.form, name)
    ]
    found.sort(key=lambda direction: direction.difficulty)
    return found[: _FIRST_ROUND_DIRECTIONS + 3 * search.round]


def _along(goal: Goal, search: Search) -> Iterator[tuple[Goal, Section] | Step]:
    """The goal divided through, with a section, or a split that one of those needs first."""
    for direction in _directions(goal, search):
        with suppress(Intractable):
            section = section_of(goal, direction.name, search)
            side = oriented(goal, direction.divisor, search)
            if isinstance(section, Step):
                yield section
            elif isinstance(side, Step):
                yield side
            elif side:
                yield goal.showing(direction.form * side), section


def by_derivative(goal: Goal, search: Search) -> Iterator[Step]:
    for item in _along(goal, search):
        if isinstance(item, Step):
            yield item
            continue
        scaled, section = item
        slope = derivative(scaled.form, section.name)
        with suppress(Intractable):
            if side := likely_sign(scaled.on(section.interior), slope):
                yield from _monotone(scaled, section, side, search)
            else:
                yield from _anchored(goal, slope, section.name)
                yield from _concave(scaled, section, search)


def _monotone(goal: Goal, section: Section, side: int, search: Search) -> Iterator[Step]:
    ends = section.end_goals(goal, side, search)
    if ends is None:
        return
    rising = Goal(section.interior, derivative(goal.form, section.name) * side, False, goal.origin)
    # Strictness comes from the end if it can, and otherwise from the derivative.
    if goal.strict and ends and not ends[0].strict:
        strict_end = ends[0].showing(ends[0].form, True)
        if is_zero(strict_end.form) or failure_seen(strict_end):
            rising = rising.showing(rising.form, True)
        else:
            ends = [strict_end]
    yield step("derivative signs", *_smoothness(goal.form, section), *ends, rising, cost=1)
    if rising.strict:
        yield from _anchored(goal, rising.form, section.name)


def _smoothness(form: Form, section: Section) -> Iterator[Goal]:
    """The form is continuous on the section, and differentiable inside it."""
    yield from form_goals(form, section.region(), section.name)
    for atom, exponent in form.all_powers:
        if exponent % 1 and section.name in atom.names and atom.kind != "exp":
            yield Goal(section.interior, atom.base, strict=True)


def _anchored(goal: Goal, slope: Form, name: str) -> Iterator[Step]:
    """Cut the region where the derivative vanishes."""
    x = variable(name)
    for root in _anchors(goal, slope, name):
        if len(signs_seen(goal, x - root)) == 2:
            halves = (goal.given(above(x - root)), goal.given(above(root - x)))
            yield step("", *form_goals(root, goal.region), *halves, cost=1)


def _anchors(goal: Goal, slope: Form, name: str) -> Iterator[Form]:
    solved = sorted(roots(slope, name), key=hardness)
    others = [variable(other) for other in sorted(slope.names - {name})]
    guesses = [ONE * value for value in _PLAIN_POINTS]
    guesses += [guess for y in others for guess in (y, -y, ONE - y)]
    bases = [a.arguments[0] for a in slope.all_atoms if a.kind == "log" and name in a.names]
    guesses += [
        root
        for a in bases
        for b in (ONE, *bases)
        if (root_of := a - b)
        for root in roots(root_of, name)
    ]
    for guess in dict.fromkeys(solved + guesses):
        with suppress(Intractable):
            if guess in solved or is_zero(substituted(slope, {name: guess})):
                yield guess


def _both_ends(goal: Goal, section: Section, search: Search) -> list[Goal] | None:
    low, high = (section.end_goals(goal, side, search) for side in (1, -1))
    return None if low is None or high is None else [*_smoothness(goal.form, section), *low, *high]


def _concave(goal: Goal, section: Section, search: Search) -> Iterator[Step]:
    """With no local minimum inside, the least value is at an end."""
    slope = derivative(goal.form, section.name)
    bend = Goal(section.interior, -derivative(slope, section.name), goal.strict, goal.origin)
    if failure_seen(bend):
        bend = bend.given(zero(slope)).showing(bend.form, True)
        if hardness(slope)[0] > 1 or not search.shows_all([bend]):
            return
    if (ends := _both_ends(goal, section, search)) is not None:
        yield step("concavity", *ends, bend, cost=1)


def by_critical_points(goal: Goal, search: Search) -> Iterator[Step]:
    """The least value is at an end, or where the derivative vanishes."""
    if search.round == 0 or len(goal.form.names) < 2:
        return
    for item in _along(goal, search):
        with suppress(Intractable):
            if not isinstance(item, Step) and (ends := _both_ends(*item, search)) is not None:
                scaled, section = item
                level: Region = section.interior.given(zero(derivative(scaled.form, section.name)))
                yield step("critical points", *ends, scaled.on(level), cost=2)
