"""The best proved lower bound for a request."""

from fractions import Fraction
from importlib import import_module

from replicert.bounds.coin import coin_lower_bound
from replicert.bounds.reduction import hardest_coin
from replicert.problems.base import Problem
from replicert.problems.closeness import Closeness
from replicert.problems.coin import Coin
from replicert.problems.gaussian import Gaussian
from replicert.problems.guarantees import LowerBound
from replicert.problems.identity import Identity
from replicert.problems.uniformity import Uniformity


def lower_bound(problem: Problem, rho: Fraction, delta: Fraction) -> LowerBound | None:
    """A size that every tester with this `rho` and `delta` needs, or None if none is known."""
    if isinstance(problem, Coin):
        return coin_lower_bound(problem, rho, delta)
    if isinstance(problem, Gaussian):
        found: LowerBound | None = import_module("replicert.bounds.gaussian").gaussian_lower_bound(
            problem, rho, delta
        )
        return found
    if isinstance(problem, Uniformity | Identity | Closeness):
        reduction = hardest_coin(problem)
        if reduction and (bound := coin_lower_bound(reduction.coin, rho, delta)):
            return reduction.carry(bound)
    return None
