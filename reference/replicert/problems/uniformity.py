"""Uniformity testing: are n labels equally likely?"""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from replicert import limits
from replicert.errors import InputError
from replicert.exact.numbers import Number, exact_within, shown, whole
from replicert.problems.base import (
    L1_EPS,
    Decision,
    DiscreteTest,
    Distributions,
    Option,
    Region,
    l1_distance,
    region_at,
)

if TYPE_CHECKING:
    from replicert.problems.domains import Domain
    from replicert.problems.landscapes.base import Landscape


@dataclass(frozen=True, init=False)
class Uniformity(DiscreteTest):
    """The null is uniform on `n` labels; the alternative is `eps` or more from it in ℓ1."""

    n: int
    eps: Fraction

    name = "uniformity"
    summary = "Are n labels equally likely, or eps from that in l1 distance?"
    options = (Option("n", "The number of possible labels."), L1_EPS)

    def __init__(self, n: Number, eps: Number) -> None:
        object.__setattr__(self, "n", whole(n, "n", 2))
        object.__setattr__(self, "eps", exact_within(eps, "eps", 0, 2, "(]"))
        limits.DOMAIN_SIZE.check(self.n, "The problem")
        farthest = 2 - Fraction(2, self.n)
        if self.eps > farthest:
            raise InputError(
                f"eps is {shown(self.eps)}, but must be at most {shown(farthest)}: no distribution "
                f"on {self.n} labels is farther from uniform in l1 distance."
            )

    @property
    def size(self) -> int:
        return self.n

    @property
    def domain(self) -> "Domain":
        from replicert.problems.domains import AnyLabels

        return AnyLabels(self.n)

    def region(self, distributions: Distributions) -> Region:
        (masses,) = distributions
        return region_at(l1_distance(masses, [Fraction(1, self.n)] * self.n), self.eps)

    def landscape(self) -> "Landscape[Any]":
        from replicert.problems.landscapes.identity import UniformityLandscape

        return UniformityLandscape(self.n, self.eps)

    def meaning(self, decision: Decision) -> str:
        if decision:
            return f"the distribution is within {shown(self.eps)} of uniform in l1 distance"
        return f"the {self.n:,} labels are not equally likely"
