"""The line of distributions along which a picture runs. It is in floats, and certifies nothing."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import singledispatch

import numpy as np

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.exact.histograms import Floats, Point
from replicert.problems.base import Decision, Problem
from replicert.problems.closeness import Closeness
from replicert.problems.coin import Coin
from replicert.problems.domains import Table
from replicert.problems.gaussian import Gaussian
from replicert.problems.identity import Identity
from replicert.problems.selection import Selection
from replicert.problems.uniformity import Uniformity

_REMEDY = "plot a smaller plan, or leave out --plot"


def _counts(masses: Floats, rng: np.random.Generator, size: int) -> Table:
    limits.OBSERVATIONS.check(size, "One run of this plan", _REMEDY)
    masses = masses.clip(0)
    return rng.multinomial(size, masses / masses.sum())


def _named_counts(masses: Floats, rng: np.random.Generator, size: int) -> Table:
    return np.append(_counts(masses, rng, size), 0)


def _points(mean: Floats, rng: np.random.Generator, size: int) -> Table:
    limits.SAMPLES_IN_MEMORY.check(size * len(mean), "One run of this plan", _REMEDY)
    return mean + rng.standard_normal((size, len(mean)))


@dataclass(frozen=True, eq=False)
class Line:
    """The parameters `origin + t × direction`, a row for each side, for 0 ≤ t ≤ `end`.

    `edges` are where the null is and where the alternative begins. `nearest_null` is None if the
    line is never turned. `draw` makes a table from one side's row.
    """

    axis: str
    origin: Floats
    direction: Floats
    end: float
    edges: tuple[float, float] | None
    draw: Callable[[Floats, np.random.Generator, int], Table] = _counts
    nearest_null: Callable[[Floats], Floats] | None = None
    answer: Decision = True

    def at(self, position: float) -> Floats:
        return self.origin + position * self.direction

    @property
    def view(self) -> tuple[float, float]:
        """The positions worth showing."""
        if self.edges is None:
            return 0.0, self.end
        margin = 0.3 * (self.edges[1] - self.edges[0])
        return max(self.edges[0] - margin, 0.0), min(self.edges[1] + margin, self.end)

    def through(self, point: Point) -> tuple["Line", float]:
        """A line on the same axis that holds a distribution, and its position there."""
        masses = np.array(point, dtype=np.float64)
        if self.nearest_null is None:
            return self, float(((masses - self.origin) * self.direction).sum() / 2)
        origin = self.nearest_null(masses)
        if (distance := float(np.abs(masses - origin).sum())) == 0:
            return self, 0.0
        direction, end = _heading(origin, masses)
        return replace(self, origin=origin, direction=direction, end=end), distance


def _heading(origin: Floats, target: Floats) -> tuple[Floats, float]:
    """A step of length 1 in ℓ1, and how many of them leave no mass negative."""
    if not (falling := target < origin).any():
        raise InputError("This problem has only one distribution, so there is no path to plot.")
    direction = (target - origin) / np.abs(target - origin).sum()
    return direction, float((origin[falling] / -direction[falling]).min())


@singledispatch
def line(problem: Problem) -> Line:
    """A path from the null into the alternative."""
    raise InputError(f"The problem {quoted(problem.name)} has no path to plot along.")


@line.register
def _coin(problem: Coin) -> Line:
    edges = float(problem.p0), float(problem.q0)
    return Line("chance of heads", np.array([[1.0, 0.0]]), np.array([[-1.0, 1.0]]), 1.0, edges)


@line.register
def _uniformity(problem: Uniformity) -> Line:
    return _away_from(_even(problem.n), float(problem.eps), "uniform")


@line.register
def _identity(problem: Identity) -> Line:
    masses = np.array(problem.masses, dtype=np.float64)
    return replace(_away_from(masses, float(problem.eps), "the reference"), draw=_named_counts)


@line.register
def _closeness(problem: Closeness) -> Line:
    origin, first = np.array([_even(problem.n)] * 2), np.arange(problem.n) < problem.n // 2
    apart = np.array([first / first.sum(), ~first / (~first).sum()])
    return Line(
        "ℓ1 distance between the two distributions",
        origin,
        *_heading(origin, apart),
        (0.0, float(problem.eps)),
        nearest_null=lambda masses: np.array([masses.mean(axis=0)] * 2),
    )


@line.register
def _gaussian(problem: Gaussian) -> Line:
    origin, alpha = np.zeros((1, problem.dim)), float(min(problem.alpha, Fraction(10**300)))
    direction = origin + problem.dim**-0.5
    return Line("norm of the mean of N(μ, I)", origin, direction, 2 * alpha, (0, alpha), _points)


@line.register
def _selection(problem: Selection) -> Line:
    (name, masses), *others = problem.masses.items()
    other, target = next((pair for pair in others if pair[1] != masses), (name, masses))
    if other == name:
        raise InputError("A plot runs between two hypotheses, but these are all the same.")
    origin, end = np.array([masses, target], dtype=np.float64)[:, None]
    axis = f"share of the way from {quoted(name, 24)} to {quoted(other, 24)}"
    return Line(axis, origin, end - origin, 1.0, None, _named_counts, answer=name)


def _even(labels: int) -> Floats:
    limits.LISTED_LABELS.check(labels, "A plot of this problem", _REMEDY)
    return np.full(labels, 1 / labels)


def _away_from(reference: Floats, eps: float, name: str) -> Line:
    """The lightest labels gain in proportion: half the mass, or as little as `eps` demands."""
    order = np.argsort(reference, kind="stable")
    room = min(0.5, 1 - 0.65 * eps) + 1e-9
    gaining = order[: max(1, int((reference[order].cumsum() <= room).sum()))]
    target = np.zeros_like(reference)
    target[gaining] = reference[gaining] if reference[gaining].any() else 1
    origin = reference[None]
    heading = _heading(origin, target[None] / target.sum())
    return Line(f"ℓ1 distance from {name}", origin, *heading, (0, eps), _counts, lambda _: origin)
