"""A region seen along one variable: an interval, whose ends depend on the other variables."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from replicert_proofs.engine.algebra.calculus import linear_parts, roots
from replicert_proofs.engine.algebra.factoring import quotient
from replicert_proofs.engine.algebra.forms import ONE, Form, constant, variable
from replicert_proofs.engine.algebra.functions import floor, substituted
from replicert_proofs.engine.algebra.series import Approach, limit
from replicert_proofs.engine.numeric.intervals import EVERYTHING
from replicert_proofs.engine.prove.domains import form_goals
from replicert_proofs.engine.prove.goals import Condition, Goal, Region, Step, above
from replicert_proofs.engine.prove.samples import nearest_fraction
from replicert_proofs.engine.prove.search import Search
from replicert_proofs.engine.tactics.pieces import by_sign

_NUDGE = Fraction(1, 10**30)


@dataclass(frozen=True)
class End:
    """The variable lies above `value` if `side` is 1, and below it if `side` is -1."""

    value: Form
    side: int
    is_open: bool

    def condition(self, name: str) -> Condition:
        return above((variable(name) - self.value) * self.side, self.is_open)


@dataclass(frozen=True)
class Section:
    """A region that holds the goal's: the variable is anywhere between its ends, one to a side."""

    name: str
    parameters: Region
    ends: tuple[End, ...]

    def end(self, side: int) -> End | None:
        return next((end for end in self.ends if end.side == side), None)

    def region(self, whole: bool = False) -> Region:
        conditions = (end.condition(self.name) for end in self.ends)
        return self.parameters.given(*conditions, integers=[self.name] if whole else [])

    @property
    def interior(self) -> Region:
        return replace(self, ends=tuple(replace(e, is_open=True) for e in self.ends)).region()

    @property
    def shadow(self) -> Region:
        """The values of the other variables for which the interval is not empty."""
        low, high = self.end(1), self.end(-1)
        if low is None or high is None:
            return self.parameters
        return self.parameters.given(above(high.value - low.value, low.is_open or high.is_open))

    def end_goals(self, goal: Goal, side: int, search: Search) -> list[Goal] | None:
        """What gives the goal at an end, or in the limit there. None if that is minus infinity.

        The goal's form must be defined on the section. A limit need not be above zero strictly.
        """
        end = self.end(side)
        if end is not None and not end.is_open:
            value, near = substituted(goal.form, {self.name: end.value}), end.value
            return [Goal(self.shadow, value, goal.strict, (*goal.origin, (self.name, near)))]
        approach = Approach(self.name, None if end is None else end.value, side > 0)
        found = limit(goal.form, approach, lambda form: search.sign(self.shadow, form))
        if isinstance(found, int):
            return [] if found > 0 else None
        near = ONE * (-side / _NUDGE) if end is None else end.value + ONE * (side * _NUDGE)
        return [Goal(self.shadow, found, False, (*goal.origin, (self.name, near)))]


def section_of(goal: Goal, name: str, search: Search, whole: bool = False) -> Section | Step:
    """The section, or a split that must come first because two ends compete.

    With `whole`, the variable is an integer and the ends are closed and whole.
    """
    parameters, kept = goal.region.without(name), []
    ends = [_rounded(e, goal.region) if whole else e for e in _ends(goal.region, name, search)]
    for side in (1, -1):
        rivals = list(dict.fromkeys(end for end in ends if end.side == side))
        while len(rivals) > 1:
            first, second, *rest = rivals
            for winner, loser in ((first, second), (second, first)):
                gap = above((winner.value - loser.value) * side, loser.is_open > winner.is_open)
                if search.shows(goal.region, gap.form, gap.relation == ">"):
                    if not search.shows(parameters, gap.form, gap.relation == ">"):
                        parameters = parameters.given(gap)
                    rivals = [winner, *rest]
                    break
            else:
                return by_sign(goal, first.value - second.value, search, cost=1)
        kept += rivals or _end_of_box(goal.region, name, side, search)
    return Section(name, parameters, tuple(_rounded(e, goal.region) if whole else e for e in kept))


def _rounded(end: End, region: Region) -> End:
    value = -end.value * end.side
    if region.is_whole(value):
        value -= int(end.is_open)
    else:
        value = -floor(-value) - 1 if end.is_open else floor(value)
    return End(-value * end.side, end.side, False)


def _ends(region: Region, name: str, search: Search) -> Iterator[End]:
    """Bounds that are defined and true throughout the region."""
    x = variable(name)
    for condition in region.conditions:
        if name not in condition.form.names or condition.relation == "!=":
            continue
        parts = linear_parts(condition.form, name)
        if parts and condition.relation != "==" and (side := search.sign(region, parts[0])):
            yield End(quotient(-parts[1], parts[0]), side, condition.relation == ">")
            continue
        for root in roots(condition.form, name):
            side = search.shows_all(form_goals(root, region)) and search.sign(
                region, x - root, False
            )
            if side:
                yield End(root, side, search.shows(region, (x - root) * side, True))


def _end_of_box(region: Region, name: str, side: int, search: Search) -> list[End]:
    """A plain number as an end, where the conditions give one only together."""
    value = nearest_fraction(region.box.get(name, EVERYTHING)[side < 0])
    bound = constant(value or 0)
    gap = (variable(name) - bound) * side
    if name in region.names and search.shows(region, gap):
        return [End(bound, side, search.shows(region, gap, True))]
    return []
