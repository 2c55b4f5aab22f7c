"""Enclosures and one-sided bounds, against the exact values that they stand for."""

from fractions import Fraction
from itertools import product

import numpy as np
from hypothesis import strategies as st

from replicert import Closeness, Coin, Uniformity
from replicert.auditor.exact import api
from replicert.exact import behaviour, binomial, enclosure, numbers, plain
from replicert.exact.enclosure import ball, enclose, precision
from replicert.paper.gaussian import operator_norm, points
from replicert.verifier import bias
from tests.contracts import cases, enumeration
from tests.contracts.running import check
from tests.contracts.twins import Edited, Replaced

# Few bits make rounding errors large, so that a fault in rounding shows.
BITS = st.sampled_from([8, 2, 24, 64, 200])
RATIONALS = st.builds(Fraction, st.integers(-(10**30), 10**30), st.integers(1, 10**30))
CHANCES = cases.multiples(20) | cases.multiples(10**9)


def all_quotients():
    values = [Fraction(k, 3) for k in range(-7, 8)]
    return product(values, values, [2, 8])


@check(
    Edited(enclosure.upper, "value.upper()", "value.mid()"),
    Edited(numbers.round_up, "math.ceil", "round"),
    random=st.tuples(RATIONALS, RATIONALS, BITS),
    exhaustive=all_quotients,
)
def outward_rounding(a, b, bits):
    with precision(bits):
        assert a * b - a in enclose(ball(a) * ball(b) - ball(a))
        assert abs(a) in enclose(ball(a * a).sqrt())
    assert numbers.round_down(a, 2) <= a <= numbers.round_up(a, 2)
    assert enclosure.is_positive(lambda: ball(a - b)) == (a > b)


def all_binomials():
    return product(range(9), [Fraction(k, 6) for k in range(7)], [2, 64])


@check(
    Edited(
        binomial.at_least, "arb(total).union(arb(total + short))", "arb(total - total // 2**40)"
    ),
    Edited(binomial._terms_after, "((k + 1) * tails)", "((k + 1) * tails) + 1"),
    Edited(binomial.exactly, "arb(count + 1)", "arb(count + 2)"),
    random=st.tuples(st.integers(0, 40), CHANCES, BITS),
    exhaustive=all_binomials,
)
def binomial_enclosures(trials, p, bits):
    chances = dict(enumerate(binomial.probabilities(trials, p)))
    if trials <= 6:
        heads = enumeration.law(lambda sides: sum(sides[0]), ((1 - p, p),), trials)
        assert heads == {count: chance for count, chance in chances.items() if chance}
    below = 0
    for count in range(-1, trials + 2):
        chance = chances.get(count, 0)
        with precision(bits):
            assert chance in enclose(binomial.exactly(trials, p, count))
            assert 1 - below in enclose(binomial.at_least(trials, p, count))
            assert (below := below + chance) in enclose(binomial.at_most(trials, p, count))
    found = binomial.mass_floors(trials, p, Fraction(1, 2**bits))
    for count, floor in enumerate(found.floors, found.first):
        assert floor <= chances[count] * found.unit


@check(
    Edited(
        binomial.clopper_pearson_upper,
        "trials - successes,",
        "min(trials - successes + 1, trials),",
    ),
    random=st.tuples(st.integers(1, 40), cases.multiples(40), st.sampled_from([20, 2, 10**12])),
)
def confidence_bounds(trials, share, odds):
    successes, alpha = round(share * trials), Fraction(1, odds)
    low = binomial.clopper_pearson_lower(successes, trials, alpha)
    high = binomial.clopper_pearson_upper(successes, trials, alpha)
    assert low == 0 or sum(binomial.probabilities(trials, low)[successes:]) <= alpha
    assert high == 1 or sum(binomial.probabilities(trials, high)[: successes + 1]) <= alpha


