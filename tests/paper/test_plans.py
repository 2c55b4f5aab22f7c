import json
from fractions import Fraction

import pytest

import replicert as rc
from replicert.errors import LimitError
from replicert.paper import general_estimator, size_invariant_estimator
from replicert.paper.plans import plan

PROBLEMS = [
    rc.Coin(0, 1),
    rc.Coin("1/2", "3/4"),
    rc.Uniformity(2, 1),
    rc.Uniformity(10**12, "1e-6"),
    rc.Identity([1], 2),
    rc.Identity([5, 0, 1, 2], "1/2"),
    rc.Closeness(10, 2),
    rc.Closeness(10**12, "1/2"),
    rc.Gaussian(10, "1/2", weak=True),
    rc.Gaussian(1, 1000),
    rc.Gaussian(10**6, "1e-3"),
    rc.Selection([[1, 1]], 1),
    rc.Selection([[1, 1], [1, 2], [2, 1]], "0.1"),
]


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.name)
@pytest.mark.parametrize(
    ("rho", "delta"), [("0.1", "0.05"), ("0.999", "0.999"), ("1e-9", "0.9"), ("1/3", "1e-400")]
)
def test_every_request_is_met(problem, rho, delta):
    tester = plan(problem, Fraction(rho), Fraction(delta))
    assert tester.rho <= Fraction(rho)
    assert tester.delta <= Fraction(delta)
    assert tester.expected_samples <= tester.samples
    assert json.loads(json.dumps(tester.rule.to_json())) == tester.rule.to_json()
    assert tester.plan["method"] == "paper"


@pytest.mark.parametrize("problem", PROBLEMS[:-2], ids=lambda problem: problem.name)
def test_sizes_grow_no_faster_than_a_power_of_log_one_over_delta(problem):
    sizes = [plan(problem, Fraction(1, 10), Fraction(1, 10**k)).samples for k in (20, 40)]
    assert sizes[0] < sizes[1] <= 4 * sizes[0]


@pytest.mark.parametrize(
    ("problem", "module", "name", "wrong"),
    [
        (PROBLEMS[1], size_invariant_estimator, "RHO_SCALE", 4),
        (PROBLEMS[6], general_estimator, "REPEAT_FACTOR", 0),
    ],
)
def test_a_plan_that_is_too_small_reports_its_true_rho(problem, module, name, wrong, monkeypatch):
    monkeypatch.setattr(module, name, wrong)
    assert plan(problem, Fraction(1, 100), Fraction(1, 2)).rho > Fraction(1, 100)


def test_selection_pays_one_more_logarithm_in_the_worst_case():
    def saving(count):
        problem = rc.Selection([[1, k] for k in range(count)], "1/2")
        tester = plan(problem, Fraction(1, 1024), Fraction(1, 10))
        return tester.samples / tester.expected_samples

    assert saving(16) / saving(4) == pytest.approx(2, rel=0.01)


def test_early_stopping_saves_a_factor_of_one_over_rho():
    coarse, fine = (plan(PROBLEMS[1], Fraction(1, 2**k), Fraction(1, 10)) for k in (10, 20))
    assert fine.samples / coarse.samples == pytest.approx(2**20, rel=0.01)
    assert fine.expected_samples / coarse.expected_samples == pytest.approx(2**10, rel=0.01)


def test_the_digest_tells_rules_apart():
    rhos = [Fraction(1, 10), Fraction(1, 10), Fraction(1, 100)]
    for problem in PROBLEMS:
        first, again, other = (plan(problem, rho, Fraction(1, 20)).plan for rho in rhos)
        assert first == again != other


def test_a_size_too_long_to_write_is_refused():
    with pytest.raises(LimitError):
        plan(rc.Closeness(2, Fraction(1, 10**3000)), Fraction(1, 10), Fraction(1, 10))


def test_a_rule_with_very_long_numbers_has_a_digest():
    tester = plan(rc.Closeness(5, 1), Fraction(1, 10**1000), Fraction(1, 10))
    assert len(tester.plan["digest"]) == 16
