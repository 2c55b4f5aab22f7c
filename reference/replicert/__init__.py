"""Replicable hypothesis testing: audit a tester, plan one, run it.

The names here are the public interface. They load on first use, so that start-up is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from replicert.errors import InputError as InputError

_HOMES = {
    "Closeness": "problems.closeness",
    "Coin": "problems.coin",
    "Gaussian": "problems.gaussian",
    "Identity": "problems.identity",
    "InputError": "errors",
    "Selection": "problems.selection",
    "TargetError": "errors",
    "Uniformity": "problems.uniformity",
    "assert_replicable": "auditor.api",
    "audit": "auditor.api",
    "collision_law": "exact.laws",
    "plan": "planning",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'replicert' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"replicert.{_HOMES[name]}"), name)
    return globals()[name]
