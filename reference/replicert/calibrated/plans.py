"""Which calibrated planner serves which problem."""

from fractions import Fraction
from importlib import import_module

from replicert.problems.base import Problem
from replicert.problems.tester import Tester


def plan(problem: Problem, rho: Fraction, delta: Fraction) -> Tester:
    """The smallest tester that the problem's own planner can certify."""
    tester: Tester = import_module(f"replicert.calibrated.{problem.name}").plan(problem, rho, delta)
    return tester
