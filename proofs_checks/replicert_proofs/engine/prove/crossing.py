"""Shows that a region with one equation is not empty, by the intermediate value theorem."""

from flint import arb

from replicert_proofs.engine.numeric.intervals import Enclosure, Interval
from replicert_proofs.engine.numeric.points import Point
from replicert_proofs.engine.prove.goals import Condition, Region
from replicert_proofs.engine.prove.samples import samples

_HALVINGS = 60
_PAIRS = 4


def is_crossed(region: Region) -> bool:
    """Whether the equation's form changes sign across a box in which all else holds."""
    equations = [condition for condition in region.conditions if condition.relation == "=="]
    if len(equations) != 1:
        return False
    equation, rest = equations[0], region.less(equations[0])
    points = samples(rest, region.names)
    below = [point for point in points if point.value(equation.form) < 0][:_PAIRS]
    above = [point for point in points if point.value(equation.form) > 0][:_PAIRS]
    return any(_has_zero_between(low, high, equation, rest) for low in below for high in above)


def _has_zero_between(low: Point, high: Point, equation: Condition, rest: Region) -> bool:
    high = Point({n: (low if n in rest.integers else high).values[n] for n in high.values})
    for _ in range(_HALVINGS):
        middle = Point({name: (v + high.values[name]) / 2 for name, v in low.values.items()})
        low, high = (middle, high) if middle.value(equation.form) < 0 else (low, middle)
    hull = {name: arb(v).union(arb(high.values[name])) for name, v in low.values.items()}
    enclosure = Enclosure({name: Interval.around(ball) for name, ball in hull.items()})
    return (
        bool(low.value(equation.form) < 0 < high.value(equation.form))
        and all(enclosure.is_smooth(c.form) for c in (equation, *rest.conditions))
        and all(
            enclosure.of(c.form).low > 0 or (enclosure.of(c.form).low >= 0 and c.relation == ">=")
            for c in rest.conditions
        )
    )
