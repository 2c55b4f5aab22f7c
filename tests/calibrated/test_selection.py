"""Calibrated selection: its sizes, its exact law given the data, and its guarantee."""

import csv
import itertools
from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats

import replicert as rc
from replicert.calibrated.selection_rule import GumbelScores
from replicert.errors import LimitError, ReplicertWarning
from replicert.problems.guarantees import LEAST_SOUGHT_RHO
from replicert.problems.sources import DrawnSource
from replicert.verifier import dispatch
from replicert.verifier.records import Record
from tests.calibrated.floating import histograms

DATA = Path(__file__).parents[2] / "docs/examples/data"
THREE = {"a": [6, 3, 1], "b": [1, 6, 3], "c": [3, 0, 7]}


def plan(hypotheses, eps="0.1", rho="0.1", delta="0.05"):
    return rc.plan(rc.Selection(hypotheses, eps), rho=rho, delta=delta)


def rows(name):
    return list(csv.DictReader((DATA / name).read_text().splitlines()))


def test_the_births_choose_quiet_weekends_in_any_order():
    births = {row["day_of_week"]: int(row["births"]) for row in rows("births_by_weekday_ssa.csv")}
    table = rows("weekday_hypotheses.csv")
    given = {n: {row["day_of_week"]: row[n] for row in table} for n in list(table[0])[1:]}
    turned = {name: dict(reversed(given[name].items())) for name in reversed(given)}
    first, second = (plan(hypotheses, "0.01", delta="0.001") for hypotheses in (given, turned))
    assert first.samples < 3 * 10**6
    assert first.plan == second.plan
    for seed in range(5):
        run = first.run(births, seed)
        assert run.decision == "quiet_weekends"
        assert run == second.run(dict(reversed(births.items())), seed)


def test_the_order_is_no_matter_where_the_choice_is_close():
    first = plan({"a": {"x": 1, "y": 2}, "b": {"x": 2, "y": 1}})
    second = plan({"b": {"y": 1, "x": 2}, "a": {"y": 2, "x": 1}})
    choices = [first({"x": 10**6, "y": 10**6 + 5}, seed) for seed in range(30)]
    assert set(choices) == {"a", "b"}
    assert choices == [second({"y": 10**6 + 5, "x": 10**6}, seed) for seed in range(30)]


@pytest.mark.parametrize("hypotheses", [{"a": [1, 2]}, {"b": [2, 4], "a": [1, 2]}])
def test_one_distinct_hypothesis_is_always_chosen(hypotheses):
    tester = plan(hypotheses)
    assert (tester.samples, tester.rho, tester.delta, tester([1], 3)) == (1, 0, 0, "a")


def test_duplicates_cost_nothing():
    assert plan({**THREE, "d": [60, 30, 10]}).samples == plan(THREE).samples


def test_labels_that_no_hypothesis_has():
    tester = plan(THREE, delta="1e-6")
    with pytest.warns(ReplicertWarning, match="stray"):
        assert tester({0: 3 * 10**9, 2: 7 * 10**9, "stray": 10**9}, 1) == "c"


def test_the_size_grows_as_the_logarithm_of_one_over_delta():
    sizes = [plan(THREE, delta=delta).samples for delta in ("1e-9", "1e-18", "1e-36")]
    assert sizes[0] < sizes[1] < sizes[2] < 2 * sizes[0]


