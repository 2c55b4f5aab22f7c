"""From the name of a rule or a bound to the one module that certifies it."""

import pkgutil
from fractions import Fraction
from functools import cache
from importlib import import_module
from types import ModuleType

from replicert.errors import quoted
from replicert.problems.base import Problem
from replicert.problems.guarantees import Guarantee
from replicert.verifier import lower_bounds, testers
from replicert.verifier.records import Record, require


@cache
def checker(package: ModuleType, kind: str) -> ModuleType:
    """The module of `package` that is named `kind`. No other module can be reached by name."""
    known = [module.name for module in pkgutil.iter_modules(package.__path__)]
    require(kind in known, f"The kind {quoted(kind)} is unknown; known are {', '.join(known)}.")
    return import_module(f"{package.__name__}.{kind}")


def certify(
    problem: Problem, statistic: str, rule: Record, rho: Fraction, delta: Fraction
) -> Guarantee:
    """Proved bounds for a rule, refined with the aim of reaching `rho` and `delta`."""
    guarantee: Guarantee = checker(testers, statistic).certify(problem, rule, rho, delta)
    return guarantee


def rules_out(problem: Problem, kind: str, evidence: Record, rho: Fraction, delta: Fraction) -> int:
    """A size at which, and so below which, no tester meets `rho` and `delta`."""
    size: int = checker(lower_bounds, kind).rules_out(problem, evidence, rho, delta)
    return size


def lemmas(package: ModuleType, kind: str) -> tuple[str, ...]:
    """The written lemmas that one checker relies on, as anchors in the manual."""
    return tuple(checker(package, kind).LEMMAS)
