"""The steps of a chain as users write them, in Python or in a chain file."""

from collections.abc import Iterable, Mapping, Set
from typing import Any, TypeGuard

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.exact.numbers import distribution, exact_within, whole
from replicert.problems.base import DiscreteTest
from replicert.verifier.chaining.steps import Run, Step, sides_of, step_name
from replicert.verifier.records import require

_FIELDS = ("weights", "repeat", "relabelled", "prior")


def _is_list(value: object) -> TypeGuard[Iterable[Any]]:
    # An array with no axes is one number, though it passes for an iterable.
    listed = isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0
    return listed and not isinstance(value, str | bytes | Mapping | Set)


def as_list(value: object, name: str) -> list[Any]:
    """The items of a list, a tuple or an array that is not empty."""
    if _is_list(value) and (items := list(value)):
        return items
    raise InputError(f"{name} is {quoted(value)}, but must be a list that is not empty.")


def _runs(problem: DiscreteTest, weights: object, repeat: object, name: str) -> tuple[Run, ...]:
    sides = [as_list(weights, f"weights in {name}")]
    if sides_of(problem) == 2:
        sides = [as_list(side, f"One side of the weights in {name}") for side in sides[0]]
        if len(sides) != 2 or len(sides[0]) != len(sides[1]):
            raise InputError(f"weights in {name} must be two lists of one length, for p and for q.")
    listed = len(sides[0])
    limits.CHAIN_WEIGHTS.check(listed, name.capitalize(), "list equal weights once, with repeat")
    repeats = list(repeat) if _is_list(repeat) else [repeat] * listed
    if len(repeats) != listed:
        raise InputError(f"repeat in {name} must be one count, or one for each of its weights.")
    counts = [whole(count, f"repeat in {name}", 1) for count in repeats]
    if sum(counts) != problem.size:
        raise InputError(
            f"{name.capitalize()} has {quoted(sum(counts))} labels, but the problem has "
            f"{problem.size:,}."
        )
    columns = []
    for side in sides:
        values = [exact_within(weight, f"A weight in {name}", 0, None, "[)") for weight in side]
        totals = distribution((n * value for n, value in zip(counts, values, strict=True)), name)
        columns.append([total / n for n, total in zip(counts, totals, strict=True)])
    return tuple(zip(counts, zip(*columns, strict=True), strict=True))


def _prior(problem: DiscreteTest, fields: Mapping[str, Any], index: int) -> Step:
    """A listed prior is checked, and then widened to all relabellings, which can only help."""
    name = f"step {index}"
    members = as_list(fields["prior"], f"prior in {name}")
    first, *others = (Step(_runs(problem, m, fields.get("repeat", 1), name)) for m in members)
    for number, other in enumerate(others, 2):
        require(
            other.in_order() == first.in_order(),
            f"{step_name(index)} mixes different distributions: member {number} of its prior is "
            "no relabelling of member 1, and replicability says nothing across two distributions.",
        )
    return Step(first.runs, relabelled=any(other != first for other in others))


def read_step(problem: DiscreteTest, given: object, index: int) -> Step:
    """A step from its weights alone, or from a mapping with the fields of a chain file."""
    if isinstance(given, Step):
        return given
    name, fields = f"step {index}", given if isinstance(given, Mapping) else {"weights": given}
    if unknown := [field for field in fields if field not in _FIELDS]:
        raise InputError(
            f"Step {index} has the field {quoted(unknown[0])}; known are {', '.join(_FIELDS)}."
        )
    if ("weights" in fields) == ("prior" in fields) or {"prior", "relabelled"} <= set(fields):
        raise InputError(f"Step {index} must have either weights, perhaps relabelled, or a prior.")
    if "prior" in fields:
        return _prior(problem, fields, index)
    relabelled = fields.get("relabelled", False)
    if not isinstance(relabelled, bool):
        raise InputError(
            f"relabelled in {name} is {quoted(relabelled)}, but must be true or false."
        )
    return Step(_runs(problem, fields["weights"], fields.get("repeat", 1), name), relabelled)
