"""`plan`: from a problem and a request to a tester."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib import import_module

from replicert.errors import InputError, quoted
from replicert.exact.numbers import Number, probability_bound
from replicert.problems.base import Problem
from replicert.problems.guarantees import LowerBound
from replicert.problems.tester import Tester

METHODS = ("calibrated", "paper")
Planner = Callable[[Problem, Fraction, Fraction], Tester]


def plan(problem: Problem, rho: Number, delta: Number, method: str = "calibrated") -> Tester:
    """A tester that is proved `rho`-replicable, and wrong with probability at most `delta`."""
    if method not in METHODS:
        raise InputError(f"method is {quoted(method)}, but must be 'calibrated' or 'paper'.")
    asked = probability_bound(rho, "rho"), probability_bound(delta, "delta")
    planner: Planner = import_module(f"replicert.{method}.plans").plan
    return replace(
        planner(problem, *asked), find_lower_bound=partial(_lower_bound, problem, *asked)
    )


def _lower_bound(problem: Problem, rho: Fraction, delta: Fraction) -> LowerBound | None:
    from replicert.bounds.best import lower_bound

    return lower_bound(problem, rho, delta)
