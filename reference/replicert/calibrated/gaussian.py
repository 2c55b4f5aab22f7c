"""Gaussian means: the weak tester reads the mean, and the full one reads pairs of directions."""

from fractions import Fraction

from replicert.calibrated import gaussian_full, gaussian_weak
from replicert.problems.gaussian import Gaussian
from replicert.problems.tester import Tester


def plan(problem: Gaussian, rho: Fraction, delta: Fraction) -> Tester:
    planner = gaussian_weak.plan if problem.weak else gaussian_full.plan
    return planner(problem, rho, delta)


def best_rho(problem: Gaussian, samples: int, delta: Fraction) -> Tester | None:
    planner = gaussian_weak.best_rho if problem.weak else gaussian_full.best_rho
    return planner(problem, samples, delta)
