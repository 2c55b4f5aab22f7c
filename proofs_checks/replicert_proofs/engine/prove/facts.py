"""Polynomial facts about atoms, which hold wherever the atoms are defined."""

from collections.abc import Iterator
from itertools import combinations, permutations

from flint import arb, fmpq

from replicert_proofs.engine.algebra.forms import ONE, Atom, Form, constant, term
from replicert_proofs.engine.algebra.functions import log
from replicert_proofs.engine.numeric.intervals import Enclosure, exact_end
from replicert_proofs.engine.numeric.points import Ball
from replicert_proofs.engine.prove.goals import Condition, Goal, above, zero

# At least one condition of a clause holds.
Clause = tuple[Condition, ...]

# The facts below say all that there is to say about these kinds of atom.
ALGEBRAIC = ("variable", "group", "abs", "max", "floor")
_MOST_PAIRED = 6
_MOST_MIXED = 4


def definitions(atom: Atom) -> Iterator[Clause]:
    value, parts = atom.form, atom.arguments
    if atom.kind in ("abs", "max"):
        choices = parts if atom.kind == "max" else (parts[0], -parts[0])
        yield from ((above(value - choice),) for choice in choices)
        yield tuple(zero(value - choice) for choice in choices)
    elif atom.kind == "floor":
        yield (above(parts[0] - value),)
        yield (above(value + 1 - parts[0], strict=True),)
    elif atom.kind == "factorial":
        yield (above(value - 1),)
        yield (above(value - parts[0]),)
    elif atom.kind == "power" and parts[0] == -ONE:
        yield (zero(value - 1), zero(value + 1))
    elif atom.kind in ("exp", "log"):
        yield (above(value if atom.kind == "exp" else parts[0], strict=True),)


def ranges(goal: Goal) -> Iterator[Clause]:
    """Numerical bounds on each atom that is not algebraic."""
    enclosure = Enclosure(goal.region.box)
    for atom in goal.atoms:
        if atom.kind not in ALGEBRAIC:
            low, high = enclosure.of(atom.form)
            bits = 12 if atom.names else 60
            for side, end in ((1, low), (-1, -high)):
                if (bound := _shortened(end, bits)) is not None:
                    yield (above(atom.form * side - bound),)


def _shortened(low: Ball, bits: int) -> Form | None:
    """A short fraction that is at most `low`."""
    if not abs(low) < arb(2) ** 200:
        return None
    value = exact_end((low * 2**bits).floor().lower())
    return None if value is None else constant(value / fmpq(2**bits))


def tangents(goal: Goal) -> Iterator[Clause]:
    """exp lies above each of its tangents: at 0, and at every other point in play.

    Each exponential and each logarithm gives a point (u, e^u) of the graph.
    """
    forms = [*goal.forms, *(p for a in goal.atoms if a.kind in ALGEBRAIC for p in a.arguments)]
    products = (
        term({a: e for a, e in monomial if a.kind == "exp"})
        for form in forms
        for monomial in sorted(form.terms)
    )
    exponentials = [(log(value), value) for value in dict.fromkeys(products) if value != ONE]
    logarithms = [(a.form, a.arguments[0]) for a in goal.atoms if a.kind == "log"]
    together = len(exponentials + logarithms) <= _MOST_MIXED
    for points in [exponentials + logarithms] if together else [exponentials, logarithms]:
        for point in points:
            yield from _between(point, (Form({}), ONE))
        if len(points) <= _MOST_PAIRED:
            for first, second in combinations(points, 2):
                yield from _between(first, second)


def _between(*points: tuple[Form, Form]) -> Iterator[Clause]:
    for (u, height), (v, other) in permutations(points):
        gap = height - other * (u - v + 1)
        yield (above(gap),)
        yield (above(gap, strict=True), zero(u - v))
