"""The two promises of a landscape: it samples what it writes, and blames only wrong answers."""

import json
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest
from scipy.stats import chisquare, kstest

import replicert as rc
from replicert.errors import InputError, LimitError
from replicert.problems.base import DiscreteTest, l1_distance
from replicert.problems.domains import AnyLabels
from replicert.problems.landscapes.discrete import WRONG_IN, DiscreteLandscape
from replicert.problems.landscapes.masses import Masses
from replicert.problems.landscapes.shapes import Shape, even, vertex

LONG = [Fraction(1, 3**50), Fraction(1, 7), 0, 1]
DISCRETE = [
    rc.Coin(0, 1),
    rc.Coin("1/3", "0.4"),
    rc.Uniformity(2, 1),
    rc.Uniformity(7, "1.5"),
    rc.Identity(LONG, "0.3"),
    rc.Identity([1], "0.3"),
    rc.Closeness(2, 2),
    rc.Closeness(5, "1/3"),
]


def landmarks(landscape):
    for path in landscape.paths(500):
        course = path.course()
        for position in course.landmarks:
            yield path.law_at(position), position in course.edges


def written(landscape, law):
    record = json.loads(json.dumps(landscape.to_json(law)))
    assert landscape.to_json(landscape.from_json(record)) == record
    return [list(map(Fraction, side)) for side in (record if landscape.sides > 1 else [record])]


@pytest.mark.parametrize("problem", DISCRETE, ids=lambda problem: problem.name)
def test_wrong_answers_follow_the_problem_s_own_regions(problem):
    landscape = problem.landscape()
    for law, edge in landmarks(landscape):
        sides = written(landscape, law)
        assert all(sum(side) == 1 and min(side) >= 0 for side in sides)
        assert landscape.wrong_answers(law) == WRONG_IN[problem.region(sides)]
        assert not edge or problem.region(sides) != "between"
        assert landscape.describe(law)


def test_the_edge_of_the_alternative_is_exactly_eps_away():
    landscape = rc.Uniformity(7, "1/3").landscape()
    edges = [written(landscape, law)[0] for law, edge in landmarks(landscape) if edge]
    assert {l1_distance(masses, [Fraction(1, 7)] * 7) for masses in edges} == {0, Fraction(1, 3)}


def test_a_selection_is_wrong_beyond_three_times_the_best_plus_eps():
    problem = rc.Selection({"a": [8, 1, 1], "b": [1, 8, 1], "c": [3, 3, 4]}, "0.1")
    landscape, blamed = problem.landscape(), 0
    for law, _ in landmarks(landscape):
        (masses,) = written(landscape, law)
        far = {name: l1_distance(masses, own) / 2 for name, own in problem.masses.items()}
        wrong = {name for name in far if far[name] > 3 * min(far.values()) + problem.eps}
        assert landscape.wrong_answers(law) == set(map(landscape.code, wrong))
        blamed += len(wrong)
    assert blamed


