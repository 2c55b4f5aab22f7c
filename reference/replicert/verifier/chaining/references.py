"""Coins and equal cells, cut from the reference of a uniformity or identity problem.

Only listed labels are used, so a bound holds whether or not data may have other labels.
"""

import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

from replicert.problems.base import Problem
from replicert.problems.identity import Identity
from replicert.problems.uniformity import Uniformity
from replicert.verifier.records import of_kind


@dataclass(frozen=True)
class Reference:
    """`runs` has each weight, heaviest first, with its number of labels. They sum to `total`."""

    runs: tuple[tuple[int, int], ...]
    total: int
    eps: Fraction

    def mass_within(self, room: Fraction) -> Fraction | None:
        """The mass of the set that takes, heaviest first, each label that fits in `room`.

        None means that the set is empty.
        """
        left, taken = math.floor(room * self.total), 0
        for weight, labels in self.runs:
            if 0 < weight <= left:
                fitting = min(labels, left // weight) * weight
                left, taken = left - fitting, taken + fitting
        return Fraction(taken, self.total) if taken or self.runs[-1][0] == 0 else None

    def cells(self, mass: Fraction) -> int:
        """A number of disjoint sets of labels that each weigh at least `mass`, which is above 0."""
        needed = math.ceil(mass * self.total)
        cells, missing = 0, needed
        for weight, labels in self.runs:
            if weight * labels < missing:
                missing -= weight * labels
                continue
            whole, spare = divmod(labels + missing // -weight, -(needed // -weight))
            cells, missing = cells + 1 + whole, needed - spare * weight
        return cells


def reference_of(problem: Problem) -> Reference:
    """The null of a uniformity or identity problem. Any other problem is refused."""
    if isinstance(problem, Uniformity):
        return Reference(((1, problem.n),), problem.n, problem.eps)
    identity = of_kind(problem, Identity, "The problem")
    total = math.lcm(*{mass.denominator for mass in identity.masses})
    weights = Counter(mass.numerator * (total // mass.denominator) for mass in identity.masses)
    return Reference(tuple(sorted(weights.items(), reverse=True)), total, identity.eps)
