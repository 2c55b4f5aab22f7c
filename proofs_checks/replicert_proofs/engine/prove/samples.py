"""Points of a region. They guide the provers and end hopeless attempts, and prove nothing."""

import math
import random
from collections.abc import Iterator
from functools import lru_cache

from flint import arb, fmpq

from replicert_proofs.engine.algebra.calculus import linear_parts
from replicert_proofs.engine.algebra.forms import Form, Rational
from replicert_proofs.engine.numeric.intervals import EVERYTHING, exact_end
from replicert_proofs.engine.numeric.points import Ball, Point
from replicert_proofs.engine.prove.goals import Condition, Goal, Region, Relation

_PLAIN_ATTEMPTS = 9
_NEGLIGIBLE = 1e-45
_SHORT_DENOMINATOR = 10**15


@lru_cache(maxsize=2_000)
def samples(region: Region, names: frozenset[str]) -> list[Point]:
    count = 24 if len(names) == 1 else 36 if names else 1
    return list(draw(region, names, count, decades=7))


def signs_seen(goal: Goal, form: Form) -> set[int]:
    """The signs, other than zero, that a form was seen to take on the goal's region."""
    values = (point.value(form) for point in samples(goal.region, goal.names | form.names))
    return {1 if value > 0 else -1 for value in values if value > 0 or value < 0}


@lru_cache(maxsize=20_000)
def failure_seen(goal: Goal) -> Point | None:
    # Samples meet an equation only roughly, and it is about to be solved exactly.
    solving = any(condition.relation == "==" for condition in goal.region.conditions)
    for point in () if solving else samples(goal.region, goal.names):
        value = point.value(goal.form)
        if value < 0 or (goal.strict and value.is_zero()):
            return point
    return None


def draw(region: Region, names: frozenset[str], count: int, decades: int) -> Iterator[Point]:
    """Up to `count` points, the plainest first, some within 10^-decades of the ends."""
    generator = random.Random(decades)
    seen: set[str] = set()
    for attempt in range(5 * count):
        if attempt > count and not seen:
            return
        order = sorted(names)
        if attempt % 2 or attempt > count:
            generator.shuffle(order)
        values: dict[str, Rational] = {}
        for name in order:
            ends = section(region, name, values)
            if attempt < _PLAIN_ATTEMPTS or generator.random() < 0.15:
                choices = _plain(ends)
                at = attempt if name == order[0] else generator.randrange(len(choices))
                values[name] = choices[at % len(choices)]
            else:
                values[name] = _spread(ends, generator, decades)
            if name in region.integers:
                values[name] = fmpq(values[name].round())
        key = str(sorted(values.items()))
        if key not in seen and lies_in(point := Point(values), region):
            seen.add(key)
            yield point
            if len(seen) == count:
                return


def lies_in(point: Point, region: Region) -> bool:
    return all(_seems_true(condition, point) for condition in region.conditions)


def _seems_true(condition: Condition, point: Point) -> bool:
    value = point.value(condition.form)
    if value > 0 or value < 0:
        return condition.relation == "!=" or (value > 0 and condition.relation != "==")
    return condition.relation in (">=", "==") and bool(value.rad() < _NEGLIGIBLE)


Ends = tuple[Rational | None, Rational | None]


def section(region: Region, name: str, values: dict[str, Rational]) -> Ends:
    """Roughly, the ends of a variable's range when some others have these values."""
    (low, high), links = _bounds(region, name)
    point = Point(values)
    for needed, slope, offset, relation in links:
        if needed <= values.keys():
            rate = point.value(slope)
            if (root := nearest_fraction((-point.value(offset) / rate).mid())) is None:
                continue
            if rate > 0 or relation == "==":
                low = root if low is None else max(low, root)
            if rate < 0 or relation == "==":
                high = root if high is None else min(high, root)
    return low, high


@lru_cache(maxsize=2_000)
def _bounds(
    region: Region, name: str
) -> tuple[Ends, list[tuple[frozenset[str], Form, Form, Relation]]]:
    """The ends that the box gives, and the conditions that are linear in this and other names."""
    low, high = map(nearest_fraction, region.box.get(name, EVERYTHING))
    links: list[tuple[frozenset[str], Form, Form, Relation]] = [
        (c.form.names - {name}, *parts, c.relation)
        for c in region.conditions
        if c.relation != "!=" and len(c.form.names) > 1 and (parts := linear_parts(c.form, name))
    ]
    return (low, high), links


def nearest_fraction(ball: Ball) -> Rational | None:
    """The short fraction that a rounded number seems to stand for, or else the number itself."""
    value = exact_end(ball)
    if value is None or value.q < _SHORT_DENOMINATOR:
        return value
    short = simplest_near(value, abs(value) / 2**150, _SHORT_DENOMINATOR)
    return short if abs(short - value) <= abs(value) / 2**150 else value


def simplest_near(value: Rational, tolerance: Rational, most: float = math.inf) -> Rational:
    """The first convergent of its continued fraction that is within the tolerance, or too long."""
    p, q, p_before, q_before, rest = value.floor(), 1, 1, 0, value - value.floor()
    while abs(fmpq(p, q) - value) > tolerance and int(q) < most:
        digit = (1 / rest).floor()
        p, q, p_before, q_before = digit * p + p_before, digit * q + q_before, p, q
        rest = 1 / rest - digit
    return fmpq(p, q)


def _plain(ends: Ends) -> list[Rational]:
    low, high = ends
    choices = [end for end in ends if end is not None]
    if low is not None and high is not None:
        choices += [(low + high) / 2, (3 * low + high) / 4, (low + 3 * high) / 4]
    elif choices:
        choices += [choices[0] + (step if high is None else -step) for step in (1, 2, 3)]
    choices += [
        fmpq(v) for v in (0, 1, -1, 2) if (low is None or low < v) and (high is None or v < high)
    ]
    return list(dict.fromkeys(choices))


def _spread(ends: Ends, generator: random.Random, decades: int) -> Rational:
    low, high = ends
    digits = fmpq(generator.randrange(10, 100), 100)
    reach = generator.choice((0, 0, 1, 2, generator.randint(1, decades)))
    if low is not None and high is not None:
        share = digits / 10**reach if reach else fmpq(generator.randrange(1, 200), 200)
        width = high - low
        # A range of many decades is covered by decades, as well as evenly.
        if arb(width) > 100 and generator.random() < 0.4:
            return low + min(width, digits * 10**reach)
        return low + width * share if generator.random() < 0.5 else high - width * share
    distance = digits * fmpq(10) ** (generator.choice((reach + 1, reach + 1, -reach)))
    if low is None and high is None:
        return distance * generator.choice((1, -1))
    return high - distance if low is None else low + distance
