"""Every check in `checks/`, found by looking, so that none can be left out of a list."""

from importlib import import_module
from pathlib import Path

from tests.contracts.running import Check

CHECKS = [
    value
    for path in sorted(Path(__file__).with_name("checks").glob("*.py"))
    for value in vars(import_module(f"tests.contracts.checks.{path.stem}")).values()
    if isinstance(value, Check)
]
