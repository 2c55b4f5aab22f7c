"""Gaussian means: the weak tester reads the mean, and the full one reads pairs of directions."""

from fractions import Fraction

from replicert.calibrated import gaussian_full, gaussian_weak
from replicert.problems.gaussian import Gaussian
from replicert.problems.tester import Tester


def plan(problem: Gaussian, rho: Fraction, delta: Fraction) -> Tester:
    return (gaussian_weak if problem.weak else gaussian_full).plan(problem, rho, delta)


def best_rho(problem: Gaussian, samples: int, delta: Fraction) -> Tester | None:
    return (gaussian_weak if problem.weak else gaussian_full).best_rho(problem, samples, delta)
