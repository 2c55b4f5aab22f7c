"""Audit a function over all distributions, or evaluate it at one."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from replicert import limits
from replicert.auditor.exact.caller import Caller, Progress
from replicert.auditor.exact.inputs import SMALLER, Inputs
from replicert.auditor.exact.report import ExactReport, Worst
from replicert.errors import InputError
from replicert.exact.behaviour import Behaviour
from replicert.exact.enclosure import Enclosure, UndecidedError
from replicert.exact.expectations import Expectation
from replicert.exact.histograms import Point, histogram_count, listed_distribution
from replicert.exact.numbers import Number, probability_bound
from replicert.exact.polytopes import Polytopes
from replicert.exact.supremum import MOST_WORK, supremum
from replicert.problems.base import DiscreteTest, Region
from replicert.problems.geometry import geometry


def audit_exactly(
    function: Callable[..., Any],
    problem: DiscreteTest,
    *,
    rho: Number,
    delta: Number,
    samples: Number,
    input: str = "samples",
    seeds: Number | None = None,
    on_progress: Progress | None = None,
) -> ExactReport:
    """Prove or refute that a tester is `rho`-replicable, and errs with chance at most `delta`.

    `function(sample)` returns the h of a tester that accepts when its shared uniform number is
    at most h. With `seeds`, `function(sample, seed)` returns a bool, and the seed is uniform on
    `range(seeds)`. Either must depend on its arguments alone. `on_progress` gets (done, total),
    for the calls and then for the search.

    >>> from replicert import Coin
    >>> report = audit_exactly(
    ...     lambda counts: counts[1] < 25, Coin("1/2", "3/4"),
    ...     rho="0.1", delta="0.1", samples=40, input="counts")
    >>> report.verdict, [violation.claim for violation in report.violations]
    ('violated', ['replicability'])
    """
    most_rho, most_delta = probability_bound(rho, "rho"), probability_bound(delta, "delta")
    inputs = Inputs.of(problem, samples, input, seeds)
    _refuse_large_polynomials(inputs)
    sets, caller = geometry(problem), Caller(function, inputs, on_progress)
    behaviour = caller.behaviour()
    search = _Search(problem, behaviour, on_progress)
    null = search.worst_error("null", sets.null, most_delta)
    alternative = search.worst_error("alternative", sets.alternative, most_delta)
    disagreement = search.worst_disagreement(most_rho)
    return ExactReport(problem, caller.calls, disagreement, null, alternative, inputs, behaviour)


def _refuse_large_polynomials(inputs: Inputs) -> None:
    labels, sides = inputs.outcomes.labels, inputs.outcomes.sides
    dimension, draws = sides * (labels - 1), sides * inputs.outcomes.samples
    limits.EXACT_DIMENSION.check(dimension, inputs.subject, SMALLER)
    simplices = math.comb(dimension, labels - 1)
    pairs = simplices * histogram_count(draws, dimension + 1) ** 2
    limits.EXACT_PAIRS.check(pairs, inputs.subject, SMALLER)
    coefficients = histogram_count(2 * draws, dimension + 1)
    limits.EXACT_COEFFICIENTS.check(coefficients, inputs.subject, SMALLER)


class _Search:
    """The three suprema of one audit, which share one allowance of work."""

    def __init__(
        self, problem: DiscreteTest, behaviour: Behaviour, on_progress: Progress | None
    ) -> None:
        self._problem, self._behaviour, self._on_progress = problem, behaviour, on_progress
        self._work = 0

    def worst_error(self, region: Region, where: Point | Polytopes, claim: Fraction) -> Worst:
        if isinstance(where, Polytopes):
            function, known = self._behaviour.chance_of(decision=region == "alternative")
            upper, point = self._bound(function, where, claim, known, MOST_WORK // 3)
        else:
            upper, point = None, where
        if point is None:
            return Worst(region, claim, Enclosure(Fraction(0), upper or Fraction(0)), None)
        if self._problem.region(point) != region:
            raise UndecidedError(f"The problem's polytopes stray outside its {region}.")
        error, _ = self._behaviour.at(point)
        if region == "null":
            error = Enclosure(1 - error.upper, 1 - error.lower)
        return Worst(region, claim, _checked(error, error.upper if upper is None else upper), point)

    def worst_disagreement(self, claim: Fraction) -> Worst:
        function, known = self._behaviour.disagreement(), self._behaviour.most_disagreement
        upper, point = self._bound(function, Polytopes(), claim, known, MOST_WORK - self._work)
        assert point is not None, "There is always some distribution."
        return Worst(None, claim, _checked(self._behaviour.at(point)[1], upper), point)

    def _bound(
        self, function: Expectation, where: Polytopes, claim: Fraction, known: Fraction, work: int
    ) -> tuple[Fraction, Point | None]:
        found = supremum(function, where, claim, known, work, self._show)
        self._work += found.work
        return found.upper, found.point

    def _show(self, work: int) -> None:
        if self._on_progress:
            self._on_progress(min(100 * (self._work + work) // MOST_WORK, 100), 100)


def _checked(value: Enclosure, upper: Fraction) -> Enclosure:
    """The exact value and the bound come from separate arithmetic, so each guards the other."""
    if value.lower > upper:
        raise UndecidedError("An exact value exceeds its bound, so nothing is claimed.")
    return Enclosure(value.lower, upper)


@dataclass(frozen=True)
class ExactValues:
    """A tester under one distribution. `error` is None between the null and the alternative."""

    acceptance: Fraction
    disagreement: Fraction
    error: Fraction | None
    region: Region


def audit_at(
    function: Callable[..., Any],
    problem: DiscreteTest,
    *distributions: Iterable[Number],
    samples: Number,
    input: str = "samples",
    seeds: Number | None = None,
) -> ExactValues:
    """The exact acceptance, disagreement and error under one distribution (two, for closeness).

    The function is as for `audit_exactly`. A distribution lists the weight of label 0, 1, 2, ….

    >>> from replicert import Coin
    >>> values = audit_at(lambda flips: sum(flips) < 2, Coin("1/2", "3/4"), [1, 3], samples=2)
    >>> str(values.error), str(values.disagreement)
    ('7/16', '63/128')
    """
    inputs = Inputs.of(problem, samples, input, seeds)
    if len(distributions) != (sides := problem.domain.sides):
        wanted = ("one distribution", "two distributions")[sides - 1]
        raise InputError(f"A {problem.name} problem takes {wanted}, not {len(distributions)}.")
    point = [listed_distribution(side, problem.size, "distribution") for side in distributions]
    limits.EXACT_BITS.check(
        inputs.outcomes.bits_at(point), inputs.subject, "use fewer samples, or shorter weights"
    )
    accepts, splits = Caller(function, inputs, None).behaviour().at(point)
    region = problem.region(point)
    error = {"null": 1 - accepts.lower, "alternative": accepts.lower}.get(region)
    return ExactValues(accepts.lower, splits.lower, error, region)
