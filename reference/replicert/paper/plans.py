"""Which of the paper's algorithms serves which problem."""

from fractions import Fraction
from importlib import import_module

from replicert.errors import InputError, quoted
from replicert.problems.base import Problem
from replicert.problems.tester import Tester

_MODULES = {
    "closeness": "closeness",
    "coin": "coin",
    "gaussian": "gaussian.tester",
    "identity": "identity",
    "selection": "selection",
    "uniformity": "uniformity",
}


def plan(problem: Problem, rho: Fraction, delta: Fraction) -> Tester:
    """The paper's tester, rescaled to be `rho`-replicable with error at most `delta`."""
    if problem.name not in _MODULES:
        raise InputError(
            f"The paper has no tester for the problem {quoted(problem.name)}; describe your "
            "statistic as an ExpectationGap."
        )
    module = import_module(f"replicert.paper.{_MODULES[problem.name]}")
    tester: Tester = module.plan(problem, rho, delta)
    return tester
