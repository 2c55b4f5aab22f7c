"""The Gaussian mean tester (`alg:gaussian-mean`, `thm:gaussian-testing-main`).

Departures from the printed text:

- One polylogarithm K stands there for every constant. Here each parameter has its own explicit
  value, and L = 5 is enough for the ball's radius.
- Step C takes L batches of 2s points, as the general estimator needs, so a run draws more than 5s.
- The error is any δ, not 0.01, and an α above 1 is lowered to 1.
- The paper gives no tester for weak replicability. Gaussians need no projection and no filter,
  so that tester is Step C alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from replicert import limits
from replicert.exact.enclosure import ball, refinements
from replicert.exact.randomness import Stream
from replicert.paper import threshold_algorithm
from replicert.paper.accounting import certified, for_digest, for_trace, reported
from replicert.paper.gaussian import matching, operator_norm
from replicert.paper.gaussian.inner_product import inner_product_gap
from replicert.paper.gaussian.points import Points
from replicert.paper.general_estimator import GeneralEstimator, default_t, design, general_tester
from replicert.problems.domains import Table
from replicert.problems.gaussian import Gaussian
from replicert.problems.guarantees import Guarantee
from replicert.problems.sources import Source
from replicert.problems.tester import Rule, Tester, Trace

# L: the ball has radius R = L√d. Projection keeps at least half of a mean's length α ≤ 1.
RADIUS_FACTOR = 5
KEPT_LENGTH = Fraction(1, 2)
# Each filter's precision and miss are at most ρ/40; Step C gets what they leave.
FILTER_SHARE = Fraction(1, 40)
STEP_C_RHO_SHARE = Fraction(2, 5)
MISS_DELTA_SHARE = Fraction(1, 4)
STEP_C_DELTA_SHARE = Fraction(1, 2)
# On a good distribution, a filter's statistic is at most 7T unless it misses. Three may miss.
GOOD_STATISTIC = 7
MISSES = 3


@dataclass(frozen=True)
class Filters:
    """Steps A and B on batches of `size` (s) points, with R², S², T1 and T2.

    Any values can be run, but only those that `plan` picks are certified.
    """

    size: int
    squared_radius: int
    squared_edge: int
    norm_level: Fraction
    matching_level: Fraction

    def step_a(self, source: Source, seed: int, trace: Trace) -> bool:
        """Whether no direction holds too much of the second moment."""
        norm = operator_norm.operator_norm(self._draw(source))
        shared = Stream(seed, "paper/step A").number()
        passed = threshold_algorithm.accepts(norm, self.norm_level, shared)
        value = for_trace(next(refinements(norm)).lower)
        trace.append({"step": "A", "operator_norm": value, "shared": shared, "passed": passed})
        return passed

    def step_b(self, source: Source, seed: int, trace: Trace) -> bool:
        """Whether few disjoint pairs have a large inner product."""
        size = matching.matching_size(self._draw(source), self._draw(source), self.squared_edge)
        shared = Stream(seed, "paper/step B").number()
        passed = threshold_algorithm.accepts(lambda: ball(size), self.matching_level, shared)
        trace.append({"step": "B", "matching": size, "shared": shared, "passed": passed})
        return passed

    def spread(self, miss: Fraction) -> tuple[Fraction, Fraction]:
        """Bounds on tr(Σ²) and ‖Σ‖ for a good distribution's second moment Σ."""
        levels = GOOD_STATISTIC**2 * self.norm_level * self.matching_level
        matched = 2 * levels * self.squared_radius / self.size
        trace_of_square = self.squared_edge + matched + MISSES * miss * self.squared_radius**2
        return trace_of_square, threshold_algorithm.REJECTS_FROM * self.norm_level

    def _draw(self, source: Source) -> Points:
        return Points.of(source.take(self.size)).projected(self.squared_radius)


@dataclass(frozen=True)
class FilteredMeanTest(Rule):
    """Reject unless Steps A, B and C all pass, each on fresh points and fresh shared numbers."""

    dim: int
    filters: Filters
    step_c: GeneralEstimator

    @property
    def statistic(self) -> str:
        return self.step_c.statistic

    @property
    def samples(self) -> int:
        return 3 * self.filters.size + self.step_c.samples

    def to_json(self) -> dict[str, Any]:
        filters = {name: for_digest(value) for name, value in vars(self.filters).items()}
        return {"filters": filters, "step_c": self.step_c.to_json()}

    def decide(self, sources: Sequence[Source], seed: int, trace: Trace) -> bool:
        limits.SAMPLES_IN_MEMORY.check(
            2 * self.filters.size * self.dim, "One step of this plan", "use the calibrated method"
        )
        return (
            self.filters.step_a(sources[0], seed, trace)
            and self.filters.step_b(sources[0], seed, trace)
            and self.step_c.decide(sources, seed, trace)
        )


def filters_for(dim: int, size: int, precision: Fraction, miss: Fraction) -> Filters:
    """The parameters at which both filters meet the threshold algorithm's precondition."""
    squared_radius = RADIUS_FACTOR**2 * dim
    return Filters(
        size,
        squared_radius,
        matching.squared_edge_for(squared_radius, size),
        operator_norm.level_for(dim, squared_radius, size, precision, miss),
        matching.level_for(precision, miss),
    )


def plan(problem: Gaussian, rho: Fraction, delta: Fraction) -> Tester:
    """The three steps; or for a weak problem, Step C on the raw points."""
    if not problem.weak:
        return _full_plan(problem, rho, delta)
    spread = Fraction(problem.dim), Fraction(1)
    gap = inner_product_gap("inner_product", Points.of, problem.alpha, lambda _: spread)
    return general_tester(problem, gap, rho, delta)


def _full_plan(problem: Gaussian, rho: Fraction, delta: Fraction) -> Tester:
    squared_radius, precision = RADIUS_FACTOR**2 * problem.dim, FILTER_SHARE * rho
    miss = min(precision, MISS_DELTA_SHARE * delta, Fraction(1, squared_radius**2))

    def project(table: Table) -> Points:
        return Points.of(table).projected(squared_radius)

    gap = inner_product_gap(
        "filtered_inner_product",
        project,
        KEPT_LENGTH * min(problem.alpha, Fraction(1)),
        lambda size: filters_for(problem.dim, size, precision, miss).spread(miss),
    )
    step_c_rho = STEP_C_RHO_SHARE * rho
    step_c, proved = design(gap, step_c_rho, STEP_C_DELTA_SHARE * delta, default_t(step_c_rho))
    rule = FilteredMeanTest(
        problem.dim, filters_for(problem.dim, step_c.size, precision, miss), step_c
    )
    disagreement = 2 * threshold_algorithm.disagreement(precision, miss) + proved.rho
    guarantee = Guarantee(
        rule.samples,
        Fraction(rule.samples),
        reported(lambda: ball(disagreement), rho),
        reported(lambda: ball(2 * miss + proved.delta), delta),
    )
    return certified(problem, rule, guarantee)
