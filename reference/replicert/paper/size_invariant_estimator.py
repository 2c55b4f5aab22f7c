"""The size-invariant estimator (`alg:size-invariant-estimator`, `thm:size-invariant-estimator`).

Departures from the printed text:

- The theorem promises O(ρ). With the final default accept counted, two runs disagree with
  probability at most 2 exp(−L/8) + 15 × 2^−K. So K is ⌈lg(16/ρ)⌉, and δ is lowered to ρ/32.
- The median of an even number of values is the lower of the middle two.
- `cor:scale-invariant-simple` is read with δ = min(δ, exp(−1/ρ)), and with t_k = max(1/8, 2^−k),
  since t_k = 1/8 is outside [2^−k, 1/2] for k < 3.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from replicert.errors import InputError, quoted
from replicert.exact.enclosure import Ball, ball
from replicert.exact.numbers import Number, exact, probability_bound, shown
from replicert.exact.randomness import threshold
from replicert.paper.accounting import (
    RUNS,
    ceiling_of_log,
    certified,
    for_digest,
    for_trace,
    reported,
)
from replicert.paper.expectation_gap import ExpectationGap, Measurements, random_threshold_verdict
from replicert.paper.kernels import clear_verdict, lower_median
from replicert.problems.base import Problem
from replicert.problems.guarantees import Guarantee
from replicert.problems.sources import Source
from replicert.problems.tester import Rule, Tester, Trace

Schedule = Callable[[int], Number]

FIRST_T = Fraction(1, 8)
# The median of L values, each of which strays with probability 1/4, strays with exp(-L/8).
MEDIAN_RATE = 8
LEVEL_REPEATS = 16
# A run passes level k undecided with probability at most SURVIVAL × 2^-k.
SURVIVAL = Fraction(124, 15)
# The levels make two runs disagree with probability at most DISAGREEMENT × 2^-K.
DISAGREEMENT = 15
RHO_SCALE = 16
FIRST_STEP_SHARE = Fraction(1, 32)


@dataclass(frozen=True)
class Level:
    """The median of `repeats` (L_k) means, each of `batches` (J_k) values at `size` (s_{t_k})."""

    size: int
    batches: int
    repeats: int


@dataclass(frozen=True)
class SizeInvariantEstimator(Rule):
    """A first step that settles clear cases, then ever finer levels until one is decisive."""

    gap: ExpectationGap
    first: Level
    levels: tuple[Level, ...]

    @property
    def statistic(self) -> str:
        return self.gap.name

    @property
    def samples(self) -> int:
        return sum(map(self._cost, (self.first, *self.levels)))

    @property
    def expected_samples(self) -> int:
        """A bound on the mean size, under every distribution."""
        return self._cost(self.first) + sum(
            math.ceil(min(Fraction(1), SURVIVAL * halving(passed)) * self._cost(level))
            for passed, level in enumerate(self.levels)
        )

    def to_json(self) -> dict[str, Any]:
        ends = [for_digest(end) for end in self.gap.ends(self.first.size)]
        steps = [list(astuple(level)) for level in (self.first, *self.levels)]
        return {"estimator": "size-invariant", "gap": ends, "steps": steps}

    def decide(self, sources: Sequence[Source], seed: int, trace: Trace) -> bool:
        measurements = Measurements(self.gap, sources, seed)
        median = _median_of_means(measurements, self.first)
        verdict = clear_verdict(median, Fraction(0), Fraction(1))
        trace.append({"step": "median", "position": for_trace(median), "verdict": verdict})
        if verdict is not None:
            return verdict
        shared = threshold(seed)
        for k, level in enumerate(self.levels, start=1):
            median = _median_of_means(measurements, level)
            verdict = random_threshold_verdict(median, shared, margin=halving(k))
            found = {"position": for_trace(median), "shared": shared, "verdict": verdict}
            trace.append({"step": f"level {k}", **found})
            if verdict is not None:
                return verdict
        trace.append({"step": "default", "verdict": True})
        return True

    def _cost(self, level: Level) -> int:
        return level.repeats * level.batches * self.gap.sampling.most(level.size)


def _median_of_means(measurements: Measurements, level: Level) -> Fraction:
    means = [measurements.mean_position(level.size, level.batches) for _ in range(level.repeats)]
    return lower_median(means)


def halving(k: int) -> Fraction:
    """t_k = 2^−k: one large batch for each mean."""
    return Fraction(1, 2**k)


def steady(k: int) -> Fraction:
    """t_k = max(1/8, 2^−k): many batches of one size."""
    return max(FIRST_T, halving(k))


def batches_for(t: Fraction, k: int) -> int:
    """J_k: enough values at the breakpoint of t for their mean to be as sharp as one at 2^−k."""
    return math.ceil((t / halving(k)) ** 2)


def estimator(
    gap: ExpectationGap, first_repeats: int, depth: int, schedule: Schedule
) -> SizeInvariantEstimator:
    """The algorithm as printed, for any L and K. No guarantee is attached."""
    if callable(gap.null) or callable(gap.alternative):
        raise InputError(
            f"The null and alternative of {quoted(gap.name)} must be numbers, not functions of "
            "the size, for the size-invariant estimator; use the general estimator."
        )
    size_at = cache(gap.breakpoint)
    levels = []
    for k in range(1, depth + 1):
        t = exact(schedule(k), f"t_{k}")
        if not halving(k) <= t <= halving(1):
            raise InputError(f"t_{k} is {shown(t)}, but must be from 2^-{k} to 1/2.")
        levels.append(Level(size_at(t), batches_for(t, k), LEVEL_REPEATS * (depth - k + 1)))
    return SizeInvariantEstimator(gap, Level(size_at(FIRST_T), 1, first_repeats), tuple(levels))


def design(
    gap: ExpectationGap, rho: Fraction, delta: Fraction, schedule: Schedule, least_repeats: int = 1
) -> tuple[SizeInvariantEstimator, Guarantee]:
    """The rule for a request, with error exp(−L/8), and twice that + 15 × 2^−K as its ρ."""
    first_error = min(delta, FIRST_STEP_SHARE * rho)
    repeats = max(least_repeats, ceiling_of_log(MEDIAN_RATE, 1 / first_error))
    depth = (math.ceil(RHO_SCALE / rho) - 1).bit_length()
    rule = estimator(gap, repeats, depth, schedule)

    def error() -> Ball:
        return ball(Fraction(-repeats, MEDIAN_RATE)).exp()

    def disagreement() -> Ball:
        return RUNS * error() + ball(DISAGREEMENT * halving(depth))

    bounds = reported(disagreement, rho), reported(error, first_error)
    return rule, Guarantee(rule.samples, Fraction(rule.expected_samples), *bounds)


def size_invariant_tester(
    problem: Problem, gap: ExpectationGap, rho: Number, delta: Number, schedule: Schedule = halving
) -> Tester:
    """A `rho`-replicable tester that stops early, with error at most `delta`.

    `gap`'s bounds must be true, and the mean of its statistic must not depend on the sample size
    under any distribution (`def:size-invariant`). `schedule(k)` is t_k, in [2^−k, 1/2].
    """
    request = probability_bound(rho, "rho"), probability_bound(delta, "delta")
    return certified(problem, *design(gap, *request, schedule))


def simple_tester(problem: Problem, gap: ExpectationGap, rho: Number, delta: Number) -> Tester:
    """`cor:scale-invariant-simple`: steady batches, and error at most min(δ, exp(−1/ρ))."""
    asked, error = probability_bound(rho, "rho"), probability_bound(delta, "delta")
    return certified(problem, *design(gap, asked, error, steady, math.ceil(MEDIAN_RATE / asked)))
