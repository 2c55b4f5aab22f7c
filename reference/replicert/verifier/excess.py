"""The mean of T = Σ (Nᵢ − τᵢ)₊, where Nᵢ counts label i, under the null and the alternative."""

import math
from collections import Counter
from fractions import Fraction

from replicert import limits
from replicert.errors import quoted
from replicert.exact.binomial import at_least
from replicert.exact.enclosure import Ball, ball, lower, upper
from replicert.problems.base import Problem
from replicert.problems.identity import Identity
from replicert.problems.uniformity import Uniformity
from replicert.verifier.records import Record, Refused, require

LEMMA = "proofs/windows.md#alternative-mean"


def reference_of(problem: Problem) -> tuple[Counter[Fraction], Fraction]:
    """How many labels have each positive mass under the null, and the problem's eps."""
    if isinstance(problem, Uniformity):
        return Counter({Fraction(1, problem.n): problem.n}), problem.eps
    if isinstance(problem, Identity):
        return Counter(mass for mass in problem.masses if mass), problem.eps
    raise Refused(f"This rule is for uniformity and identity, not for {quoted(problem.name)}.")


def labels_of_one_mass(problem: Problem) -> int:
    """The number of labels of a null that is uniform on its support."""
    masses, _ = reference_of(problem)
    require(len(masses) == 1, "This rule needs a reference that is uniform on its support.")
    return masses.total()


def mean_and_slope(samples: int, mass: Fraction, level: Fraction) -> tuple[Ball, Ball]:
    """E(N − level)₊ for a label of this mass, and its derivative in the mass over `samples`."""
    above = math.floor(level) + 1
    nearly, already = at_least(samples - 1, mass, above - 1), at_least(samples - 1, mass, above)
    reached = ball(mass) * nearly + ball(1 - mass) * already
    step = ball(above - level)
    mean = ball(samples * mass) * nearly - ball(level) * reached
    return mean, step * nearly + (1 - step) * already


def alternative_mean(problem: Problem, rule: Record, level: Fraction) -> Fraction:
    """A lower bound, from tangents to the convex mean at a light mass and at a heavy one."""
    samples, labels = rule.count("samples", 1), labels_of_one_mass(problem)
    _, eps = reference_of(problem)
    limits.TAIL_COUNT.check(math.floor(level), "The rule")
    tangents = rule.numbers("tangents")
    require(len(tangents) == 2 and 0 <= tangents[0] <= tangents[1] <= 1, "Tangents must be masses.")
    heights, slopes = [], []
    for mass in tangents:
        mean, slope = mean_and_slope(samples, mass, level)
        heights.append(lower(mean + slope * ball(samples * (Fraction(1, labels) - mass))))
        slopes.append(slope)
    # A convex function's slopes increase, so the true difference is not negative.
    spread = max(Fraction(0), lower(slopes[1]) - upper(slopes[0]))
    return labels * min(heights) + spread * samples * eps / 2
