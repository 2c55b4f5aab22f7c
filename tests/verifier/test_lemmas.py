"""The verifier's bounds, against brute force on rules that no planner chose."""

import itertools
import math
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import replicert as rc
from replicert.calibrated.statistics import two_sample_chi_square
from replicert.exact.binomial import probabilities
from replicert.verifier import bias, dispatch, testers
from replicert.verifier.records import Record

COIN = rc.Coin("1/4", "2/3")
GRID = [Fraction(k, 24) for k in range(25)]
chances = st.fractions(0, 1, max_denominator=40)


def certify(problem, kind, **rule):
    return dispatch.certify(problem, kind, Record(rule), Fraction(1, 2), Fraction(1, 2))


@given(
    st.lists(st.integers(0, 9), min_size=2, max_size=12), st.lists(chances, min_size=3, max_size=3)
)
def test_an_expectation_between_two_biases_keeps_to_its_factor(values, biases):
    flips, (low, middle, high) = len(values) - 1, sorted(biases)
    at_low, between, at_high = (
        sum(map(Fraction.__mul__, probabilities(flips, p), values)) for p in (low, middle, high)
    )
    factor = bias.growth(flips, low, high)
    assert factor is None or between <= factor * max(at_low, at_high)


def check_mixture(proved, weights, rejecting):
    """`rejecting(p)` lists each test's exact chance of rejecting."""

    def mean(values):
        return sum(w * x for w, x in zip(weights, values, strict=True)) / sum(weights)

    worst = max(mean([2 * r * (1 - r) for r in rejecting(p)]) for p in GRID)
    assert worst <= proved.rho <= worst * Fraction(11, 10) + Fraction(1, 1000)
    error = max(mean(rejecting(COIN.p0)), 1 - mean(rejecting(COIN.q0)))
    assert error <= proved.delta <= error + Fraction(1, 10**6)


@given(st.integers(1, 9), st.dictionaries(st.integers(1, 9), st.integers(1, 5), min_size=1))
def test_thresholds(size, weight_of):
    weight_of = {min(cut, size): weight for cut, weight in weight_of.items()}
    cuts, weights = list(weight_of), list(weight_of.values())
    proved = certify(COIN, "heads_thresholds", samples=size, cuts=cuts, weights=weights)
    check_mixture(proved, weights, lambda p: [sum(probabilities(size, p)[cut:]) for cut in cuts])


@given(st.lists(st.tuples(st.integers(-1, 3), st.integers(1, 3)), max_size=2), st.integers(1, 2))
def test_boundaries(early, batch):
    bands = [*((low, low + width) for low, width in early), (1, 1)]
    cap = batch * len(bands)

    def outcome(flips):
        looks = ((t, sum(flips[: t * batch]), band) for t, band in enumerate(bands, 1))
        return next((n >= hi, t * batch) for t, n, (lo, hi) in looks if not lo <= n < hi)

    outcomes = [(sum(flips), outcome(flips)) for flips in itertools.product((0, 1), repeat=cap)]

    def mean(p, part):
        return sum(p**k * (1 - p) ** (cap - k) * result[part] for k, result in outcomes)

    test = {"accept_below": [lo for lo, _ in bands], "reject_from": [hi for _, hi in bands]}
    proved = certify(COIN, "heads_boundaries", batch=batch, tests=[test], weights=[1])
    assert max(mean(p, 1) for p in GRID) <= proved.expected_samples
    if len({result[0] for _, result in outcomes}) > 1:
        check_mixture(proved, [1], lambda p: [mean(p, 0)])


def law(size, p):
    for head in itertools.product(range(size + 1), repeat=len(p) - 1):
        if sum(head) <= size:
            counts = (*head, size - sum(head))
            ways = math.factorial(size) // math.prod(map(math.factorial, counts))
            yield counts, ways * math.prod(map(pow, p, counts))


@given(
    st.sampled_from(["l1_distance", "repeats"]),
    st.integers(1, 9),
    st.lists(st.integers(0, 6), min_size=4, max_size=4).filter(any),
    st.lists(chances, min_size=2, max_size=2),
    st.integers(-2, 12),
    st.integers(1, 16),
)
def test_windows_on_an_excess(kind, size, weights, tangents, low, width):
    null = [Fraction(1, 3)] * 3 + [Fraction(0)]
    p = [Fraction(weight, sum(weights)) for weight in weights]
    eps = sum(abs(a - b) for a, b in zip(p, null, strict=True))
    levels = [size * q if kind == "l1_distance" else 3 * q for q in null]
    low, width = Fraction(low, 2), Fraction(width, 2)
    rule = {"samples": size, "low": str(low), "high": str(low + width)}
    rule["tangents"] = [str(x) for x in sorted(tangents)]
    problem = rc.Identity(null, eps or 1)
    facts = dispatch.checker(testers, kind).statistic(problem, Record(rule))
    proved = certify(problem, kind, **rule)

    def figures(masses):
        values = {}
        for counts, chance in law(size, masses):
            value = sum(max(n - level, 0) for n, level in zip(counts, levels, strict=True))
            values[value] = values.get(value, 0) + chance
        h = [(min(1, max(0, (low + width - t) / width)), c) for t, c in values.items()]
        apart = sum(c * d * abs(a - b) for a, c in h for b, d in h)
        return sum(t * c for t, c in values.items()), sum(a * c for a, c in h), apart

    mean, accepting, apart = figures(null)
    assert mean <= facts.null_mean <= mean + Fraction(1, 10**9)
    assert 1 - accepting <= proved.delta
    assert apart <= proved.rho
    mean, accepting, apart = figures(p)
    assert apart <= proved.rho
    assert not eps or (mean >= facts.alternative_mean and accepting <= proved.delta)


@given(st.integers(1, 5), st.lists(st.integers(0, 4), min_size=3, max_size=3).filter(any))
def test_the_null_mean_of_two_samples(size, weights):
    outcomes = list(law(size, [Fraction(weight, sum(weights)) for weight in weights]))
    mean = sum(
        c * d * sum(max(a - b, 0) for a, b in zip(x, y, strict=True))
        for x, c in outcomes
        for y, d in outcomes
    )
    checker = dispatch.checker(testers, "two_sample_l1")
    assert mean <= checker.statistic(rc.Closeness(3, 1), Record({"samples": size})).null_mean


@given(st.integers(2, 14), chances, chances)
def test_the_moments_of_the_chi_square_statistic(size, p, q):
    values = [
        (two_sample_chi_square([np.array([x, size - x]), np.array([y, size - y])]), c * d)
        for x, c in enumerate(probabilities(size, p))
        for y, d in enumerate(probabilities(size, q))
    ]
    mean = sum(value * chance for value, chance in values)
    problem = rc.Closeness(2, 2 * abs(p - q) or 1)
    facts = dispatch.checker(testers, "two_sample_chi").statistic(
        problem, Record({"samples": size})
    )
    assert mean <= facts.null_mean if p == q else mean >= facts.alternative_mean
    assert sum((value - mean) ** 2 * chance for value, chance in values) <= facts.variance(mean)


def test_the_chi_square_statistic_survives_billions_and_unseen_labels():
    tables = [np.array([4 * 10**9, 0, 1]), np.array([0, 0, 0])]
    assert two_sample_chi_square(tables) == Fraction(4 * 10**9 - 1, 4)
