"""Exact audits against brute force, the plain reference and our own plans."""

import math
import random
from fractions import Fraction
from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.stats import multinomial

import replicert as rc
from replicert.auditor.exact import api, audit_at, audit_exactly
from replicert.exact import plain
from replicert.exact.histograms import histograms

HALF, NEAR, FINE = Fraction(1, 2), Fraction(1, 10**5), Fraction(1, 10**9)
COIN = rc.Coin("1/2", "3/4")
SMALL = [
    (rc.Coin("1/3", "3/5"), 4, 15),
    (rc.Uniformity(3, "1/2"), 3, 12),
    (rc.Identity([1, 0, 1, 2], "3/4"), 2, 8),
    (rc.Closeness(2, 1), 2, 8),
    (rc.Closeness(3, 1), 1, 4),
]


def random_tester(number, seeds):
    @cache
    def answer(key):
        chance = random.Random(f"{number} {key}").random()
        return chance < 0.5 if seeds else chance

    return lambda *arguments: answer(str([np.asarray(a).tolist() for a in arguments]))


class BruteForce:
    """Sums over every sequence, every second sequence and every seed."""

    def __init__(self, function, problem, samples, input, seeds):
        one_side = list(product(range(problem.size), repeat=samples))
        self.runs = list(product(one_side, repeat=problem.domain.sides))
        shown = (
            (lambda s: np.bincount(s, minlength=problem.size)) if input == "counts" else np.array
        )
        extras = [(seed,) for seed in range(seeds)] if seeds else [()]
        h = np.array(
            [[Fraction(function(*map(shown, run), *e)) for e in extras] for run in self.runs]
        )
        self.accepts = h.sum(axis=1) / len(extras)
        self.splits = abs(h[:, None] - h[None]).sum(axis=2) / len(extras)
        self._floats = self.accepts.astype(float), self.splits.astype(float)

    def at(self, point, exactly=True):
        point = point if exactly else np.array(point, dtype=float)
        accepts, splits = (self.accepts, self.splits) if exactly else self._floats
        chances = np.array(
            [math.prod(point[k][x] for k, s in enumerate(run) for x in s) for run in self.runs]
        )
        return chances @ accepts, chances @ splits @ chances


def named(values):
    accepts, splits = values
    return {None: splits, "null": 1 - accepts, "alternative": accepts}


def check_against_brute_force(function, problem, steps, **how):
    report = audit_exactly(function, problem, rho="0.2", delta="0.4", **how)
    brute = BruteForce(function, problem, **how)
    worsts = {
        w.region: w for w in (report.disagreement, report.null_error, report.alternative_error)
    }
    for region, worst in worsts.items():
        assert named(brute.at(worst.witness))[region] == worst.bounds.lower
        assert region in (None, problem.region(worst.witness))
        assert worst.at_most - worst.at_least <= Fraction(1, 1000)
    for rows in product(histograms(steps, problem.size).tolist(), repeat=problem.domain.sides):
        point = [[Fraction(count, steps) for count in row] for row in rows]
        values = named(brute.at(point, exactly=False))
        for region in {None, problem.region(point)} - {"between"}:
            assert values[region] <= worsts[region].bounds.upper + 1e-12
    point = report.alternative_error.witness
    exact = audit_at(function, problem, *point, **how)
    assert (exact.error, exact.disagreement) == brute.at(point)


@pytest.mark.parametrize("seeds", [None, 3])
@pytest.mark.parametrize("input", ["counts", "samples"])
@pytest.mark.parametrize(("problem", "samples", "steps"), SMALL)
def test_random_testers_agree_with_brute_force(problem, samples, steps, input, seeds):
    function = random_tester(steps, seeds)
    check_against_brute_force(function, problem, steps, samples=samples, input=input, seeds=seeds)


VIEWS = {
    "symmetric": lambda *sides: sorted(zip(*sides, strict=True)),
    "symmetric in all labels but one": lambda *sides: [sides[0][0], *sorted(sides[-1][1:])],
    "blind to all labels but one": lambda *sides: sides[0][1],
}


