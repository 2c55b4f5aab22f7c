"""Which calibrated planner serves which problem: the module of the problem's name."""

from fractions import Fraction
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from replicert.errors import InputError, quoted
from replicert.problems.base import Problem
from replicert.problems.tester import Tester


def planner(problem: Problem) -> ModuleType:
    """A module with `plan(problem, rho, delta)`, and maybe `best_rho(problem, samples, delta)`."""
    name = f"replicert.calibrated.{problem.name}"
    if not (problem.name.isidentifier() and find_spec(name)):
        raise InputError(f"There is no calibrated plan for the problem {quoted(problem.name)}.")
    return import_module(name)


def plan(problem: Problem, rho: Fraction, delta: Fraction) -> Tester:
    """The smallest tester that the problem's own planner can certify."""
    tester: Tester = planner(problem).plan(problem, rho, delta)
    return tester
