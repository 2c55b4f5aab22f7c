"""A window on T = Σ (Nᵢ − s·qᵢ)₊, which is s/2 times the empirical ℓ1 distance to q."""

import math
from fractions import Fraction

from replicert.exact.binomial import exactly
from replicert.exact.enclosure import ball, precision, upper
from replicert.problems.base import Problem
from replicert.problems.guarantees import Guarantee
from replicert.verifier import excess, window
from replicert.verifier.records import Record

LEMMAS = (*window.LEMMAS, "proofs/windows.md#l1-distance", excess.LEMMA)


def statistic(problem: Problem, rule: Record) -> window.Statistic:
    samples, (masses, eps) = rule.count("samples", 1), excess.reference_of(problem)
    with precision(window.BITS):
        null_mean = ball(0)
        for mass, labels in masses.items():
            above = math.floor(samples * mass) + 1  # De Moivre's formula for the mean deviation
            null_mean += ball(labels * above * (1 - mass)) * exactly(samples, mass, above)
        alternative_mean = samples * eps / 2
        if rule.numbers("tangents"):
            level = Fraction(samples, masses.total())
            alternative_mean = max(alternative_mean, excess.alternative_mean(problem, rule, level))
        return window.Statistic(samples, upper(null_mean), alternative_mean)


def certify(problem: Problem, rule: Record, rho: Fraction, delta: Fraction) -> Guarantee:
    return window.guarantee(statistic(problem, rule), rule)
