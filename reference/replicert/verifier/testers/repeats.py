"""A window on the number of observations whose label was seen before, or has weight 0."""

from fractions import Fraction

from replicert.exact.enclosure import precision, upper
from replicert.problems.base import Problem
from replicert.problems.guarantees import Guarantee
from replicert.verifier import excess, window
from replicert.verifier.records import Record

LEMMAS = (*window.LEMMAS, "proofs/windows.md#repeats", excess.LEMMA)
SELF_BOUND = 2


def statistic(problem: Problem, rule: Record) -> window.Statistic:
    samples, labels = rule.count("samples", 1), excess.labels_of_one_mass(problem)
    with precision(window.BITS):
        each, _ = excess.mean_and_slope(samples, Fraction(1, labels), Fraction(1))
        alternative_mean = excess.alternative_mean(problem, rule, Fraction(1))
        return window.Statistic(samples, labels * upper(each), alternative_mean, SELF_BOUND)


def certify(problem: Problem, rule: Record, rho: Fraction, delta: Fraction) -> Guarantee:
    return window.guarantee(statistic(problem, rule), rule)
