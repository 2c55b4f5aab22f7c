"""Gaussian mean testing: is the mean 0, or at least alpha from it?"""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from replicert import limits
from replicert.errors import InputError, quoted
from replicert.exact.numbers import Number, exact_within, shown, whole
from replicert.problems.base import Decision, Option, Problem

if TYPE_CHECKING:
    from replicert.problems.domains import Domain
    from replicert.problems.landscapes.base import Landscape


@dataclass(frozen=True, init=False)
class Gaussian(Problem):
    """The null is N(0, I); the alternative is N(μ, I) with ‖μ‖ ≥ `alpha`.

    Replicability is owed under every distribution, or with `weak` under the N(μ, I) alone.
    """

    dim: int
    alpha: Fraction
    weak: bool

    name = "gaussian"
    summary = "Is the mean of N(mu, I) zero, or at least alpha from zero?"
    options = (
        Option("dim", "The number of coordinates in one observation."),
        Option("alpha", "The least Euclidean norm of the mean under the alternative."),
        Option("weak", "Require replicability under the Gaussians N(mu, I) alone.", "flag"),
    )

    def __init__(self, dim: Number, alpha: Number, weak: bool = False) -> None:
        if not isinstance(weak, bool):
            raise InputError(f"weak is {quoted(weak)}, but must be True or False.")
        object.__setattr__(self, "dim", whole(dim, "dim", 1))
        object.__setattr__(self, "alpha", exact_within(alpha, "alpha", 0, None, "()"))
        object.__setattr__(self, "weak", weak)
        limits.DIMENSION.check(self.dim, "The problem")

    @property
    def domain(self) -> "Domain":
        from replicert.problems.domains import RealVectors

        return RealVectors(self.dim)

    @property
    def replicable_under(self) -> str:
        return "every Gaussian N(mu, I), and no other" if self.weak else super().replicable_under

    def landscape(self) -> "Landscape[Any]":
        from replicert.problems.landscapes.gaussian import GaussianLandscape

        return GaussianLandscape(self)

    def meaning(self, decision: Decision) -> str:
        if decision:
            return f"if the data is N(mu, I), the norm of mu is below {shown(self.alpha)}"
        return "the data is not from N(0, I)"
