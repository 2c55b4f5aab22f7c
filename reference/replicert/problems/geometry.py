"""The null and the alternative of a discrete problem, as polytopes of distributions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import singledispatch
from itertools import compress, product

from replicert.errors import InputError, quoted
from replicert.exact.histograms import Point
from replicert.exact.polytopes import HalfSpace, Polytopes
from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.problems.coin import Coin
from replicert.problems.identity import Identity
from replicert.problems.uniformity import Uniformity


@dataclass(frozen=True)
class Geometry:
    """Exactly the points that the problem's `region` calls null, and calls alternative."""

    null: Point | Polytopes
    alternative: Polytopes


@singledispatch
def geometry(problem: Problem) -> Geometry:
    """The sets on which accuracy is owed. Their description has 2**size half-spaces at most."""
    raise InputError(
        f"The problem {quoted(problem.name)} has no polytopes for its null and its alternative, so "
        "it has no exact audit; audit it without --exact."
    )


@geometry.register
def _coin(problem: Coin) -> Geometry:
    return Geometry(((1 - problem.p0, problem.p0),), Polytopes((HalfSpace(((0, 1),), problem.q0),)))


@geometry.register
def _uniformity(problem: Uniformity) -> Geometry:
    return _far_from((Fraction(1, problem.n),) * problem.n, problem.eps)


@geometry.register
def _identity(problem: Identity) -> Geometry:
    return _far_from(problem.masses, problem.eps)


@geometry.register
def _closeness(problem: Closeness) -> Geometry:
    apart = (
        HalfSpace((event, tuple(-member for member in event)), problem.eps / 2)
        for event in _events(problem.n)
    )
    return Geometry(Polytopes(diagonal=True), Polytopes(tuple(apart)))


def _far_from(reference: Sequence[Fraction], eps: Fraction) -> Geometry:
    """The ℓ1 distance is at least eps exactly when some event gains eps/2."""
    far = (
        HalfSpace((event,), sum(compress(reference, event), eps / 2))
        for event in _events(len(reference))
    )
    return Geometry((tuple(reference),), Polytopes(tuple(far)))


def _events(labels: int) -> Iterator[tuple[int, ...]]:
    """Every set of labels but none and all, which no distribution can change."""
    return (event for event in product((0, 1), repeat=labels) if 0 < sum(event) < labels)
