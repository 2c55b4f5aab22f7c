"""Uniformity: a window on the ℓ1 distance, or on the repeats when most labels go unseen."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from replicert import limits
from replicert.calibrated import window
from replicert.calibrated.statistics import CommonExcess
from replicert.calibrated.tangents import tangents
from replicert.problems.tester import Tester
from replicert.problems.uniformity import Uniformity


def candidates(
    labels: int, eps: Fraction, excess: Callable[[Fraction], window.Measure]
) -> list[window.Candidate]:
    """The statistics for a null that is uniform on `labels` labels. `excess` takes a level."""

    @cache
    def at_the_mean(samples: int) -> tuple[Fraction, ...]:
        if samples > limits.TAIL_COUNT.most * labels // 100:
            return ()
        return tangents(samples, labels, samples / labels, float(eps))

    @cache
    def at_one(samples: int) -> tuple[Fraction, ...]:
        return tangents(samples, labels, 1.0, float(eps))

    return [
        window.Candidate("l1_distance", lambda s: excess(Fraction(s, labels)), at_the_mean),
        window.Candidate("repeats", lambda s: excess(Fraction(1)), at_one),
    ]


def windows(problem: Uniformity) -> list[window.Candidate]:
    return candidates(problem.n, problem.eps, CommonExcess)


def plan(problem: Uniformity, rho: Fraction, delta: Fraction) -> Tester:
    return window.smallest(problem, windows(problem), rho, delta)


def best_rho(problem: Uniformity, samples: int, delta: Fraction) -> Tester | None:
    return window.most_replicable(problem, windows(problem), samples, delta)
