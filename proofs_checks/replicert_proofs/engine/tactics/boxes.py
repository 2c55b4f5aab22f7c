"""Branch and bound in interval arithmetic, and cuts that keep it away from delicate ends."""

from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from replicert_proofs.engine.algebra.calculus import derivative
from replicert_proofs.engine.algebra.forms import Form, Rational, constant, rational, variable
from replicert_proofs.engine.numeric.intervals import (
    EVERYTHING,
    Box,
    Enclosure,
    Interval,
    exact_end,
)
from replicert_proofs.engine.numeric.points import Ball, Point
from replicert_proofs.engine.prove.goals import Condition, Goal, Region, Step, above, step, zero
from replicert_proofs.engine.prove.samples import nearest_fraction, samples, simplest_near
from replicert_proofs.engine.prove.search import Search, likely_sign

_BOXES_ON_A_LINE = 500
_BOXES_IN_SPACE = 150
_SHARES_CUT_OFF = (Fraction(1, 8), Fraction(1, 512), Fraction(1, 10**6))
_MOST_HALVINGS = 70
# As shares of the size of the terms: on a line and in space, and where there is room to spare.
_TOUCHING = (1e-27, 3e-5)
_ROOMY = 1e-5


def branch_and_bound(goal: Goal, search: Search) -> Iterator[Step]:
    names = sorted(goal.form.names)
    if not 1 <= len(names) <= 4 or _touches(goal, _TOUCHING[len(names) > 1]):
        return
    whole = {name: goal.region.box.get(name, EVERYTHING) for name in goal.names}
    allowed = (_BOXES_ON_A_LINE if len(names) == 1 else _BOXES_IN_SPACE) * 4**search.round
    pending = [(whole, 0)]
    while pending:
        search.budget.check()
        box, halvings = pending.pop()
        if _is_settled(goal, box, names):
            continue
        centre = {name: _middle(interval) for name, interval in box.items()}
        if Point(centre).value(goal.form) < 0 and not _is_outside(goal.region, _thin(centre)):
            search.report(goal, _rounded(centre, box))
            return
        if (allowed := allowed - 1) < 0 or halvings > _MOST_HALVINGS:
            return
        name = names[halvings % len(names)]
        halves = (Interval(box[name].low, centre[name]), Interval(centre[name], box[name].high))
        pending += [({**box, name: half}, halvings + 1) for half in halves]
    yield step("interval branch and bound")


def _touches(goal: Goal, share: float) -> bool:
    """Whether the terms were seen to cancel at a point, all but that share."""
    seen = (point.terms(goal.form) for point in samples(goal.region, goal.names))
    pairs = ((sum(terms, arb(0)), sum(map(abs, terms), arb(0))) for terms in seen)
    return any(value.is_finite() and not value > size * share for value, size in pairs)


def _middle(interval: Interval) -> Ball:
    """An exact point of the interval, which halves its decades if it spans many."""
    low, high = interval
    if low < 0 < high and not interval.is_finite:
        return arb(0)
    if high <= 0 and low < high:
        return -_middle(interval.negated())
    if not high.is_finite():
        return max(low * low, 4 * low, arb(1)).upper()
    middle = (low * high).sqrt() if low > 0 and high > 16 * low else (low + high) / 2
    return min(max(middle.mid(), low), high)


def _thin(point: dict[str, Ball]) -> Box:
    return {name: Interval(value, value) for name, value in point.items()}


def _rounded(centre: dict[str, Ball], box: Box) -> Point:
    """A point with short fractions, very near the centre."""
    values = {}
    for name, ball in centre.items():
        value, width = exact_end(ball), exact_end(box[name].high - box[name].low)
        values[name] = simplest_near(value or rational(0), (width or rational(0)) / 10**6)
    return Point(values)


def _is_outside(region: Region, box: Box) -> bool:
    enclosure = Enclosure(box)
    return any(_is_false(c, enclosure.of(c.form)) for c in region.conditions)


def _is_false(condition: Condition, value: Interval) -> bool:
    if condition.relation == "!=":
        return False
    below = value.high <= 0 if condition.relation == ">" else value.high < 0
    return bool(below or (condition.relation == "==" and value.low > 0))


def _is_settled(goal: Goal, box: Box, names: list[str]) -> bool:
    def enough(low: Ball) -> bool:
        return bool(low > 0 or (low >= 0 and not goal.strict))

    enclosure = Enclosure(box)
    if enough(enclosure.of(goal.form).low) or _is_outside(goal.region, box):
        return True
    if not all(box[name].is_finite for name in names) or not enclosure.is_smooth(goal.form):
        return False
    order = 3 if len(names) == 1 else 1
    return enough(_mean_value(goal.form, box, enclosure, order).low)


def _mean_value(form: Form, box: Box, enclosure: Enclosure, order: int) -> Interval:
    """A Taylor enclosure: the value at the centre, plus each derivative's range times the reach."""
    direct = enclosure.of(form)
    if order == 0 or not form.names:
        return direct
    centre = {name: _middle(box[name]) for name in form.names}
    result = Interval.around(Point(centre).value(form))
    for name, middle in sorted(centre.items()):
        slope = _mean_value(derivative(form, name), box, enclosure, order - 1)
        result = result.plus(slope.times(box[name].plus(Interval(middle, middle).negated())))
    return Interval(max(result.low, direct.low), min(result.high, direct.high))


def around_a_dip(goal: Goal, search: Search) -> Iterator[Step]:
    """Cut at once if the form turns but stays clear of zero, since boxes will do for the turn."""
    for name in goal.form.names if len(goal.form.names) == 1 else ():
        if not _touches(goal, _ROOMY) and not likely_sign(goal, derivative(goal.form, name)):
            yield from away_from_ends(goal, search)


def away_from_ends(goal: Goal, search: Search) -> Iterator[Step]:
    """Cut off the neighbourhood of each end, where a derivative is likely to keep one sign."""
    if len(goal.form.names) != 1:
        return
    (name,) = goal.form.names
    x = variable(name)
    low, high = (nearest_fraction(end) for end in goal.region.box.get(name, EVERYTHING))
    if low is None and high is None:
        yield step("", goal.given(above(x)), goal.given(above(-x)))
        return
    for share in _SHARES_CUT_OFF[: search.round + 1]:
        first, second = (x - constant(cut) for cut in _cuts(low, high, rational(share)))
        middle = goal.given(above(first), above(-second))
        yield step("", middle, goal.given(above(-first)), goal.given(above(second)), cost=1)


def _cuts(low: Rational, high: Rational, share: Rational) -> list[Rational]:
    """Two short fractions, near the ends of an interval of which one end may be None."""
    if low is None:
        return [-cut for cut in reversed(_cuts(-high, None, share))]
    scale = max(abs(low), rational(1))
    if high is None:
        reach, far = scale * share, low + scale / share
    else:
        reach, far = min(high - low, 8 * scale) * share, high - (high - low) * share
    return [simplest_near(cut, reach * share / 100) for cut in (low + reach, far)]


def at_closed_ends(goal: Goal, search: Search) -> Iterator[Step]:
    """Take the boundary on its own, where a coefficient may vanish."""
    for condition in goal.region.conditions if search.round else ():
        form, region = condition.form, goal.region
        real = form.names & goal.form.names and not form.names & region.integers
        if condition.relation == ">=" and real and not search.shows(region, form, True):
            edges = (region.less(condition).given(c) for c in (zero(form), above(form, True)))
            yield step("cases", *map(goal.on, edges), cost=1)
            return
