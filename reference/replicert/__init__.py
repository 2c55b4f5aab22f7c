"""Replicable hypothesis testing: audit a tester, plan one, run it.

These names load on first use, so that start-up is quick. The manual's API page lists all that is
public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from replicert.auditor.api import assert_replicable as assert_replicable
    from replicert.auditor.api import audit as audit
    from replicert.auditor.exact import audit_at as audit_at
    from replicert.bounds.chain import Chain as Chain
    from replicert.bounds.constructions import hard_chain as hard_chain
    from replicert.errors import InputError as InputError
    from replicert.errors import ReplicertWarning as ReplicertWarning
    from replicert.errors import TargetError as TargetError
    from replicert.exact.laws import collision_law as collision_law
    from replicert.files.certificates import load_plan as load_plan
    from replicert.files.certificates import save_plan as save_plan
    from replicert.planning import plan as plan
    from replicert.problems.closeness import Closeness as Closeness
    from replicert.problems.coin import Coin as Coin
    from replicert.problems.gaussian import Gaussian as Gaussian
    from replicert.problems.identity import Identity as Identity
    from replicert.problems.selection import Selection as Selection
    from replicert.problems.uniformity import Uniformity as Uniformity
    from replicert.verifier.records import Refused as Refused

_HOMES = {
    "Chain": "bounds.chain",
    "Closeness": "problems.closeness",
    "Coin": "problems.coin",
    "Gaussian": "problems.gaussian",
    "Identity": "problems.identity",
    "InputError": "errors",
    "Refused": "verifier.records",
    "ReplicertWarning": "errors",
    "Selection": "problems.selection",
    "TargetError": "errors",
    "Uniformity": "problems.uniformity",
    "assert_replicable": "auditor.api",
    "audit": "auditor.api",
    "audit_at": "auditor.exact",
    "collision_law": "exact.laws",
    "hard_chain": "bounds.constructions",
    "load_plan": "files.certificates",
    "plan": "planning",
    "save_plan": "files.certificates",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'replicert' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"replicert.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
