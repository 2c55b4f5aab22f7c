"""A window on T = ¼ Σ ((Xᵢ − Yᵢ)² − Xᵢ − Yᵢ) / (Xᵢ + Yᵢ), for when most labels are rare."""

from fractions import Fraction

from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.problems.guarantees import Guarantee
from replicert.verifier import window
from replicert.verifier.records import Record, of_kind

LEMMAS = (*window.LEMMAS, "proofs/windows.md#two-sample-chi-square")
SCALE = Fraction(1, 4)  # brings what one observation can do to the sum within a range of 1
SQUARED_CHANGE = Fraction(8, 5)  # of the sum, on average over the observations left out


def statistic(problem: Problem, rule: Record) -> window.Statistic:
    closeness, samples = of_kind(problem, Closeness, "The problem"), rule.count("samples", 2)
    signal = (samples * closeness.eps) ** 2 / (2 * (samples + closeness.n - 2))
    return window.Statistic(
        observations=2 * samples,
        null_mean=Fraction(0),
        alternative_mean=SCALE * (signal - Fraction(2 * samples, samples - 1)),
        unit_variance=SCALE**2 * SQUARED_CHANGE,
    )


def certify(problem: Problem, rule: Record, rho: Fraction, delta: Fraction) -> Guarantee:
    return window.guarantee(statistic(problem, rule), rule)