@check(
    Edited(plain.worst_acceptance, "Enclosure(lower, -cells[0][0])", "Enclosure(lower, lower)"),
    Edited(plain.disagreement, "2 * below", "below"),
    Replaced(bias, "SAG", lambda sag: 0 * sag),
    random=st.tuples(st.lists(cases.multiples(8), min_size=2, max_size=6)),
    exhaustive=lambda: ((h,) for h in product([Fraction(k, 2) for k in range(3)], repeat=3)),
)
def coin_suprema(h):
    flips, width = len(h) - 1, Fraction(1, 20)
    most_accepted = plain.worst_acceptance(h, Fraction(1, 4), Fraction(3, 4), width)
    most_split = plain.worst_disagreement(h, width)
    certified = bias.supremum(
        2 * flips, lambda p: plain.disagreement(h, p), lambda *_: 1, lambda seen: seen + width
    )
    assert most_split.lower <= certified
    for point in enumeration.grid(2, 12):
        values, p = enumeration.law(lambda sides: h[sum(sides[0])], (point,), flips), point[1]
        accepts, splits = enumeration.mean(values), enumeration.disagreement(values)
        assert (plain.acceptance(h, p), plain.disagreement(h, p)) == (accepts, splits)
        assert splits <= min(most_split.upper, certified)
        assert not 1 <= 4 * p <= 3 or accepts <= most_accepted.upper


def problem_for(point):
    if len(point) == 2:
        return Closeness(len(point[0]), "1/2")
    return Coin("1/4", "1/2") if len(point[0]) == 2 else Uniformity(len(point[0]), "1/2")


@check(
    Edited(behaviour.Behaviour._at, "2 * splits", "splits"),
    Edited(behaviour.Behaviour._at, "accepts += weight * ", "accepts += "),
    random=cases.heights_and_points(),
)
def exact_behaviour(h, samples, point):
    at, values = cases.as_function(h), enumeration.law(h.get, point, samples)
    expected = enumeration.mean(values), enumeration.disagreement(values)
    for function, seeds in [(at, None), (lambda *x: bool(x[-1] < 8 * at(*x[:-1])), 8)]:
        found = api.audit_at(function, problem_for(point), *point, samples=samples, seeds=seeds)
        assert (found.acceptance, found.disagreement) == expected


@check(
    Edited(api._checked, "Enclosure(value.lower, upper)", "Enclosure(value.lower, value.lower)"),
    random=cases.heights_and_points([(2, 3, 1), (3, 2, 1), (2, 1, 2)]),
)
def exact_audit_bounds(h, samples, point):
    problem = problem_for(point)
    report = api.audit_exactly(cases.as_function(h), problem, rho=0.1, delta=0.1, samples=samples)
    worst = report.disagreement
    reached = enumeration.disagreement(enumeration.law(h.get, worst.witness, samples))
    assert reached == worst.bounds.lower
    witness = np.array(worst.witness)
    for halvings in (0, 4, 12):
        each = (witness + (point - witness) / 2**halvings).tolist()
        values, region = enumeration.law(h.get, each, samples), problem.region(each)
        assert enumeration.disagreement(values) <= worst.bounds.upper
        accepts = enumeration.mean(values)
        assert region != "null" or 1 - accepts <= report.null_error.bounds.upper
        assert region != "alternative" or accepts <= report.alternative_error.bounds.upper


PLANE = st.lists(cases.lists(st.floats(-100, 100), 2), min_size=1, max_size=4).map(np.array)


@check(
    Edited(operator_norm.operator_norm, "arb.max", "arb.min"),
    Edited(points._shrink_factor, "// excess)", "// excess) + 1"),
    random=st.tuples(PLANE, st.integers(1, 50)),
)
def projection_and_eigenvalue(sample, squared_radius):
    projected = points.Points.of(sample).projected(squared_radius)
    rows = projected.integers * Fraction(1, 2**projected.shift)
    for before, after in zip(np.frompyfunc(Fraction, 1, 1)(sample), rows, strict=True):
        wanted = min(before @ before, squared_radius)
        assert wanted * (1 - Fraction(1, 2**62)) <= after @ after <= wanted
        assert before @ after >= 0 and before[0] * after[1] == before[1] * after[0]

    # The larger eigenvalue is half the trace, plus the root of `squared`.
    ((a, b), (_, d)) = rows.T @ rows / len(rows)
    with precision(64):
        found = enclose(operator_norm.operator_norm(projected)())
    low, high, squared = (
        found.lower - (a + d) / 2,
        found.upper - (a + d) / 2,
        (a - d) ** 2 / 4 + b**2,
    )
    assert low * abs(low) <= squared <= high * abs(high)
