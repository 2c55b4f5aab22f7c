"""Each invariant holds on the shipping code, and fails on each of its broken twins."""

import pytest

from replicert_proofs.contracts.registry import RANDOM_CASES
from tests.contracts.collecting import CHECKS

RUNS = [(check, kind) for check in CHECKS for kind in check.kinds]
BROKEN_RUNS = [(check, kind, twin) for check, kind in RUNS for twin in check.twins]


def named(value):
    return getattr(value, "name", None)


@pytest.mark.parametrize("check", [check for check, kind in RUNS if kind == "random"], ids=named)
def test_it_holds_on_a_few_cases(check):
    assert check.run("random", cases=10) == 10


@pytest.mark.slow
@pytest.mark.parametrize(("check", "kind"), RUNS, ids=named)
def test_it_holds(check, kind):
    tried = check.run(kind)
    assert tried == RANDOM_CASES if kind == "random" else tried > 0


@pytest.mark.slow
@pytest.mark.parametrize(("check", "kind", "twin"), BROKEN_RUNS, ids=named)
def test_it_catches_its_twin(check, kind, twin):
    # A twin that merely crashes raises something else, and does not count as caught.
    with twin.installed(), pytest.raises(AssertionError):
        check.run(kind, shrink=False)