@pytest.mark.parametrize("number", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in (1, 2))])
@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(("problem", "samples", "steps"), SMALL)
def test_testers_that_allow_a_short_cut_agree_too(problem, samples, steps, view, number):
    def function(*sides):
        return random_tester(number, None)(VIEWS[view](*sides))

    check_against_brute_force(function, problem, steps, samples=samples, input="counts", seeds=None)


@settings(max_examples=15)
@given(
    st.lists(st.floats(0, 1) | st.fractions(0, 1, max_denominator=9), min_size=2, max_size=8),
    st.fractions(Fraction(1, 20), 1, max_denominator=20),
)
def test_a_claim_just_either_side_of_the_plain_answer_is_decided(table, q0):
    h, coin = [Fraction(value) for value in table], rc.Coin(q0 / 2, q0)
    splits = plain.worst_disagreement(h, FINE)
    accepts = plain.worst_acceptance(h, q0, Fraction(1), FINE)
    for shift in (NEAR, -NEAR):
        rho, delta = (min(max(e.lower + shift, FINE), 1 - FINE) for e in (splits, accepts))
        report = audit_exactly(
            lambda c: table[c[1]], coin, rho=rho, delta=delta, samples=len(h) - 1, input="counts"
        )
        for worst, true in ((report.disagreement, splits), (report.alternative_error, accepts)):
            assert worst.at_least <= true.upper and true.lower <= worst.at_most
            if abs(worst.allowed - true.lower) >= NEAR:
                assert worst.is_proved if worst.allowed > true.lower else worst.is_violated
        assert report.null_error.bounds.upper == 1 - plain.acceptance(h, coin.p0)
        ((_, heads),) = report.disagreement.witness
        assert report.disagreement.bounds.lower == plain.disagreement(h, heads)


def ramp(counts, reference):
    distance = np.abs(counts / counts.sum() - reference).sum()
    return float(np.clip((1.2 - distance) / 0.9, 0, 1))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("weights", "samples"), [([1] * 3, 40), ([2, 3, 5], 40), ([1] * 5, 12), ([2, 3, 4, 5, 6], 12)]
)
def test_an_independent_optimiser_finds_the_same_supremum(weights, samples):
    reference, rows = np.array(weights) / sum(weights), histograms(samples, len(weights))
    h = np.array([ramp(row, reference) for row in rows])
    order = h.argsort()

    def loss(roots):
        masses = 0.999999999999 * roots**2 / (roots @ roots)
        masses[-1] = 1 - masses[:-1].sum()
        below = multinomial.pmf(rows[order], samples, masses).cumsum()[:-1]
        return -2 * np.diff(h[order]) @ (below * (1 - below))

    starts = np.random.default_rng(0).random((8, len(weights)))
    truth = Fraction(-min(minimize(loss, start).fun for start in starts))
    for shift, verdict in ((NEAR, "proved"), (-NEAR, "violated")):
        report = audit_exactly(
            lambda counts: ramp(counts, reference),
            rc.Identity(weights, "1.1"),
            rho=truth + shift,
            delta="0.9",
            samples=samples,
            input="counts",
        )
        assert report.verdict == verdict


@pytest.mark.slow
def test_a_flat_ridge_in_four_dimensions_has_the_supremum_of_its_coin():
    h = [Fraction(min(max(8 - k, 0), 6), 6) for k in range(13)]
    truth = plain.worst_disagreement(h, FINE)
    for shift in (NEAR, -NEAR):
        worst = audit_exactly(
            lambda counts: h[counts[1] + counts[3]],
            rc.Uniformity(5, 1),
            rho=truth.lower + shift,
            delta=HALF,
            samples=12,
            input="counts",
        ).disagreement
        assert worst.is_proved if shift > 0 else worst.is_violated


def test_a_fault_on_one_order_of_the_sample_is_found():
    def tester(flips):
        return 0.0 if flips.tolist() == [1, 0, 1, 0] else 1.0

    report = audit_exactly(tester, COIN, rho="0.1", delta=HALF, samples=4)
    assert Fraction(15, 128) in report.disagreement.bounds and report.disagreement.is_violated