def test_many_labels_are_scored_on_scheffe_sets():
    labels = 4000
    tester = plan({"low": [2, 1] * (labels // 2), "high": [1, 2] * (labels // 2)}, "0.3", "0.3")
    assert tester.rule.sets == "scheffe"
    assert tester.samples < labels / 4


@pytest.mark.slow
@pytest.mark.parametrize("count", [300, 2000])
def test_many_hypotheses(count):
    weights = np.random.default_rng(count).integers(0, 1000, size=(count, 7)).tolist()
    tester = plan(weights, "0.05")
    assert tester.samples < 10**7
    chosen = np.array(weights[int(tester.from_counts([w * 10**6 for w in weights[5]], 1))])
    assert np.abs(chosen / chosen.sum() - np.divide(weights[5], sum(weights[5]))).sum() / 2 <= 0.05


def test_a_request_past_the_limit_is_refused():
    with pytest.raises(LimitError, match="samples"):
        plan(THREE, rho="1e-30")


@pytest.mark.slow
def test_the_search_for_the_best_rho_ends_where_no_answer_is_wrong():
    tester = rc.plan(rc.Selection(THREE, 1), samples=1, delta="0.5")
    assert 0 < tester.rho <= LEAST_SOUGHT_RHO


def test_planning_an_equal_problem_again_seldom_compares_the_two(monkeypatch):
    plan(THREE)
    compared, equal = [], rc.Selection.__eq__
    monkeypatch.setattr(rc.Selection, "__eq__", lambda a, b: compared.append(a) or equal(a, b))
    plan(THREE)
    assert len(compared) < 20


def test_scheffe_sets_too_large_to_hold_are_refused():
    problem = rc.Selection([[k, 1] for k in range(3200)], "0.1")
    with pytest.raises(LimitError, match="pairs of hypotheses"):
        GumbelScores(problem, 1, "scheffe", Fraction(1), Fraction(1)).scores(np.array([1, 0, 0]))


@pytest.mark.filterwarnings("ignore::replicert.errors.ReplicertWarning")
@pytest.mark.parametrize(
    ("labels", "seen", "table"),
    [
        ((True, False), [1, 1, 0.0], [2, 1, 0]),
        ((1, 0), [True, True, np.False_], [2, 1, 0]),
        ((0.5, 1.5), [0.5, 1, 0], [1, 0, 2]),
        ((Fraction(1, 3), Fraction(2, 3)), [Fraction(1, 3), 1, 0], [1, 0, 2]),
        (("x", "y"), ["x", 1, 0], [2, 1, 0]),
    ],
    ids=str,
)
def test_a_saved_plan_reads_labels_as_the_first_did(labels, seen, table, tmp_path):
    weights = {"a": (9, 1), "b": (1, 9)}
    first = plan({name: dict(zip(labels, w, strict=True)) for name, w in weights.items()})
    rc.save_plan(first, tmp_path / "plan.json")
    for tester in (first, rc.load_plan(tmp_path / "plan.json")):
        assert tester.problem.domain.tabulate([seen])[0].tolist() == table


@pytest.mark.parametrize("sets", ["all", "scheffe"])
def test_scores_are_the_largest_excess_on_a_set(sets):
    problem, table = rc.Selection(THREE, "0.1"), np.array([5, 1, 2, 3])
    scores = GumbelScores(problem, 11, sets, Fraction(1), Fraction(1)).scores(table)
    for name, mass in problem.masses.items():
        family = itertools.product((0, 1), repeat=3)
        if sets == "scheffe":
            family = (np.greater(mass, other) for other in problem.masses.values())
        excess = [p - Fraction(int(n), 11) for p, n in zip(mass, table, strict=False)]
        assert scores[name] == max(sum(itertools.compress(excess, kept)) for kept in family)


def choices(rule, scores):
    """The chance of each choice, given the scores in each row."""
    behind = scores - scores.min(axis=-1, keepdims=True)
    return special.softmax(
        np.where(behind <= rule.cutoff, -behind / float(rule.temperature), -np.inf), -1
    )


@pytest.mark.parametrize("cutoff", ["1", "0.05"])
def test_the_choice_has_the_stated_law(cutoff):
    rule = GumbelScores(rc.Selection(THREE, "0.1"), 10, "all", Fraction(1, 5), Fraction(cutoff))
    table = np.array([4, 2, 4, 0])
    seen = Counter(rule.decide([DrawnSource(lambda k: table, 0)], s, []) for s in range(600))
    law = choices(rule, np.array([*map(float, rule.scores(table).values())]))
    assert [seen[name] / 600 for name in THREE] == pytest.approx(law, abs=0.07)
    assert [seen[name] > 0 for name in THREE] == list(law > 0)


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("sets", ["all", "scheffe"])
@pytest.mark.parametrize(("temperature", "cutoff"), [("0.2", "1"), ("0.02", "0.1"), ("0.1", "0.3")])
def test_the_proved_bounds_hold_on_a_grid_of_distributions(count, sets, temperature, cutoff):
    size, eps = 24, 0.5
    problem = rc.Selection(
        dict(list({"a": [9, 1, 0], "b": [0, 1, 9], "c": [0, 1, 0]}.items())[:count]), eps
    )
    rule = GumbelScores(problem, size, sets, Fraction(temperature), Fraction(cutoff))
    proved = dispatch.certify(problem, rule.statistic, Record(rule.to_json()), 1, 1)
    tables = histograms(3, size)
    laws = choices(rule, np.array([[*map(float, rule.scores(t).values())] for t in tables]))
    # Hypothesis i wins two races with chance 1 / Σⱼ max(pⱼ/pᵢ, qⱼ/qᵢ).
    odds = (laws[:, None, :] + 1e-150) / (laws[:, :, None] + 1e-150)
    agreeing = (1 / np.maximum(odds[:, None], odds[None, :]).sum(axis=-1)).sum(axis=-1)
    masses = np.array(list(problem.masses.values()), dtype=float)
    for truth in histograms(3, 16) / 16:
        chances = stats.multinomial.pmf(tables, size, truth)
        distances = np.abs(masses - truth).sum(axis=1) / 2
        assert 1 - chances @ agreeing @ chances <= proved.rho
        assert chances @ laws @ (distances > 3 * distances.min() + eps + 1e-9) <= proved.delta


@pytest.mark.slow
@pytest.mark.parametrize("delta", ["0.05", "1e-9"])
@pytest.mark.parametrize(
    "truth", [[7, 9, 4, 0], [10, 9, 11, 0], [1, 0, 0, 0], [7, 9, 4, 60]], ids=str
)
def test_planned_runs_agree_where_hypotheses_tie(delta, truth):
    tester, random = plan(THREE, delta=delta), np.random.default_rng(3)

    def run(seed):
        source = DrawnSource(lambda k: random.multinomial(k, np.divide(truth, sum(truth))), 0)
        return tester.run_on_sources([source], seed).decision

    assert sum(run(seed) != run(seed) for seed in range(600)) <= 600 * tester.rho
