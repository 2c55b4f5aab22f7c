"""The package's own testers come through the auditor. The benchmark gives them the full budget."""

import pytest

import replicert as rc
from tests.auditor.zoo.own import CASES

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_no_violation_is_found(case):
    report = case.audit(case.quick_budget)
    assert report.verdict == "no violation found"
    assert report.calls > case.quick_budget * 0.8


def test_a_claim_beyond_what_was_planned_is_convicted():
    tester = rc.plan(rc.Coin("1/2", "3/4"), "0.1", "0.05")
    for form in ("samples", "counts", "draw"):
        assert rc.audit(tester, tester.problem, "0.04", "0.05", input=form, seed=1).violations
