from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import replicert as rc
from replicert import limits
from replicert.auditor import curves
from replicert.auditor.exact import audit_at, audit_exactly
from replicert.auditor.exact.caller import Caller
from replicert.auditor.exact.inputs import Inputs
from replicert.auditor.plots import plot_plan
from replicert.errors import InputError, LimitError
from replicert.problems.paths import line

COIN = rc.Coin("1/2", "3/4")
TESTS = [COIN, rc.Uniformity(3, "1.2"), rc.Identity([0, 1, 3], "1.2"), rc.Closeness(2, "1.8")]
SELECTION = rc.Selection({"$a": [9, 1], "日": [1, 9]}, "0.5")


@pytest.fixture
def few_runs(monkeypatch):
    monkeypatch.setattr(curves, "_MOST_PAIRS", 2)
    monkeypatch.setattr(curves, "_FEWEST_PAIRS", 2)


@pytest.mark.parametrize("problem", [*TESTS, rc.Uniformity(9, "16/9"), rc.Closeness(5, 2)])
def test_a_line_runs_from_the_null_to_the_alternative(problem):
    along = line(problem)
    null, begins = along.edges

    def region(position):
        rows = along.at(position)
        assert rows.min() > -1e-12 and np.allclose(rows.sum(axis=1), 1)
        return problem.region([[Fraction(x).limit_denominator(10**6) for x in r] for r in rows])

    regions = [region(position) for position in (null, 0.99 * begins, begins, along.end)]
    assert regions == ["null", "between", "alternative", "alternative"]


@pytest.mark.parametrize("problem", TESTS)
def test_a_computed_curve_passes_through_the_exact_values(problem):
    def tester(*samples):
        return Fraction(int(samples[0][0] + samples[-1].sum()), 8)

    rows = ([1, 2, 4][: problem.size], [5, 1])[: problem.domain.sides]
    point = [[Fraction(weight, sum(row)) for weight in row] for row in rows]
    along, position = line(problem).through(point)
    behaviour = Caller(tester, Inputs.of(problem, 3, "samples", None), None).behaviour()
    drawn = curves.computed(behaviour, along, np.array([position])).values.ravel()
    exact = audit_at(tester, problem, *point, samples=3)
    assert drawn == pytest.approx([exact.acceptance, exact.disagreement])


@pytest.mark.slow
def test_a_simulated_curve_is_near_the_computed_one(monkeypatch):
    monkeypatch.setattr(curves, "_MOST_PAIRS", 150)
    tester, along = rc.plan(COIN, rho="0.2", delta="0.1"), line(COIN)
    found = curves.simulated(tester, along)
    inputs = Inputs.of(COIN, tester.samples, "counts", None)
    behaviour = Caller(tester.acceptance_from_counts, inputs, None).behaviour()
    true = curves.computed(behaviour, along, found.positions)
    assert (abs(found.values - true.values) < 4 * found.errors).all()
    assert found.errors.max() < 0.03


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "method"), [*product(TESTS, ["calibrated", "paper"]), (SELECTION, "calibrated")]
)
def test_a_plan_is_drawn_and_says_if_it_is_simulated(problem, method, tmp_path, few_runs):
    plot_plan(rc.plan(problem, "0.4", "0.2", method), tmp_path / "plan.svg")
    text = (tmp_path / "plan.svg").read_text()
    assert "proved ρ" in text
    assert ("Simulated" in text) == (method == "paper" or problem is SELECTION)


@pytest.mark.slow
@pytest.mark.parametrize("weak", [False, True])
def test_a_gaussian_plan_is_simulated(weak, tmp_path, few_runs):
    plot_plan(rc.plan(rc.Gaussian(2, 1, weak), "0.3", "0.1"), tmp_path / "plan.svg")
    assert "Simulated" in (tmp_path / "plan.svg").read_text()


@pytest.mark.parametrize(
    "problem", [COIN, *(pytest.param(p, marks=pytest.mark.slow) for p in TESTS[1:])]
)
def test_an_audit_is_drawn_with_its_claims_and_its_witness(problem, tmp_path):
    report = audit_exactly(lambda *s: s[0].sum() < 2, problem, rho="0.1", delta="0.05", samples=3)
    report.plot(tmp_path / "audit.svg")
    text = (tmp_path / "audit.svg").read_text()
    assert "claimed ρ = 0.1" in text and "witness: disagreement 0." in text


def test_a_refusal_leaves_the_old_file(tmp_path, monkeypatch):
    tester, old = rc.plan(rc.Uniformity(50, 1), "0.4", "0.2"), tmp_path / "old.png"
    old.write_bytes(b"old")
    with pytest.raises(InputError, match=r"must end in \.png"):
        plot_plan(tester, tmp_path / "plan.txt")
    monkeypatch.setattr(curves, "_GRACE_SECONDS", -1)
    monkeypatch.setattr(limits, "PLOT_SECONDS", limits.Limit(-1, "seconds"))
    with pytest.raises(LimitError, match="leave out --plot"):
        plot_plan(tester, old)
    assert list(tmp_path.iterdir()) == [old] and old.read_bytes() == b"old"
