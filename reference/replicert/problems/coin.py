"""Coin testing: is the chance of heads p0, or at least q0?"""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from replicert.errors import InputError
from replicert.exact.numbers import Number, exact_within, shown
from replicert.problems.base import Decision, DiscreteTest, Distributions, Option, Region

if TYPE_CHECKING:
    from replicert.problems.domains import Domain
    from replicert.problems.landscapes.base import Landscape


@dataclass(frozen=True, init=False)
class Coin(DiscreteTest):
    """The null is a chance of heads of `p0`; the alternative is `q0` or more. Heads is 1."""

    p0: Fraction
    q0: Fraction

    name = "coin"
    summary = "Is the chance of heads p0, or at least q0?"
    options = (
        Option("p0", "The chance of heads under the null."),
        Option("q0", "The least chance of heads under the alternative; above p0."),
    )

    def __init__(self, p0: Number, q0: Number) -> None:
        object.__setattr__(self, "p0", exact_within(p0, "p0", 0, 1, "[)"))
        object.__setattr__(self, "q0", exact_within(q0, "q0", 0, 1, "(]"))
        if self.p0 >= self.q0:
            raise InputError(
                f"p0 is {shown(self.p0)} and q0 is {shown(self.q0)}, but 0 <= p0 < q0 <= 1 must "
                "hold; to test for a lower chance, count the other side as heads."
            )

    @property
    def size(self) -> int:
        return 2

    @property
    def domain(self) -> "Domain":
        from replicert.problems.domains import CoinSides

        return CoinSides()

    def region(self, distributions: Distributions) -> Region:
        ((_, heads),) = distributions
        return "null" if heads == self.p0 else "alternative" if heads >= self.q0 else "between"

    def landscape(self) -> "Landscape[Any]":
        from replicert.problems.landscapes.coin import CoinLandscape

        return CoinLandscape(self)

    def meaning(self, decision: Decision) -> str:
        if decision:
            return f"the chance of heads is below {shown(self.q0)}"
        return f"the chance of heads is above {shown(self.p0)}"
