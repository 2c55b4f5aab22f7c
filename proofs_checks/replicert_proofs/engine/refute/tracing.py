"""Traces a failure deep in a proof back to a point of the claim, for the evaluator to judge."""

from collections.abc import Mapping
from contextlib import suppress

from flint import ctx

from replicert_proofs.engine.algebra.forms import Form, Intractable
from replicert_proofs.engine.algebra.functions import substituted
from replicert_proofs.engine.numeric.points import Point
from replicert_proofs.engine.prove.goals import Goal

# Enough to see a failure as slight as the smallest number that a claim may write.
FINE_BITS = 4_000


def traced(goal: Goal, values: Mapping[str, Form], defaults: Mapping[str, Form]) -> dict[str, Form]:
    """Undo the goal's substitutions. A variable that was lost on the way takes its default."""
    point = {**defaults, **values}
    for name, form in reversed(goal.origin):
        with suppress(Intractable):
            if not (value := substituted(form, point)).names:
                point[name] = value
    return {name: point[name] for name in defaults}


def may_fail(goal: Goal, values: Mapping[str, Form]) -> bool:
    """Whether the point is worth the evaluator's time."""
    point = _point(values)
    for condition in goal.region.conditions:
        value = point.value(condition.form)
        if (value < 0 and condition.relation != "!=") or (value > 0 and condition.relation == "=="):
            return False
    value = point.value(goal.form)
    if value.contains(0) and not goal.strict:
        with ctx.workprec(FINE_BITS):
            value = _point(values).value(goal.form)
    return not value > 0 and bool(goal.strict or value < 0 or not value.is_finite())


def _point(values: Mapping[str, Form]) -> Point:
    return Point({name: Point({}).value(form) for name, form in values.items()})
