"""Closeness: a window on the ℓ1 distance, or on a χ² statistic when most labels are rare."""

from fractions import Fraction

from replicert.calibrated import window
from replicert.calibrated.statistics import two_sample_chi_square, two_sample_excess
from replicert.problems.closeness import Closeness
from replicert.problems.tester import Tester


def windows(problem: Closeness) -> list[window.Candidate]:
    return [
        window.Candidate("two_sample_l1", lambda samples: two_sample_excess),
        window.Candidate("two_sample_chi", lambda samples: two_sample_chi_square, least_samples=2),
    ]


def plan(problem: Closeness, rho: Fraction, delta: Fraction) -> Tester:
    return window.smallest(problem, windows(problem), rho, delta)


def best_rho(problem: Closeness, samples: int, delta: Fraction) -> Tester | None:
    return window.most_replicable(problem, windows(problem), samples, delta)