@pytest.mark.parametrize(
    "weights", [[1, 2], [0, 1, 0, 5, 1, 0], [1] * 300, [3**50, 0, 2**78, 5**33], [1, 4000, 1, 9000]]
)
def test_samples_and_histograms_follow_the_masses(weights):
    chances = [Fraction(weight, sum(weights)) for weight in weights]
    masses, rng, size = Masses.exactly(chances), np.random.default_rng(0), 100_000
    expected = size * np.array(chances, dtype=float)
    drawn = np.bincount(masses.draw(rng, size), minlength=len(weights))
    for counts in (drawn, masses.histograms(rng, 100, size // 100).sum(axis=0)):
        assert not counts[expected == 0].any()
        assert chisquare(counts[expected > 0], expected[expected > 0]).pvalue > 1e-4


def test_every_ticket_goes_to_exactly_its_own_label():
    class Every:
        def integers(self, total, size):
            return np.arange(total)

    weights = [0, 700, 1, 0, 0, 1, 298, 0]
    assert np.bincount(Masses.of(weights).draw(Every(), 1000), minlength=8).tolist() == weights


@pytest.mark.parametrize("dim", [1, 2, 4, 7])
def test_gaussian_accuracy_is_owed_only_under_the_null_and_the_alternative(dim):
    landscape = rc.Gaussian(dim, "1/3").landscape()
    for law, edge in landmarks(landscape):
        record = landscape.to_json(law)
        assert landscape.to_json(landscape.from_json(record)) == record
        (part, *others) = record
        squared = sum(Fraction(value) ** 2 for value in part["centre"])
        region = "null" if squared == 0 else "alternative" if 9 * squared >= 1 else "between"
        standard = not others and part["noise"] == "normal" and set(part["scale"]) == {"1"}
        assert landscape.wrong_answers(law) == WRONG_IN[region if standard else "between"]
        assert not edge or landscape.wrong_answers(law)
        assert np.isfinite(landscape.observations(law, 0, np.random.default_rng(0), 3)).all()


def test_the_weak_problem_is_searched_on_standard_gaussians_alone():
    landscape = rc.Gaussian(3, 1, weak=True).landscape()
    for law, _ in landmarks(landscape):
        ((part,),) = [landscape.to_json(law)]
        assert (part["noise"], part["scale"]) == ("normal", ["1"] * 3)
    with pytest.raises(InputError, match="weak problem owes nothing"):
        landscape.from_json([{**part, "scale": [2, 2, 2]}])


def test_a_mixture_is_sampled_as_it_is_written():
    landscape = rc.Gaussian(1, 1).landscape()
    parts = [
        {"weight": "0.9", "centre": [2], "scale": [3], "noise": "Cauchy"},
        {"weight": "0.1", "centre": [-7], "scale": [0], "noise": "normal"},
    ]
    points = landscape.observations(landscape.from_json(parts), 0, np.random.default_rng(0), 20_000)
    assert np.mean(points == -7) == pytest.approx(0.1, abs=0.01)
    assert kstest(points[points != -7], "cauchy", (2, 3)).pvalue > 1e-4


@pytest.mark.parametrize(
    ("reference", "labels"),
    [
        ({"7": 1, "-2": 1}, {"7", "-2"}),
        ({7: 1, "2": 1}, {7, "2"}),
        ({"a": 1, "07": 1}, {"a", "07"}),
    ],
)
def test_a_target_gets_the_reference_s_own_labels(reference, labels):
    landscape = rc.Identity(reference, 1).landscape()
    sample = landscape.observations(landscape.from_json([1, 1]), 0, np.random.default_rng(0), 50)
    assert set(sample.tolist()) == labels


@pytest.mark.parametrize("problem", [rc.Uniformity(10**12, 1), rc.Gaussian(10**5, 1)])
def test_a_problem_too_large_to_list_is_refused(problem):
    with pytest.raises(LimitError, match="for an audit"):
        problem.landscape()


class MajorityLandscape(DiscreteLandscape):
    def paths(self, samples):
        ends = Shape("even", lambda: even(3), 1), Shape("label 0", lambda: vertex(3, 0), 1)
        return [self.between(*ends, samples)]

    def wrong_answers(self, law):
        return WRONG_IN[Majority().region([law[0].probabilities()])]


@dataclass(frozen=True)
class Majority(DiscreteTest):
    name, summary, options, size, domain = "majority", "Is label 0 dominant?", (), 3, AnyLabels(3)

    def region(self, distributions):
        return "alternative" if distributions[0][0] >= Fraction(2, 3) else "between"

    def meaning(self, decision):
        return ""

    def landscape(self):
        return MajorityLandscape(3)


def test_a_user_s_own_problem_is_audited_with_no_change_to_the_auditor():
    report = rc.audit(lambda sample, seed: True, Majority(), "0.1", "0.1", 5, seed=1, budget=1500)
    (violation,) = report.violations
    assert violation.claim == "accuracy" and Fraction(violation.distribution[0]) >= Fraction(2, 3)
