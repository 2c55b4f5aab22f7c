"""The registry, the checks, the ledger and the manual name the same things."""

import inspect
import subprocess
import sys
from pathlib import Path

import pytest

from replicert.paper.kernels import pair_count
from replicert_proofs.contracts import registry, symbolic
from replicert_proofs.contracts.page import page
from replicert_proofs.ledger.loading import load_ledger
from tests.contracts import confirming
from tests.contracts.collecting import CHECKS
from tests.contracts.twins import Edited


def test_the_registry_and_the_checks_have_the_same_names_evidence_and_twins():
    recorded = [(each.name, list(each.bounds), len(each.twins)) for each in registry.invariants()]
    run = [(check.name, check.kinds, len(check.twins)) for check in CHECKS]
    confirmed = [(contract.__name__, ["confirmed"], 1) for contract in confirming.TWINS]
    assert sorted(recorded) == sorted(run + confirmed)
    assert len({name for name, _, _ in recorded}) == len(recorded)
    assert all(kinds and twins for _, kinds, twins in recorded)


def test_every_contract_is_given_to_crosshair():
    functions = [function for _, function in inspect.getmembers(symbolic, inspect.isfunction)]
    assert {each for each in functions if "post:" in (each.__doc__ or "")} == set(confirming.TWINS)


def test_the_ledger_and_the_registry_agree_on_what_supports_what():
    entries = [entry for section in load_ledger() for entry in section.entries]
    in_ledger = {(entry.label, name) for entry in entries for name in entry.invariants}
    recorded = {(label, each.name) for each in registry.invariants() for label in each.supports}
    assert in_ledger == recorded


def test_the_page_is_current():
    written = (Path(__file__).parents[2] / "docs" / "invariants.md").read_text("utf-8")
    assert written == page(), "Run: python -m replicert_proofs.contracts.page > docs/invariants.md"


def test_the_registry_needs_no_testing_library():
    program = (
        "import sys; sys.modules.update(hypothesis=None, crosshair=None, pytest=None);"
        "from replicert_proofs.contracts.registry import supporting;"
        "print(*supporting('lem:order_invariant'), *supporting('no such label'))"
    )
    assert subprocess.check_output([sys.executable, "-c", program]).split() == [b"order_transform"]


def test_every_twin_still_fits_the_code_that_it_breaks():
    twins = [*confirming.TWINS.values(), *(twin for check in CHECKS for twin in check.twins)]
    for twin in twins:
        if isinstance(twin, Edited):
            sound = twin.function.__code__
            with twin.installed():
                assert twin.function.__code__ is not sound
            assert twin.function.__code__ is sound


def test_a_twin_that_no_longer_fits_says_so():
    twin = Edited(pair_count, "no such text", "")
    with pytest.raises(LookupError, match="update its twin"), twin.installed():
        pass
