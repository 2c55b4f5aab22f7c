"""The general expectation-gap estimator (`alg:general-estimator`, `thm:general-estimator`).

Departures from the printed text:

- The range [ρ, 1/16] for t is empty when ρ > 1/16, so t defaults to min(ρ, 1/16). The proof
  needs only t ≤ 1/16.
- L is raised where the printed error t^(Ct²/ρ²) would miss the δ that was asked for.
- The median of an even number of values is the lower of the middle two.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from replicert.errors import InputError
from replicert.exact.enclosure import Ball, ball
from replicert.exact.numbers import Number, exact, probability_bound, shown
from replicert.exact.randomness import threshold
from replicert.paper.accounting import RUNS, certified, for_digest, for_trace, reported
from replicert.paper.expectation_gap import ExpectationGap, Measurements, random_threshold_verdict
from replicert.paper.kernels import clear_verdict, lower_median
from replicert.problems.base import Problem
from replicert.problems.guarantees import Guarantee
from replicert.problems.sources import Source
from replicert.problems.tester import Rule, Tester, Trace

LARGEST_T = Fraction(1, 16)
# The median of L values strays by 1/8 of the gap with probability at most (8t)^L.
MEDIAN_BASE = 8
# The mean lands on the wrong side of r with probability at most MEAN_ERROR × t/√L.
MEAN_ERROR = 1
# L ≥ 9t²/ρ² spends 2ρ/3 on two runs' means; each run's median gets ρ/6.
REPEAT_FACTOR = 9
MEDIAN_SHARE = Fraction(1, 6)


@dataclass(frozen=True)
class GeneralEstimator(Rule):
    """Take `repeats` (L) values of the statistic, at `size` (s_t) observations each."""

    gap: ExpectationGap
    size: int
    repeats: int

    @property
    def statistic(self) -> str:
        return self.gap.name

    @property
    def samples(self) -> int:
        return self.repeats * self.gap.sampling.most(self.size)

    def to_json(self) -> dict[str, Any]:
        ends = [for_digest(end) for end in self.gap.ends(self.size)]
        sizes = {"size": self.size, "repeats": self.repeats, "samples": self.samples}
        return {"estimator": "general", "gap": ends, **sizes}

    def decide(self, sources: Sequence[Source], seed: int, trace: Trace) -> bool:
        measurements = Measurements(self.gap, sources, seed)
        positions = [measurements.position(self.size) for _ in range(self.repeats)]
        median = lower_median(positions)
        verdict = clear_verdict(median, Fraction(0), Fraction(1))
        trace.append({"step": "median", "position": for_trace(median), "verdict": verdict})
        if verdict is None:
            mean, shared = sum(positions, Fraction(0)) / self.repeats, threshold(seed)
            verdict = random_threshold_verdict(mean, shared, margin=Fraction(0))
            trace.append(
                {"step": "mean", "position": for_trace(mean), "shared": shared, "verdict": verdict}
            )
        return bool(verdict)


def default_t(rho: Fraction) -> Fraction:
    """The t that the paper's applications take."""
    return min(rho, LARGEST_T)


def repeats_for(rho: Fraction, delta: Fraction, t: Fraction) -> int:
    """The least L with L ≥ 9t²/ρ² and (8t)^L ≤ min(δ, ρ/6).

    >>> repeats_for(Fraction(1, 10), Fraction(1, 20), LARGEST_T)
    6
    """
    repeats, straying = 0, Fraction(1)
    while straying > min(delta, MEDIAN_SHARE * rho):
        repeats, straying = repeats + 1, straying * MEDIAN_BASE * t
    return max(repeats, math.ceil(REPEAT_FACTOR * (t / rho) ** 2))


def design(
    gap: ExpectationGap, rho: Fraction, delta: Fraction, t: Fraction
) -> tuple[GeneralEstimator, Guarantee]:
    """The rule for a request, with its error (8t)^L and its disagreement 2(8t)^L + 2t/√L."""
    rule = GeneralEstimator(gap, gap.breakpoint(t), repeats_for(rho, delta, t))

    def error() -> Ball:
        return ball(MEDIAN_BASE * t) ** rule.repeats

    def disagreement() -> Ball:
        return RUNS * (error() + ball(MEAN_ERROR * t) / ball(rule.repeats).sqrt())

    bounds = reported(disagreement, rho), reported(error, delta)
    return rule, Guarantee(rule.samples, Fraction(rule.samples), *bounds)


def general_tester(
    problem: Problem, gap: ExpectationGap, rho: Number, delta: Number, t: Number | None = None
) -> Tester:
    """A `rho`-replicable tester with error at most `delta`, if `gap`'s bounds are true.

    It takes L batches of s_t observations, where L is about 9t²/ρ², for any t in (0, 1/16].
    """
    asked = probability_bound(rho, "rho")
    sharpness = default_t(asked) if t is None else exact(t, "t")
    if not 0 < sharpness <= LARGEST_T:
        raise InputError(f"t is {shown(sharpness)}, but must be above 0 and at most 1/16.")
    return certified(problem, *design(gap, asked, probability_bound(delta, "delta"), sharpness))
