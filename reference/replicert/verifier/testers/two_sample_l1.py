"""A window on T = Σ (Xᵢ − Yᵢ)₊, which is s/2 times the ℓ1 distance between two histograms."""

from fractions import Fraction

from replicert.exact.enclosure import ball, precision, upper
from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.problems.guarantees import Guarantee
from replicert.verifier import window
from replicert.verifier.records import Record, of_kind

LEMMAS = (*window.LEMMAS, "proofs/windows.md#two-samples")


def statistic(problem: Problem, rule: Record) -> window.Statistic:
    closeness, samples = of_kind(problem, Closeness, "The problem"), rule.count("samples", 1)
    with precision(window.BITS):
        spread = window.MEAN_DIFFERENCE_SQUARED * samples * (closeness.n - 1)
        null_mean = upper(ball(spread).sqrt()) / 2
    return window.Statistic(2 * samples, null_mean, samples * closeness.eps / 2)


def certify(problem: Problem, rule: Record, rho: Fraction, delta: Fraction) -> Guarantee:
    return window.guarantee(statistic(problem, rule), rule)
