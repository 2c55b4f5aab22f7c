"""Closeness testing: do two samples come from one distribution?"""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from replicert import limits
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
class Closeness(DiscreteTest):
    """The null is p = q on `n` labels; the alternative has them `eps` or more apart in ℓ1."""

    n: int
    eps: Fraction

    name = "closeness"
    summary = "Do two samples share a distribution, or are they eps apart in l1 distance?"
    options = (Option("n", "The number of possible labels, on both sides together."), L1_EPS)

    def __init__(self, n: Number, eps: Number) -> None:
        object.__setattr__(self, "n", whole(n, "n", 2))
        object.__setattr__(self, "eps", exact_within(eps, "eps", 0, 2, "(]"))
        limits.DOMAIN_SIZE.check(self.n, "The problem")

    @property
    def size(self) -> int:
        return self.n

    @property
    def domain(self) -> "Domain":
        from replicert.problems.domains import AnyLabels

        return AnyLabels(self.n, sides=2)

    def region(self, distributions: Distributions) -> Region:
        return region_at(l1_distance(*distributions), self.eps)

    def landscape(self) -> "Landscape[Any]":
        from replicert.problems.landscapes.closeness import ClosenessLandscape

        return ClosenessLandscape(self.n, self.eps)

    def meaning(self, decision: Decision) -> str:
        if decision:
            return f"the two distributions are within {shown(self.eps)} in l1 distance"
        return "the two distributions differ"
