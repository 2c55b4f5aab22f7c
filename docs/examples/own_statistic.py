"""A replicable test of whether a die's mean score is at most 3.5, or at least 4."""

from fractions import Fraction

from replicert.paper.expectation_gap import ExpectationGap
from replicert.paper.general_estimator import general_tester
from replicert.problems.base import Problem
from replicert.problems.domains import NamedLabels

FACES = (1, 2, 3, 4, 5, 6)


class HighRolls(Problem):
    name, summary, options = "high rolls", "Does a die roll high?", ()
    domain = NamedLabels(FACES)

    def meaning(self, decision):
        return "the mean is below 4" if decision else "the mean is above 3.5"


def mean_score(counts):
    return Fraction(int(counts[:6] @ FACES), int(counts.sum()))


# Any other label scores 0. A score in [0, 6] has variance at most 9, whatever the die.
gap = ExpectationGap("mean score", mean_score, "3.5", 4, variance=lambda s: Fraction(9, s))
tester = general_tester(HighRolls(), gap, rho="0.1", delta="0.05")