def test_a_slight_asymmetry_is_not_rounded_away():
    def tester(counts):
        return Fraction(int(counts.max() == 3), 2) + Fraction(int(counts[1] == 3), 10**12)

    problem = rc.Uniformity(3, "4/3")
    report = audit_exactly(tester, problem, rho=HALF, delta=HALF, samples=3, input="counts")
    assert HALF + Fraction(1, 10**12) in report.alternative_error.bounds
    assert not report.alternative_error.is_proved


def test_a_float_counts_at_its_binary_value():
    report = audit_exactly(lambda flips: 0.1, COIN, rho=HALF, delta="0.1", samples=1)
    worst = report.alternative_error
    assert worst.is_violated and Fraction(1, 10) < worst.at_least <= Fraction(0.1)


def test_a_claim_at_the_truth_is_never_called_violated():
    def audit(h, rho):
        return audit_exactly(h, COIN, rho=rho, delta="0.9", samples=2, input="counts")

    assert audit(lambda counts: counts[1] < 2, HALF).verdict == "proved"
    report = audit(lambda counts: counts[0] / 2, Fraction(3, 8))
    assert report.verdict == "no violation found"
    assert "neither proved nor refuted" in report.warnings[0]
    assert report.rho[0] <= Fraction(3, 8) <= report.rho[1]


def test_bounds_hold_when_work_or_memory_runs_short(monkeypatch):
    def audit():
        problem = rc.Identity([1, 2, 3, 4], 1)
        return audit_exactly(
            random_tester(0, None), problem, rho="0.9", delta="0.99", samples=5, input="counts"
        )

    full = audit()
    monkeypatch.setattr("replicert.exact.supremum._COEFFICIENTS_KEPT", 0)
    forgetful = audit()
    monkeypatch.setattr(api, "MOST_WORK", 1)
    hurried = audit()
    for report in (forgetful, hurried):
        assert report.rho[0] <= full.rho[1] and full.rho[0] <= report.rho[1]
        assert report.delta[0] <= full.delta[1] and full.delta[0] <= report.delta[1]
    assert not forgetful.warnings and "ran out" in hurried.warnings[0]


@pytest.mark.slow
def test_a_point_too_long_for_integers_is_enclosed():
    coin = rc.Coin(Fraction(1, 10**900), HALF)
    report = audit_exactly(
        lambda counts: counts[1] == 0, coin, rho=HALF, delta="1e-100", samples=900, input="counts"
    )
    assert report.verdict == "proved"
    bounds = report.null_error.bounds
    assert 899 * coin.p0 < bounds.lower < bounds.upper < 901 * coin.p0


@pytest.mark.parametrize(
    ("problem", "rho", "delta"),
    [
        (COIN, "0.2", "0.1"),
        pytest.param(COIN, "0.1", "0.05", marks=pytest.mark.slow),
        (rc.Coin(0, "1/2"), "0.2", "1e-9"),
        (rc.Uniformity(2, "0.8"), "0.2", "0.05"),
        (rc.Uniformity(3, "1.2"), "0.3", "0.1"),
        (rc.Identity([1, 2, 3], "1.2"), "0.3", "0.1"),
        (rc.Closeness(2, "1.8"), "0.4", "0.2"),
        pytest.param(rc.Coin("1/2", "3/5"), "0.1", "0.05", marks=pytest.mark.slow),
        pytest.param(rc.Uniformity(4, "1.4"), "0.4", "0.1", marks=pytest.mark.slow),
        pytest.param(rc.Closeness(2, "1.4"), "0.3", "0.1", marks=pytest.mark.slow),
    ],
)
def test_our_own_plans_are_proved(problem, rho, delta):
    tester = rc.plan(problem, rho=rho, delta=delta)
    report = audit_exactly(
        tester.acceptance_from_counts,
        problem,
        rho=rho,
        delta=delta,
        samples=tester.samples,
        input="counts",
    )
    assert report.verdict == "proved"
    assert report.rho[0] <= tester.rho and report.delta[0] <= tester.delta
