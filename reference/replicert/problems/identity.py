"""Identity testing: does the data come from a known distribution?"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from replicert.exact.numbers import Number, exact_within, shown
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
from replicert.problems.weights import Weights, masses_by_label

if TYPE_CHECKING:
    from replicert.problems.domains import Domain
    from replicert.problems.landscapes.base import Landscape


@dataclass(frozen=True, init=False)
class Identity(DiscreteTest):
    """The null is `reference`; the alternative is `eps` or more from it in ℓ1.

    Data may hold labels that the reference lacks. They have weight 0, and a tester sees them
    pooled in one more count after the reference's own, which changes no ℓ1 distance.
    """

    reference: Mapping[Hashable, Fraction]
    eps: Fraction

    name = "identity"
    summary = "Is the distribution the reference, or eps from it in l1 distance?"
    options = (Option("reference", "A file of two columns: label and weight.", "weights"), L1_EPS)

    def __init__(self, reference: Weights, eps: Number) -> None:
        object.__setattr__(self, "reference", masses_by_label(reference, "the reference"))
        object.__setattr__(self, "eps", exact_within(eps, "eps", 0, 2, "(]"))

    def __hash__(self) -> int:
        return hash((frozenset(self.reference.items()), self.eps))

    @cached_property
    def masses(self) -> tuple[Fraction, ...]:
        """The reference's probabilities, in the order of its labels."""
        return tuple(self.reference.values())

    @property
    def size(self) -> int:
        return len(self.reference)

    @cached_property
    def domain(self) -> "Domain":
        from replicert.problems.domains import NamedLabels

        return NamedLabels(tuple(self.reference))

    def region(self, distributions: Distributions) -> Region:
        (masses,) = distributions
        return region_at(l1_distance(masses, self.masses), self.eps)

    def landscape(self) -> "Landscape[Any]":
        from replicert.problems.landscapes.identity import CentredLandscape
        from replicert.problems.landscapes.masses import Masses

        return CentredLandscape(Masses.exactly(self.masses), self.eps, tuple(self.reference))

    def meaning(self, decision: Decision) -> str:
        if decision:
            return f"the distribution is within {shown(self.eps)} of the reference in l1 distance"
        return "the distribution is not the reference"
