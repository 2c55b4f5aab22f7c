"""The ledger guards every constant of the paper's algorithms."""

import ast
from dataclasses import replace
from fractions import Fraction
from importlib import import_module
from pathlib import Path

import pytest

import replicert.paper
from replicert_proofs.ledger.checking import check_ledger
from replicert_proofs.ledger.loading import FOLDER, load_section

ROOT = Path(replicert.paper.__file__).parent
FACTOR = Fraction(100)


def public_constants():
    for path in sorted(ROOT.rglob("*.py")):
        module = ".".join(("replicert.paper", *path.relative_to(ROOT).with_suffix("").parts))
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            name = node.targets[0].id if isinstance(node, ast.Assign) else ""
            if name.isupper() and not name.startswith("_"):
                yield module, name


def steps_that_name(name):
    section = load_section(FOLDER / "paper_constants.toml")
    entries = (
        replace(entry, steps=tuple(step for step in entry.steps if name in repr(step)))
        for entry in section.entries
    )
    return [replace(section, entries=tuple(entry for entry in entries if entry.steps))]


@pytest.mark.slow
@pytest.mark.parametrize(("module", "name"), list(public_constants()))
def test_a_wrong_constant_is_refuted(module, name, monkeypatch):
    """A constant may be safe to move one way, but not both."""
    right = getattr(import_module(module), name)

    def is_refuted(wrong):
        monkeypatch.setattr(f"{module}.{name}", wrong)
        results = []
        check_ledger(steps_that_name(name), workers=1, on_result=results.append)
        return any(result.status == "refuted" for result in results)

    assert is_refuted(right / FACTOR) or is_refuted(right * FACTOR)
